"""How long does `find_async` make its host's loop wait, and how soon does it stop when told to?"""

import argparse
import asyncio
import time
from contextlib import suppress

import trio

import nearclique

TICK = 0.005


async def tick(sleep, pauses):
    while True:
        began = time.perf_counter()
        await sleep(TICK)
        pauses.append(time.perf_counter() - began - TICK)


async def under_trio(search, limit, pauses):
    async with trio.open_nursery() as nursery:
        nursery.start_soon(tick, trio.sleep, pauses)
        with trio.move_on_after(limit):
            await search()
        await trio.sleep(4 * TICK)
        nursery.cancel_scope.cancel()


async def under_asyncio(search, limit, pauses):
    ticker = asyncio.create_task(tick(asyncio.sleep, pauses))
    with suppress(TimeoutError):
        await asyncio.wait_for(search(), limit)
    await asyncio.sleep(4 * TICK)
    ticker.cancel()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    path = parser.parse_args().graph
    hosts = {
        "trio": lambda *given: trio.run(under_trio, *given),
        "asyncio": lambda *given: asyncio.run(under_asyncio(*given)),
    }
    print(
        "| Host | Engine | Longest pause | 99th percentile | Stops after |\n|---|---|--:|--:|--:|"
    )
    for host, run in hosts.items():
        for engine in "actors", "direct":

            def search(engine=engine):
                return nearclique.find_async(path, engine=engine)

            began, pauses = time.perf_counter(), []
            run(search, 10**6, pauses)
            half = (time.perf_counter() - began) / 2
            began = time.perf_counter()
            run(search, half, [])
            stop = time.perf_counter() - began - half
            pauses.sort()
            figures = pauses[-1], pauses[len(pauses) * 99 // 100], stop
            print(f"| {host} | {engine} |", *(f"{1000 * f:.0f} ms |" for f in figures), flush=True)


if __name__ == "__main__":
    main()
