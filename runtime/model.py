"""The two facts of the model that every engine must agree on."""

from random import Random

DEFAULT_BANDWIDTH = 16


def budget_bits(n: int, bandwidth: int) -> int:
    """What a directed edge carries in a round: bandwidth · max(8, ⌈log₂ n⌉) bits."""
    return bandwidth * max(8, (n - 1).bit_length())


def vertex_random(seed: int, vertex: int) -> Random:
    """A vertex's own random stream. Seeding with text is the same on every platform."""
    return Random(f"{seed}/{vertex}")
