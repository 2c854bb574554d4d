"""A trio app that runs two searches at once, under a timeout, and follows one of them."""

import networkx as nx
import trio

import nearclique


async def search(graph, epsilon):
    result = await nearclique.find_async(graph, epsilon=epsilon)
    print(f"epsilon {epsilon}: the largest set has {result.cliques[0].size} members")


async def watch(graph):
    async with nearclique.follow(graph) as events:
        async for event in events:
            if event.round <= 3:
                print(f"round {event.round}: {event.messages} messages")
    print(f"done after {events.result.stats.rounds} rounds")


async def main():
    graph = nx.les_miserables_graph()
    with trio.fail_after(60):
        async with trio.open_nursery() as nursery:
            nursery.start_soon(search, graph, 0.2)
            nursery.start_soon(watch, graph)


if __name__ == "__main__":
    trio.run(main)
