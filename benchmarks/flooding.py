"""Twenty rounds of flooding the smallest ID: on the runtime, on SimPy and as a bare loop."""

import simpy
import trio

from nearclique.runtime import run

ROUNDS = 20


def on_runtime(graph):
    async def smallest_id(node):
        best = node.id
        for _ in range(ROUNDS):
            node.broadcast(best)
            for _, value in await node.next_round():
                best = min(best, value)
        return best

    return trio.run(run, graph, smallest_id).outputs


def on_simpy(graph):
    """A process and a Store per vertex. A round takes one unit of time."""
    env = simpy.Environment()
    stores = {v: simpy.Store(env) for v in graph}
    outputs = {}

    def smallest_id(vertex, neighbors):
        best = vertex
        for _ in range(ROUNDS):
            for neighbor in neighbors:
                stores[neighbor].put((vertex, best))
            for _ in neighbors:
                _, value = yield stores[vertex].get()
                best = min(best, value)
            yield env.timeout(1)
        outputs[vertex] = best

    for vertex in graph:
        env.process(smallest_id(vertex, list(graph[vertex])))
    env.run()
    return outputs


def as_bare_loop(graph):
    neighbors = {v: list(graph[v]) for v in graph}
    best = {v: v for v in graph}
    for _ in range(ROUNDS):
        mail = {v: [] for v in graph}
        for vertex, value in best.items():
            item = vertex, value
            for neighbor in neighbors[vertex]:
                mail[neighbor].append(item)
        for vertex, items in mail.items():
            least = best[vertex]
            for _, value in items:
                least = min(least, value)
            best[vertex] = least
    return best
