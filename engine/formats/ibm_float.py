"""IBM hexadecimal floating point, which is SEG-Y's sample format 1."""

import numpy as np

from seisdeck.engine.core.arrays import Array

_SIGN, _EXPONENT, _FRACTION = 0x80000000, 0x7F000000, 0x00FFFFFF
# With exponent e, the fraction's unit is the square of 2^(2e - 140), whose float32 bits are (2e - 13) << 23.
# The root is in float32's range from e = 7, and anything under that rounds to zero all the same.
_LEAST_EXPONENT, _BIAS = 7 << 24, 13 << 23
# Samples converted at once: few enough that the intermediate arrays are reused, and stay in the cache.
_BLOCK_SAMPLES = 65_536


def from_ibm(words: Array) -> Array:
    """Rows of 32-bit unsigned words, in either byte order, as float32.

    A word is worth (-1)^sign * fraction / 2^24 * 16^(exponent - 64), whether or not the fraction is
    normalised. A value too large for float32 becomes infinite.
    """
    samples = np.empty(words.shape, np.float32)
    step = max(1, _BLOCK_SAMPLES // max(1, words.shape[1]))
    with np.errstate(over="ignore", under="ignore"):
        for first in range(0, len(words), step):
            native = words[first : first + step].astype(np.uint32)
            roots = (np.maximum(native & _EXPONENT, _LEAST_EXPONENT) - _BIAS).view(np.float32)
            values = samples[first : first + step]
            values[:] = (native & _FRACTION).view(np.int32)
            values *= roots
            roots.view(np.uint32)[:] |= native & _SIGN
            values *= roots
    return samples
