"""The kernel that finds each trace's largest and smallest sample, reading it from memory once."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone


@standalone
def locate(bits: Array, places: Array) -> None:
    """Fill the two rows of `places` with each trace's first highest sample, and its first lowest.

    `bits` are float32 samples viewed as int32, so that NaN is safe: it lies beyond the infinity of its sign.
    """
    count, size = np.int32(bits.shape[1]), np.int32(0x7FFFFFFF)
    for trace in range(len(bits)):
        values, high, low = bits[trace], np.int32(-0x80000000), size
        for at in range(len(values)):
            # With the size of negative numbers flipped, the integers are in the order of the floats.
            rank = np.int32(values[at] ^ (values[at] >> 31) & size)
            high, low = max(high, rank), min(low, rank)
        high, low = np.int32(high ^ (high >> 31) & size), np.int32(low ^ (low >> 31) & size)
        top = bottom = count
        for at in range(len(values)):
            top = min(top, np.int32(at) if values[at] == high else count)
            bottom = min(bottom, np.int32(at) if values[at] == low else count)
        places[0, trace], places[1, trace] = top, bottom
