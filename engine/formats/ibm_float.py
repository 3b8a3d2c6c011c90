"""IBM hexadecimal floating point, which is SEG-Y's sample format 1."""

import numpy as np

from seisdeck.engine.core.arrays import Array

# What one unit of the 24-bit fraction is worth, for each value of the byte of sign and exponent.
_SCALES = np.outer([1, -1], np.ldexp(1.0, 4 * (np.arange(128) - 64) - 24)).ravel()
# Samples converted at once: few enough that the intermediate arrays are reused, and stay in the cache.
_BLOCK_SAMPLES = 8192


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
            values = _SCALES.take(native >> 24, mode="wrap")
            native &= 0xFFFFFF
            values *= native.view(np.int32)
            samples[first : first + step] = values
    return samples
