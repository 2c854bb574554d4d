"""Graphs for the tests, and Hypothesis strategies that make them."""

from itertools import combinations
from random import Random

import networkx as nx
from hypothesis import strategies as st


def planted(n, size, density=1.0, background=0.1, seed=0):
    """Vertices 0 to size - 1 form the dense set."""
    draw = Random(seed).random
    graph = nx.empty_graph(n)
    graph.add_edges_from(
        (u, v)
        for u, v in combinations(range(n), 2)
        if draw() < (density if v < size else background)
    )
    return graph


@st.composite
def small_graphs(draw, most=24):
    """A few overlapping dense patches on a background, often disconnected, sometimes empty."""
    n = draw(st.integers(0, most))
    random = Random(draw(st.integers(0, 2**16)))
    graph = nx.gnp_random_graph(n, draw(st.sampled_from([0, 0.05, 0.2, 0.5])), seed=random)
    for density in draw(st.lists(st.sampled_from([0.7, 0.9, 1]), max_size=3)):
        patch = random.sample(range(n), random.randint(0, min(n, 12)))
        graph.add_edges_from(pair for pair in combinations(patch, 2) if random.random() < density)
    return graph


def with_high_ids(graph, first):
    """The same graph behind isolated vertices, so that its IDs start at `first`."""
    shifted = nx.empty_graph(first)
    shifted.update(nx.relabel_nodes(graph, lambda v: v + first))
    return shifted


def sets(result):
    return [(clique.label, sorted(clique.members)) for clique in result.cliques]
