"""The local rules of `refined`. Both engines apply them, so they report the same sets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from nearclique.protocol.definitions import all_but, edges_needed

ROOM = 512
"""The most outsiders that a root takes in, unless its own region is dense enough to need more."""

_Whole = TypeVar("_Whole", int, NDArray[np.int64])


@dataclass(frozen=True)
class Parameters:
    epsilon: Fraction
    min_size: int
    min_attachment: Fraction
    versions: int

    def edges_needed(self, size: int) -> int:
        return edges_needed(size, self.epsilon)

    def degree_needed(self, size: int) -> int:
        """How many of the others each member of a set of this size must be adjacent to."""
        return all_but(self._may_miss, size - 1)

    @cached_property
    def _may_miss(self) -> Fraction:
        return 1 - self.min_attachment

    @cached_property
    def first_pass(self) -> "Parameters":
        """The first pass keeps sets that are still too small, since the second can grow them. And
        it does not pad, since it cannot tell yet which vertices have better places of their own."""
        attachment = max(self.min_attachment, Fraction(1, 4))
        return replace(self, min_size=min(self.min_size, 3), min_attachment=attachment)

    @cached_property
    def least_core(self) -> int:
        """A set with more edges than a tree has a cycle, and so a vertex of core number 2."""
        return 2 if self.edges_needed(self.min_size) >= self.min_size else 1


def h_index(values: Sequence[int]) -> int:
    """The largest h such that h of the values are at least h.

    Iterated over the neighbours' values, from the degrees on, it falls to the core number.
    """
    for h, value in enumerate(sorted(values, reverse=True)):
        if value <= h:
            return h
    return len(values)


def region_core(core: int, neighbor_cores: Sequence[int], parameters: Parameters) -> int:
    """The core estimate after one more iteration, or 0 for a vertex that stays out of the sample.

    A vertex on the fringe of a much denser region leaves it to those inside. It compares itself
    with the upper quartile of its neighbours: the largest would hide small sets near large ones.
    """
    if core < parameters.least_core:
        return 0
    ranked = sorted(neighbor_cores)
    if 2 * core < ranked[3 * len(ranked) // 4]:
        return 0
    better = h_index(ranked)
    return better if better >= parameters.least_core else 0


def toss_coins(core: int, parameters: Parameters, random: Random) -> bool:
    """One coin per version. A dense region is hit about once per version, whatever its size."""
    return any(random.random() * (core + 1) < 1 for _ in range(parameters.versions))


def search_seed(random: Random) -> int:
    return random.getrandbits(64)


def standing(core: _Whole, vertex: _Whole, n: int) -> _Whole:
    """Orders the neighbours that a sampled vertex might invite: by core estimate, then by ID."""
    return core * n + vertex


def invitation(core: int, standings: Sequence[int], n: int) -> int:
    """The least standing that a sampled vertex invites: half its own core, and all that fit."""
    room = max(ROOM, 2 * core)
    cutoff = sorted(standings)[-room] if len(standings) > room else 0
    return max(cutoff, standing((core + 1) // 2, 0, n))


def attachment_to_apply(size: int, edges: int, own_size: int, parameters: Parameters) -> int:
    """How many members of a first winner an outsider must know to apply for its second search.

    `own_size` is that of the outsider's own set, or 0. Members of a larger set mostly stay away,
    or every search near it would only find that set again. Those of a smaller one do not leave it
    merely to pad this one.
    """
    if own_size > size:
        return (size + 1) // 2 if own_size < 2 * size else size + 1
    one_will_do = edges + 1 >= parameters.edges_needed(size + 1)
    least = 1 if one_will_do and parameters.degree_needed(size + 1) <= 1 else 2
    return max(least, own_size // 4)


def admitted(applicants: Iterable[tuple[int, int]], size: int) -> list[tuple[int, int]]:
    """The best (attachment, ID) pairs that the search around a winner of this size has room for."""
    return sorted(applicants)[-min(32 * size, max(ROOM, size)) :]


def first_key(root: int) -> int:
    """A candidate's key names its root and its pass. Of equal sizes, the larger key wins."""
    return 2 * root


def second_key(root: int) -> int:
    return 2 * root + 1


def root_of(key: int) -> int:
    return key // 2


def root_and_pass(key: int) -> tuple[int, int]:
    """The first pass is 0."""
    return divmod(key, 2)
