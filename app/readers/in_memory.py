"""Graphs that are already networkx objects."""

from collections.abc import Callable
from itertools import islice
from typing import Any

from nearclique.readers.draft import Draft, Positions

_EDGES_BETWEEN_PAUSES = 500


def from_networkx(graph: Any, pause: Callable[[], None]) -> Draft:
    draft = Draft(Positions((name, position) for position, name in enumerate(graph)))
    draft.directed = graph.is_directed()
    edges = iter(graph.edges(data="weight"))
    while some := list(islice(edges, _EDGES_BETWEEN_PAUSES)):
        pause()
        tails, heads, weights = zip(*some, strict=True)
        draft.tails.extend(map(draft.positions.__getitem__, tails))
        draft.heads.extend(map(draft.positions.__getitem__, heads))
        for weight in weights:
            if weight is not None:
                draft.weigh(weight)
    return draft
