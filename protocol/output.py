"""A vertex's output register."""

from typing import NamedTuple


class Output(NamedTuple):
    """`label` is an ID, or None for the paper's ⊥. The rest says what the vertex saw go wrong."""

    label: int | None = None
    oversized: int = 0
    """At the root of a component that withdrew for its size: that size."""
    cut_short: bool = False
