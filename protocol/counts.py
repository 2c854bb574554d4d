"""Vectors of counts as bytes. No count exceeds n, so each takes about log n bits."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nearclique.protocol.frames import Layout

Counts = NDArray[np.int64]


def piece_bytes(layout: Layout, length: int) -> int:
    """The bytes that one frame carries of a vector of this length."""
    return -(-min(length, layout.counts_per_frame) * layout.count_bits // 8)


def pack_counts(layout: Layout, counts: ArrayLike) -> bytes:
    """Pieces of `piece_bytes`. Adding two pieces as whole numbers adds their counts one by one."""
    vector = np.asarray(counts, np.int64)
    per_piece = min(len(vector), layout.counts_per_frame)
    padded = np.zeros(-(-len(vector) // per_piece) * per_piece, np.int64)
    padded[: len(vector)] = vector
    bits = (padded[:, None] >> np.arange(layout.count_bits) & 1).astype(np.uint8)
    pieces = bits.reshape(-1, per_piece * layout.count_bits)
    return np.packbits(pieces, axis=1, bitorder="little").tobytes()


def counts_in_piece(count_bits: int, piece: bytes) -> list[int]:
    """The counts in one frame, for a reader who does not know the vector's length."""
    whole = int.from_bytes(piece, "little")
    shifts = range(0, 8 * len(piece) - count_bits + 1, count_bits)
    return [whole >> shift & (1 << count_bits) - 1 for shift in shifts]


def unpack_counts(layout: Layout, data: bytes, length: int) -> Counts:
    used_bits = min(length, layout.counts_per_frame) * layout.count_bits
    pieces = np.frombuffer(data, np.uint8).reshape(-1, piece_bytes(layout, length))
    bits = np.unpackbits(pieces, axis=1, count=used_bits, bitorder="little")
    counts: Counts = bits.reshape(-1, layout.count_bits) @ (1 << np.arange(layout.count_bits))
    return counts[:length]
