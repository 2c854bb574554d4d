"""The paper's definitions, under the paper's names. Every comparison is exact.

Z. Brakerski and B. Patt-Shamir, "Distributed Discovery of Large Near-Cliques", sections 2 and 4.
"""

from collections.abc import Mapping, Set
from fractions import Fraction

Adjacency = Mapping[int, Set[int]]


def all_but(share: Fraction, total: int) -> int:
    """The least whole number that is at least (1 - share) · total."""
    return total - share.numerator * total // share.denominator


def edges_needed(size: int, epsilon: Fraction) -> int:
    """A set of this size is an ε-near clique when it holds this many edges or more."""
    return all_but(epsilon, size * (size - 1) // 2)


def K(graph: Adjacency, X: Set[int], a: Fraction) -> set[int]:
    """K_a(X): the vertices adjacent to all but a share `a` of X. Γ(v) never contains v."""
    needed = all_but(a, len(X))
    return {v for v, neighbors in graph.items() if len(neighbors & X) >= needed}


def T(graph: Adjacency, X: Set[int], epsilon: Fraction) -> set[int]:
    """T_ε(X) = K_ε(K_2ε²(X)) ∩ K_2ε²(X)."""
    inner = K(graph, X, 2 * epsilon**2)
    return K(graph, inner, epsilon) & inner
