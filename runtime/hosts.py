"""Running trio code for any caller: a trio task, an asyncio task, or plain blocking code.

One thread can host only one trio run, and `trio.run` on the main thread takes over SIGINT. So for
all but a trio caller the run gets a thread of its own, which has ended when the call returns.
"""

import asyncio
import threading
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from concurrent.futures import Future
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import Any, Generic, Self, TypeVar

import sniffio
import trio

from nearclique.runtime.errors import Error
from nearclique.runtime.rounds import Observer, notify
from nearclique.runtime.stats import RoundEvent

T = TypeVar("T")
Pause = Callable[[], None]
"""Long blocking work calls this now and then. It raises if the work is no longer wanted."""

_NAP_SECONDS, _SECONDS_BETWEEN_NAPS = 0.0003, 0.01


def keep_going() -> None:
    """The `Pause` of work that nobody can cancel."""


class _Stopped(BaseException):
    pass


class _Worker(Generic[T]):
    """A thread that can be asked to stop. trio's own would stay behind in its thread cache."""

    def __init__(self, work: Callable[[Future[None]], T]) -> None:
        self.done: Future[T] = Future()
        self._stop: Future[None] = Future()
        self._thread = threading.Thread(target=self._work, args=(work,), name="nearclique")
        self._thread.start()

    def _work(self, work: Callable[[Future[None]], T]) -> None:
        try:
            self.done.set_result(work(self._stop))
        except BaseException as failure:
            self.done.set_exception(failure)

    def close(self) -> None:
        self._stop.set_result(None)
        self._thread.join()

    async def aclose(self) -> None:
        self._stop.set_result(None)
        cancelled = None
        if _under_trio():
            with trio.CancelScope(shield=True):
                await _wait(self.done)
        while not self.done.done():
            try:
                await _wait(self.done)
            except asyncio.CancelledError as again:
                cancelled = again
        self._thread.join()
        if cancelled is not None:
            raise cancelled

    async def result(self) -> T:
        try:
            await _wait(self.done)
        finally:
            await self.aclose()
        return self.done.result()


def _under_trio() -> bool:
    return sniffio.current_async_library() == "trio"


async def _wait(future: Future[Any]) -> None:
    """Wait, under either library, for another thread to complete a future."""
    event: trio.Event | asyncio.Event
    soon: Callable[[Callable[[], None]], object]
    if _under_trio():
        event, soon = trio.Event(), trio.lowlevel.current_trio_token().run_sync_soon
    else:
        event, soon = asyncio.Event(), asyncio.get_running_loop().call_soon_threadsafe
    future.add_done_callback(lambda _: _if_still_running(soon, event.set))
    await event.wait()


def _if_still_running(
    soon: Callable[[Callable[[], None]], object], call: Callable[[], None]
) -> None:
    with suppress(RuntimeError):
        soon(call)


def _run_trio(
    job: Callable[[], Awaitable[T]],
    stop: Future[None],
    instruments: Sequence[trio.abc.Instrument] = (),
) -> T:
    async def main() -> T:
        soon = trio.lowlevel.current_trio_token().run_sync_soon
        with trio.CancelScope() as scope:
            stop.add_done_callback(lambda _: _if_still_running(soon, scope.cancel))
            return await job()
        raise _Stopped

    return trio.run(main, instruments=instruments)


class _Courtesy(trio.abc.Instrument):
    """Naps now and then. A thread that lets go of the interpreter lock only for an instant, as
    trio's polling does, takes it back before the host's loop gets it, and never has to yield."""

    def __init__(self) -> None:
        self._due = 0.0

    def after_io_wait(self, timeout: float) -> None:
        if time.perf_counter() > self._due:
            time.sleep(_NAP_SECONDS)
            self._due = time.perf_counter() + _SECONDS_BETWEEN_NAPS


def _beside_the_host(job: Callable[[], Awaitable[T]]) -> _Worker[T]:
    return _Worker(partial(_run_trio, job, instruments=[_Courtesy()]))


def block_on(job: Callable[[], Awaitable[T]]) -> T:
    """Run trio code to its end. Ctrl-C cancels it and is raised once it has stopped."""
    worker = _Worker(partial(_run_trio, job))
    try:
        # Waking now and then lets Ctrl-C through even if the signal went to another thread.
        while not worker.done.done():
            with suppress(TimeoutError):
                worker.done.exception(timeout=0.1)
    finally:
        worker.close()
    return worker.done.result()


async def off_loop(work: Callable[[Pause], T]) -> T:
    """Do blocking work in a thread. If cancelled, this waits for the work's next pause."""

    def pause(stop: Future[None]) -> None:
        if stop.done():
            raise _Stopped

    return await _Worker(lambda stop: work(partial(pause, stop))).result()


async def on_trio(job: Callable[[Observer | None], Awaitable[T]], observer: Observer | None) -> T:
    """Run trio code for a trio or asyncio caller. The observer runs on the caller's loop."""
    if _under_trio():
        return await job(observer)
    if observer is None:
        return await _beside_the_host(partial(job, None)).result()
    async with following(job) as events:
        async for event in events:
            await notify(observer, event)
    return events.result


class EventStream(Generic[T]):
    """The rounds of a run, as they end. The run waits while the reader is busy with one.

    If the run fails, the iteration raises its error. After the last event, `result` is ready.
    """

    def __init__(self, job: Callable[[Observer], Awaitable[T]]) -> None:
        self._offer: Future[RoundEvent | None] = Future()
        self._wanted: Future[None] = Future()
        self._holding = False
        self._worker = _beside_the_host(partial(job, self._hand_over))
        self._worker.done.add_done_callback(self._end)

    async def _hand_over(self, event: RoundEvent) -> None:
        wanted = self._wanted
        self._offer.set_result(event)
        await _wait(wanted)

    def _end(self, _: object) -> None:
        if not self._offer.done():
            self._offer.set_result(None)

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> RoundEvent:
        if self._holding:
            wanted, self._holding = self._wanted, False
            self._offer, self._wanted = Future(), Future()
            wanted.set_result(None)
        if not self._worker.done.done():
            await _wait(self._offer)
            if (event := self._offer.result()) is not None:
                self._holding = True
                return event
        if isinstance(failure := self._worker.done.exception(), StopAsyncIteration):
            raise RuntimeError("a vertex program raised StopAsyncIteration") from failure
        _ = self.result
        raise StopAsyncIteration

    @property
    def result(self) -> T:
        done = self._worker.done
        if not done.done() or isinstance(done.exception(), _Stopped):
            raise Error("The run has no result: read its events to the end first.")
        return done.result()


@asynccontextmanager
async def following(job: Callable[[Observer], Awaitable[T]]) -> AsyncIterator[EventStream[T]]:
    """Start trio code and stream its rounds. Leaving the block early cancels it."""
    events = EventStream(job)
    try:
        yield events
    finally:
        await events._worker.aclose()
