"""Are ten sets of 25 to 70 vertices, planted with density 0.96 in G(2000, 0.01), each recovered?"""

import argparse
from itertools import combinations
from random import Random

import networkx as nx

import nearclique


def worst_recovery(seed):
    """The least share of a planted set that one reported set holds."""
    random = Random(seed)
    graph = nx.fast_gnp_random_graph(2000, 0.01, seed=random)
    free = random.sample(range(2000), 2000)
    groups = [{free.pop() for _ in range(size)} for size in range(25, 71, 5)]
    for group in groups:
        pairs = list(combinations(sorted(group), 2))
        graph.remove_edges_from(pairs)
        graph.add_edges_from(pair for pair in pairs if random.random() < 0.96)
    found = nearclique.find(graph, engine="direct", seed=seed).cliques
    return min(max(len(group & c.members) for c in found) / len(group) for group in groups)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    worst = [worst_recovery(seed) for seed in range(parser.parse_args().seeds)]
    recovered = sum(share >= 0.9 for share in worst)
    print(f"All ten to 90% for {recovered} of {len(worst)} seeds; least share {min(worst):.2f}.")
