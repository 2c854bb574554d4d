"""A root's local search for a large near-clique in the subgraph that it has gathered.

A search is a generator that yields now and then, so that whoever drives it can be cancelled.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nearclique.protocol.refined.rules import Parameters

MOST_PATIENCE = 6000
_SWAPS_PER_START = 120

# A vertex's score packs its side, its links into the set, and noise that breaks ties. So in one
# array the maximum is the best outsider, the minimum the weakest member, and the tabu lie between.
_INSIDE, _TABU, _OUTSIDE = 0, 2**28, 2**29
_LINK = 64
_LINKS = _TABU - _LINK

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Subgraph:
    """Sorted IDs and their 0/1 adjacency matrix."""

    ids: NDArray[np.int64]
    matrix: NDArray[np.int8]

    @classmethod
    def from_edges(cls, ids: ArrayLike, tails: ArrayLike, heads: ArrayLike) -> Self:
        ids = np.sort(np.asarray(ids, np.int64))
        matrix = np.zeros((len(ids), len(ids)), np.int8)
        u, v = ids.searchsorted(np.asarray(tails)), ids.searchsorted(np.asarray(heads))
        matrix[u, v] = matrix[v, u] = 1
        return cls(ids, matrix)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def edges(self) -> int:
        return int(np.count_nonzero(self.matrix)) // 2

    @property
    def members(self) -> set[int]:
        return set(self.ids.tolist())

    def only(self, members: Mask) -> "Subgraph":
        (kept,) = members.nonzero()
        if len(kept) == len(members):
            return self
        return Subgraph(self.ids[kept], self.matrix.take(kept, 0).take(kept, 1))

    def holds(self, ids: set[int]) -> Mask:
        return np.array([v in ids for v in self.ids.tolist()], np.bool_)


class _Set:
    """A changing set. `links` counts each vertex's neighbours in it, plus `_OUTSIDE` for those
    who are not in it, so its minimum is the weakest member and its maximum the best outsider."""

    def __init__(self, graph: Subgraph, members: Mask | None, parameters: Parameters) -> None:
        """None stands for all of the graph."""
        self.matrix = graph.matrix
        self.parameters = parameters
        rows = self.matrix if members is None else self.matrix[members]
        self.size = len(rows)
        self.links: NDArray[np.int32] = np.add.reduce(rows, 0, np.int32)
        self.edges = graph.edges if members is None else int(self.links[members].sum()) // 2
        if members is not None:
            self.links[~members] += _OUTSIDE

    @property
    def members(self) -> Mask:
        return self.links < _OUTSIDE

    def add(self, v: int) -> None:
        self.links[v] = inner = self.links.item(v) - _OUTSIDE
        self.size += 1
        self.edges += inner
        self.links += self.matrix[v]

    def drop(self, v: int) -> None:
        self.links[v] = (inner := self.links.item(v)) + _OUTSIDE
        self.size -= 1
        self.edges -= inner
        self.links -= self.matrix[v]

    def weakest(self) -> int:
        return int(self.links.argmin())

    def best_outsider(self) -> int:
        return int(self.links.argmax())

    def is_valid(self) -> bool:
        """Dense, attached and connected: all that `refined` promises of a set."""
        if self.edges < self.parameters.edges_needed(self.size):
            return False
        least = self.links.item(self.weakest())
        if least < self.parameters.degree_needed(self.size):
            return False
        return 2 * least >= self.size - 1 or self._is_connected()

    def _is_connected(self) -> bool:
        members = self.members
        reached = np.zeros_like(members)
        frontier = reached.copy()
        frontier[members.argmax()] = True
        while frontier.any():
            reached |= frontier
            frontier = self.matrix[frontier].any(axis=0) & members & ~reached
        return int(np.count_nonzero(reached)) == self.size

    def resized(self, size: int) -> Self:
        while self.size < size:
            self.add(self.best_outsider())
        while self.size > size:
            self.drop(self.weakest())
        return self

    def grow(self) -> None:
        """Add the best outsider for as long as the set stays valid."""
        while self.size < len(self.links):
            self.add(v := self.best_outsider())
            if not self.is_valid():
                self.drop(v)
                return


def peel(graph: Subgraph, parameters: Parameters) -> Subgraph | None:
    """Drop the weakest vertex until the rest is valid, then take back what fits."""
    if len(graph) < parameters.min_size:
        return None
    found = _Set(graph, None, parameters)
    while not found.is_valid():
        found.drop(found.weakest())
    found.grow()
    return graph.only(found.members) if found.size >= parameters.min_size else None


def trim(candidate: Subgraph, lost: set[int], parameters: Parameters) -> Subgraph | None:
    """What can stand again of a candidate that has lost members to larger sets."""
    if len(candidate) - len(lost) < parameters.min_size:
        return None
    return peel(candidate.only(~candidate.holds(lost)), parameters)


def improve(
    graph: Subgraph, start: set[int], parameters: Parameters, seed: int
) -> Generator[None, None, Subgraph | None]:
    """A valid set that is larger than `start`, if one can be found.

    Each size gets a number of swaps in proportion to the edges gathered and to the versions.
    """
    patience = min(graph.edges * 2 // 3, MOST_PATIENCE) * parameters.versions // 8 + 10
    random = Random(seed)
    degrees = np.sort(graph.matrix.sum(axis=1))[::-1]
    rows: list[NDArray[np.int32]] = []
    best = _Set(graph, graph.holds(start), parameters)
    while True:
        best.grow()
        size = best.size + 1
        most_edges = int(np.minimum(degrees[:size], size - 1).sum()) // 2
        if size > len(graph) or most_edges < parameters.edges_needed(size):
            break
        rows = rows or list(graph.matrix.astype(np.int32) * _LINK)
        swaps = min(patience, _SWAPS_PER_START + size)
        for attempt in islice(_starts(graph, best, random), patience // swaps):
            if (yield from _swap_until_valid(attempt, rows, swaps, random)):
                best = attempt
                break
        else:
            break
    return (
        graph.only(best.members) if best.size >= max(len(start) + 1, parameters.min_size) else None
    )


def _starts(graph: Subgraph, best: _Set, random: Random) -> Iterator[_Set]:
    """Sets with one member more than the best: that one grown, the peeled whole, random ones."""
    size = best.size + 1
    yield _Set(graph, best.members, best.parameters).resized(size)
    yield _Set(graph, None, best.parameters).resized(size)
    while True:
        alone = np.arange(len(graph)) == int(random.random() * len(graph))
        yield _Set(graph, alone, best.parameters).resized(size)


def _swap_until_valid(
    found: _Set, rows: list[NDArray[np.int32]], swaps: int, random: Random
) -> Generator[None, None, bool]:
    """Tabu search at a fixed size: swap the best outsider in and the weakest member out.

    A vertex that has moved stays put for a few swaps, which carries the search off a local peak.
    """
    if (valid := found.is_valid()) or found.size == len(found.links):
        return valid
    members, draw = found.members, random.random
    edges, needed = found.edges, found.parameters.edges_needed(found.size)
    stay_out = min(10, (len(members) - found.size) // 2)
    stay_in = min(5, (found.size - 1) // 2)
    noise = np.frombuffer(random.randbytes(len(members)), np.uint8) % _LINK
    score = (found.links & _OUTSIDE) + found.links % _OUTSIDE * _LINK + noise
    # One element at a time, a memoryview is several times as fast as its array.
    cell, inside = score.data, members.data
    best, weakest = score.argmax, score.argmin
    released: list[tuple[tuple[int, int], ...]] = [()] * (swaps + stay_out + stay_in + 2)
    for swap in range(swaps):
        for v, side in released[swap]:
            cell[v] = side + (cell[v] & _LINKS) + int(draw() * _LINK)
        new = int(best())
        gained = cell[new] & _LINKS
        cell[new] = _TABU + gained
        score += rows[new]
        old = int(weakest())
        lost = cell[old] & _LINKS
        cell[old] = _TABU + lost
        score -= rows[old]
        inside[new], inside[old] = True, False
        edges += (gained - lost) // _LINK
        if edges >= needed:
            found.edges, found.links = edges, (score & _LINKS) // _LINK
            found.links[~members] += _OUTSIDE
            if found.is_valid():
                return True
        released[swap + 1 + int(stay_in * draw() + 0.5)] += ((new, _INSIDE),)
        released[swap + 1 + int(stay_out * (1 + draw()) / 2)] += ((old, _OUTSIDE),)
    yield
    return False
