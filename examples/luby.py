"""A vertex program of one's own: Luby's maximal independent set, run and then stress-tested."""

import networkx as nx
import trio

from nearclique.runtime import Node, run, stress


async def luby(node: Node) -> bool:
    """Is this vertex in the set? Decided vertices return, so only the undecided are heard."""
    while True:
        draw = node.random.getrandbits(32)
        node.broadcast(draw, step="draw")
        rivals = await node.next_round()
        if all((draw, node.id) < (theirs, sender) for sender, theirs in rivals):
            node.broadcast(None, step="join")
            return True
        if await node.next_round():
            return False


if __name__ == "__main__":
    graph = nx.karate_club_graph()
    outcome = trio.run(run, graph, luby)
    chosen = [name for name, inside in outcome.outputs.items() if inside]
    assert graph.subgraph(chosen).size() == 0
    assert nx.is_dominating_set(graph, chosen)
    print(f"{len(chosen)} independent vertices in {outcome.stats.rounds} rounds: {chosen}")
    print("stress failures:", stress(graph, luby, runs=20))
