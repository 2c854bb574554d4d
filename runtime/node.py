"""A vertex's view of the network (`Node`), and the network's view of a vertex (`Port`)."""

from bisect import bisect_left
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial
from operator import index
from random import Random
from typing import Any, NoReturn

import msgpack

from nearclique.runtime.errors import BandwidthExceeded, InputError
from nearclique.runtime.model import vertex_random

Mail = list[tuple[int, Any]]
# Receivers, step, the msgpack bytes, and the (sender, decoded message) that receivers share.
# Sharing is safe because a decoded message is immutable. A plain tuple is the fastest to build.
Letter = tuple[tuple[int, ...], str, bytes, tuple[int, Any]]

DEFAULT_STEP = "main"


def _refuse_mapping(_: object) -> NoReturn:
    raise TypeError("a mapping is not a message")


decode: Callable[[bytes], Any] = partial(
    msgpack.unpackb, use_list=False, object_pairs_hook=_refuse_mapping
)


@dataclass(frozen=True)
class Rules:
    """What all vertices of a run have in common."""

    n: int
    seed: int
    budget_bits: int
    enforce_budget: bool
    encode: Callable[[Any], bytes] = field(default_factory=lambda: msgpack.Packer().pack)


@dataclass(slots=True, eq=False)
class Port:
    """Where a delivery back end takes a vertex's letters from and leaves its mail.

    To wake a vertex, a back end sets `round` and `mail`. It must do so in round `alarm`, if there
    is one, and in every round that brings mail, until the vertex is `done`.
    """

    id: int
    neighbors: tuple[int, ...]
    round: int = 1
    mail: Mail = field(default_factory=list)
    outbox: list[Letter] = field(default_factory=list)
    alarm: int | None = None
    # From the end of a round until the program has its next mail in hand.
    waiting: bool = False
    done: bool = False
    # This round's load: bytes on every edge, further bytes on some, and the most of those.
    broadcast_bytes: int = 0
    edge_bytes: dict[int, int] = field(default_factory=dict)
    fullest_edge_bytes: int = 0


class Node:
    """All that a vertex program may know, and its only way to learn more.

    `id` and the sorted `neighbors` are ranks of names, from 0 to `n` - 1. A message is None, a
    bool, an int of up to 64 bits, a float, bytes, text, or a tuple of these. Its msgpack bytes
    count against `budget_bits` on each edge that it crosses, and under `step` in the statistics.
    """

    def __init__(
        self,
        port: Port,
        rules: Rules,
        end_round: Callable[[Port], None],
        receive: Callable[[], Awaitable[Mail]],
    ) -> None:
        self.id = port.id
        self.neighbors = port.neighbors
        self.n = rules.n
        self.budget_bits = rules.budget_bits
        self._port = port
        self._rules = rules
        self._end_round = end_round
        self._receive = receive

    @property
    def round(self) -> int:
        """The round in which messages sent now will travel. The first is 1."""
        return self._port.round

    @cached_property
    def random(self) -> Random:
        """This vertex's own stream, derived from the run's seed and the ID."""
        return vertex_random(self._rules.seed, self.id)

    def broadcast(self, message: Any, *, step: str = DEFAULT_STEP) -> None:
        """Send a message to every neighbour."""
        port = self._port
        letter = self._letter(port.neighbors, step, message)
        if port.neighbors:
            load = port.broadcast_bytes + len(letter[2])
            if (load + port.fullest_edge_bytes) * 8 > self.budget_bits:
                fullest = max(port.neighbors, key=lambda v: port.edge_bytes.get(v, 0))
                self._overfill(fullest, load + port.fullest_edge_bytes)
            port.broadcast_bytes = load
            port.outbox.append(letter)

    def send(self, to: int | Iterable[int], message: Any, *, step: str = DEFAULT_STEP) -> None:
        """Send a message to one neighbour, or to several at the cost of one encoding."""
        port = self._port
        receivers = self._checked(to)
        letter = self._letter(receivers, step, message)
        size, loads, most = len(letter[2]), port.edge_bytes, port.fullest_edge_bytes
        for v in receivers:
            if (load := loads.get(v, 0) + size) > most:
                most = load
                if (port.broadcast_bytes + load) * 8 > self.budget_bits:
                    self._overfill(v, port.broadcast_bytes + load)
        for v in receivers:
            loads[v] = loads.get(v, 0) + size
        port.fullest_edge_bytes = most
        if receivers:
            port.outbox.append(letter)

    async def next_round(self) -> Mail:
        """End this round. Returns its (sender, message) pairs, ordered by sender.

        Cancelling the run cancels this. A program must not cancel it by itself and go on.
        """
        port = self._port
        port.alarm = port.round + 1
        self._end_round(port)
        mail = await self._receive()
        port.waiting = False
        return mail

    async def next_mail(self, *, until: int | None = None) -> Mail:
        """End this round and sleep until one brings mail, at no cost to the rounds between.

        With `until`, wake when that round starts at the latest, perhaps with no mail.
        Cancellation is as for `next_round`.
        """
        port = self._port
        try:
            port.alarm = None if until is None else max(index(until), port.round + 1)
        except TypeError:
            raise InputError(f"until must be a whole round number, not {until!r}") from None
        self._end_round(port)
        mail = await self._receive()
        port.waiting = False
        return mail

    def _checked(self, to: Any) -> tuple[int, ...]:
        neighbors = self._port.neighbors
        if type(to) is not tuple:
            to = tuple(to) if isinstance(to, Iterable) else (to,)
        for v in to:
            try:
                known = neighbors[bisect_left(neighbors, v)] == v
            except (IndexError, TypeError):
                known = False
            if not known:
                raise InputError(f"ID {self.id} cannot send to {v!r}: not a neighbour's ID")
        if len(to) > 1 and len(set(to)) < len(to):
            raise InputError(f"ID {self.id} names a receiver twice in one send")
        return to  # type: ignore[no-any-return]

    def _letter(self, receivers: tuple[int, ...], step: str, message: Any) -> Letter:
        try:
            data = self._rules.encode(message)
            return receivers, step, data, (self._port.id, decode(data))
        except (TypeError, ValueError, OverflowError) as failure:
            raise InputError(
                f"ID {self.id} cannot send {message!r:.80}: {failure}. Messages are None, bools, "
                "ints of up to 64 bits, floats, bytes, text and tuples of them."
            ) from None

    def _overfill(self, receiver: int, load_bytes: int) -> None:
        if self._rules.enforce_budget:
            raise BandwidthExceeded(
                f"ID {self.id} put {load_bytes * 8} bits on its edge to ID {receiver} in round "
                f"{self.round}, but the budget is {self.budget_bits}. Send the data in pieces "
                "over several rounds, or raise the bandwidth."
            )
