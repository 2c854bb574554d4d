"""Graphs that are already networkx objects."""

from collections.abc import Callable
from typing import Any

from nearclique.readers.draft import Draft, Positions


def from_networkx(graph: Any, pause: Callable[[], None]) -> Draft:
    draft = Draft(Positions((name, position) for position, name in enumerate(graph)))
    draft.directed = graph.is_directed()
    for count, (tail, head, weight) in enumerate(graph.edges(data="weight")):
        if count % 20_000 == 0:
            pause()
        draft.join(draft.positions[tail], draft.positions[head])
        draft.weigh(weight)
    return draft
