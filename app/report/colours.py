"""The colours: Okabe and Ito's palette, which stays distinct under the common colour blindnesses.

Colour is never the only cue. Sets have numbers, and steps have names and lanes of their own.
"""

from collections.abc import Iterable
from typing import NamedTuple

# Without its yellow, which is too faint for thin lines and single cells.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")


class Paint(NamedTuple):
    """A colour that comes round a second time is hatched."""

    colour: str
    hatched: bool

    @property
    def fill(self) -> str:
        return f"url(#hatched-{self.colour[1:]})" if self.hatched else self.colour


def set_colour(rank: int) -> str:
    return PALETTE[rank % len(PALETTE)]


def step_paints(steps: Iterable[str]) -> dict[str, Paint]:
    return {
        step: Paint(PALETTE[i % len(PALETTE)], i >= len(PALETTE)) for i, step in enumerate(steps)
    }
