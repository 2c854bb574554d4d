"""What `find` returns."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from nearclique.runtime.stats import Stats


@dataclass(frozen=True)
class NearClique:
    """A reported set, measured on the graph itself.

    `density` is the share of its pairs that are edges. `attachment` is the share of the other
    members that its weakest member is adjacent to. Both are 1 for a set of one.
    """

    label: Hashable
    members: frozenset[Hashable]
    size: int
    density: float
    attachment: float


@dataclass(frozen=True)
class Result:
    """The sets of one run, largest first, and what finding them cost.

    `labels` has every vertex, in ID order. `complete` is False if something withdrew or was cut
    short. `notes` says what was guessed, merged or dropped in reading the graph. `options` holds
    the keywords that repeat the run. `stats` is None on the `direct` engine.
    """

    cliques: list[NearClique]
    labels: Mapping[Hashable, Hashable | None] = field(repr=False)
    complete: bool
    warnings: list[str]
    stats: Stats | None
    notes: list[str]
    options: Mapping[str, Any]
    vertices: int
    edges: int
