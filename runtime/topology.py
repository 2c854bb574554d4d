"""A simple undirected graph whose vertices are numbered by the rank of their names."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nearclique.runtime.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

# Python refuses to convert much longer digit strings.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,3999}")


@dataclass(frozen=True, eq=False)
class Topology:
    """Vertex v is called `names[v]` and has the sorted neighbours `row(v)`."""

    names: tuple[Hashable, ...]
    offsets: NDArray[np.int64]
    targets: NDArray[np.int32]

    @classmethod
    def from_pairs(cls, names: Sequence[Hashable], tails: ArrayLike, heads: ArrayLike) -> Topology:
        """Join `names[tails[i]]` to `names[heads[i]]`, dropping direction, repeats and loops."""
        n = len(names)
        order = _name_order(names)
        rank = np.empty(n, np.int64)
        rank[order] = np.arange(n)
        u, v = rank[np.asarray(tails, np.int64)], rank[np.asarray(heads, np.int64)]
        u, v = u[u != v], v[u != v]
        arcs = np.sort(np.concatenate([u * n + v, v * n + u]))
        arcs = arcs[np.diff(arcs, prepend=-1) > 0]
        offsets = np.searchsorted(arcs, np.arange(n + 1) * n).astype(np.int64)
        return cls(tuple(names[i] for i in order), offsets, (arcs % max(n, 1)).astype(np.int32))

    @classmethod
    def from_networkx(cls, graph: nx.Graph[Any]) -> Topology:
        if not hasattr(graph, "adjacency"):
            raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
        position = {name: i for i, name in enumerate(graph)}
        degrees, heads = [], list[int]()
        for _, neighbors in graph.adjacency():
            degrees.append(len(neighbors))
            heads.extend(map(position.__getitem__, neighbors))
        tails = np.array([position[name] for name, _ in graph.adjacency()], np.int64)
        return cls.from_pairs(list(position), np.repeat(tails, degrees), heads)

    @property
    def n(self) -> int:
        return len(self.names)

    @property
    def edges(self) -> int:
        return len(self.targets) // 2

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    @cached_property
    def tails(self) -> NDArray[np.int32]:
        """The vertex that each entry of `targets` is a neighbour of."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)

    def row(self, vertex: int) -> NDArray[np.int32]:
        return self.targets[self.offsets[vertex] : self.offsets[vertex + 1]]

    def to_networkx(self) -> nx.Graph[Any]:
        import networkx as nx

        names, once = self.names, self.tails < self.targets
        graph: nx.Graph[Any] = nx.Graph()
        graph.add_nodes_from(names)
        pairs = zip(self.tails[once].tolist(), self.targets[once].tolist(), strict=True)
        graph.add_edges_from((names[u], names[v]) for u, v in pairs)
        return graph


def find_names(names: Sequence[Hashable], wanted: Sequence[Hashable], option: str) -> list[int]:
    """The IDs of the vertices that an option names. 7 stands for "7" too, and the reverse."""
    ids: dict[Hashable, int] = {str(name): v for v, name in enumerate(names)}
    ids.update((name, v) for v, name in enumerate(names))
    found = []
    for name in wanted:
        if (vertex := ids.get(name, ids.get(str(name)))) is None:
            raise InputError(f"{option}: the graph has no vertex {name!r}")
        found.append(vertex)
    return found


def _name_order(names: Sequence[Any]) -> list[int]:
    """Positions in ID order: as numbers if every name is an integer, else as text."""
    key = int if all(map(_is_integer, names)) else _as_text
    keys: list[Any] = list(map(key, names))
    if len(set(map(type, names))) > 1:
        # The type tells 1 from "1".
        keys = [(value, type(name).__name__) for value, name in zip(keys, names, strict=True)]
    return sorted(range(len(names)), key=keys.__getitem__)


def _is_integer(name: object) -> bool:
    if isinstance(name, str):
        return _PLAIN_INTEGER.fullmatch(name) is not None
    return isinstance(name, int | Integral)


def _as_text(name: object) -> str:
    """Text that is the same in every process: no hash order and no memory address."""
    if isinstance(name, str):
        return name
    if isinstance(name, frozenset):
        return str(sorted(map(_as_text, name)))
    if type(name) is tuple:
        parts = (repr(part) if isinstance(part, str) else _as_text(part) for part in name)
        return f"({', '.join(parts)}{',' * (len(name) == 1)})"
    kind = type(name)
    return "" if (kind.__repr__, kind.__str__) == (object.__repr__, object.__str__) else str(name)
