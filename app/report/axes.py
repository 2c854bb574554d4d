"""Scales and ticks for the charts."""

import math
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Axis:
    """Maps 0 to `start` and `top` to `end`, in the units of the drawing."""

    top: float
    step: float
    start: float
    end: float

    @classmethod
    def up_to(cls, top: float, start: float, end: float, ticks: int) -> Self:
        """An axis that ends exactly at `top`, with at most `ticks` steps of a round whole size."""
        top = max(top, 1)
        power = 10 ** max(0, math.floor(math.log10(top / ticks)))
        step = next(power * m for m in (1, 2, 5, 10) if power * m * ticks >= top)
        return cls(top, step, start, end)

    @classmethod
    def covering(cls, most: float, start: float, end: float, ticks: int = 4) -> Self:
        """An axis that ends at the first tick from `most` on."""
        exact = cls.up_to(most, start, end, ticks)
        return cls(math.ceil(exact.top / exact.step) * exact.step, exact.step, start, end)

    def at(self, value: float) -> float:
        return round(self.start + (self.end - self.start) * value / self.top, 1)

    @property
    def ticks(self) -> list[float]:
        return [i * self.step for i in range(int(self.top / self.step) + 1)]


def brief(number: float) -> str:
    """A tick's label: 1500000 is "1.5M"."""
    for unit, size in ("G", 10**9), ("M", 10**6), ("k", 10**3):
        if number >= size:
            return f"{number / size:g}{unit}"
    return f"{number:g}"
