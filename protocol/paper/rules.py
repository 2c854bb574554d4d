"""The parameters and the random choices of `paper`. Both engines make them in the same way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random


@dataclass(frozen=True)
class Parameters:
    epsilon: Fraction
    versions: int
    min_size: int
    max_component: int
    p: float = 0.0
    samples: tuple[frozenset[int], ...] | None = None
    neighbor_sample: int | None = None

    def key(self, root: int, version: int) -> int:
        """Names a component. Of two with equal sets, the larger key wins: by root, then by the
        earlier version."""
        return root * self.versions + (self.versions - 1 - version)


def root_and_version(key: int, versions: int) -> tuple[int, int]:
    return key // versions, versions - 1 - key % versions


def toss_coins(vertex: int, parameters: Parameters, random: Callable[[], Random]) -> list[bool]:
    """The sampling stage: for each version, does this vertex join S?"""
    if parameters.samples is not None:
        return [vertex in sample for sample in parameters.samples]
    draw = random().random
    return [draw() < parameters.p for _ in range(parameters.versions)]


def neighbors_to_inspect(
    neighbors: Sequence[int], parameters: Parameters, random: Callable[[], Random]
) -> Sequence[int]:
    """The neighbours that step 4f looks at: all, or a sample (the end of section 5)."""
    wanted = parameters.neighbor_sample
    if wanted is None or wanted >= len(neighbors):
        return neighbors
    # Random.sample may change between Python versions; the stream of random() may not.
    draw = random().random
    return sorted(neighbors, key=lambda _: draw())[:wanted]
