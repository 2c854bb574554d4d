"""Cutting data into frames that fit the budget, and joining them again."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from nearclique.protocol.messages import Frame, StepName

Received = tuple[int, Frame]


def frame_bytes(key: int, payload_bytes: int) -> int:
    """A frame's size in msgpack: the array, the tag, the key, and the payload with its length."""
    key_bytes = (
        1 if key < 2**7 else 2 if key < 2**8 else 3 if key < 2**16 else 5 if key < 2**32 else 9
    )
    length_bytes = 2 if payload_bytes < 2**8 else 3 if payload_bytes < 2**16 else 5
    return 2 + key_bytes + length_bytes + payload_bytes


def count_bits(n: int) -> int:
    return max(8, n.bit_length())


@dataclass(frozen=True)
class Layout:
    """The sizes that follow from n and the budget. They are the same at every vertex."""

    budget_bytes: int
    payload_bytes: int
    count_bits: int
    counts_per_frame: int

    @classmethod
    def of(cls, n: int, keys: int, budget_bits: int) -> Self:
        """Frames are sized for the largest of `keys` keys, whose header is the longest."""
        budget = budget_bits // 8
        payload = budget - frame_bytes(keys - 1, 0)
        while payload > 0 and frame_bytes(keys - 1, payload) > budget:
            payload -= 1
        # Headers take a varying share of a frame as n grows. Filling at most half of it with
        # counts makes a vector the same number of frames, and so of rounds, for every n.
        half = budget_bits // max(8, (n - 1).bit_length()) // 2
        return cls(budget, payload, count_bits(n), min(8 * payload // count_bits(n), half))

    @property
    def is_usable(self) -> bool:
        return self.counts_per_frame >= 1


def cut(step: StepName, key: int, data: bytes, size: int, ends: bool = True) -> list[Frame]:
    """Frames of `size` bytes of data. Unless `ends` is false, the last one says that it is."""
    tag = 2 * step
    if len(data) <= size:
        return [(tag + ends, key, data)]
    frames = [(tag, key, data[start : start + size]) for start in range(0, len(data), size)]
    frames[-1] = (tag + ends, key, frames[-1][2])
    return frames


def is_last(frame: Frame) -> bool:
    return frame[0] % 2 == 1


class Joiner:
    """Turns the frames of one step and key back into messages."""

    def __init__(self) -> None:
        self._begun: dict[int, bytearray] = {}

    def whole(self, frames: Iterable[Received]) -> list[tuple[int, bytes]]:
        """The (sender, message) pairs that these frames complete."""
        begun, messages = self._begun, []
        for sender, (tag, _, payload) in frames:
            if not tag & 1:
                if sender in begun:
                    begun[sender] += payload
                else:
                    begun[sender] = bytearray(payload)
            elif sender in begun:
                messages.append((sender, bytes(begun.pop(sender)) + payload))
            else:
                messages.append((sender, payload))
        return messages
