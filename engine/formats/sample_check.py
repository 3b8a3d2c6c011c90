"""Noticing four-byte samples that are not in the format that a file claims. The rules are our own.

A normalised IBM float never has 0 as the first hexadecimal digit of its fraction. Those four bits are
0 in about one IEEE float in twelve. Integers well below full scale start with a byte of all 0 or all 1,
which as a float of either kind is vanishingly small, vast, or no number.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.formats.trace_layout import Layout

# The traces looked at, and the samples from the middle of each: the cost must not grow with the file.
_TRACES, _SAMPLES = 12, 2048
# Different words needed to judge. Among 150 IEEE floats, the chance that none looks unnormalised is 2e-6.
_FEWEST_WORDS, _FEWEST_FOR_ABSENCE = 16, 150
# The share of unnormalised words that IEEE floats give. IBM floats with a fixed exponent give more.
_IEEE_SHARES, _FEWEST_UNNORMALISED = (0.02, 0.4), 3
# The share of words that must look like integers. The tails of a synthetic wavelet underflow in a tenth.
_INTEGER_SHARE = 0.6
# First bytes, less the sign, of floats from about 1e-14 to 1e14; and the share of words that must have them.
_FLOAT_BYTES, _FLOAT_SHARE = (0x28, 0x57), 0.98


@dataclass(frozen=True)
class Suspicion:
    """The `sample_format` that the samples seem to have, and why."""

    sample_format: str
    reason: str


def suspect(path: Path, layout: Layout) -> Suspicion | None:
    """What a few traces say against the layout's sample type, if anything."""
    if layout.sample_type not in ("ibm4", "f4", "i4") or len(layout.lengths) == 0:
        return None
    words = _some_words(path, layout)
    words = words[words & 0x7FFFFFFF != 0]
    if len(words) < _FEWEST_WORDS:
        return None
    first_bytes, unnormalised = words >> 24, (words & 0xF00000 == 0) & (words & 0xFFFFFF != 0)
    exponents, share = first_bytes & 0x7F, float(unnormalised.mean())
    like_ieee = unnormalised.sum() >= _FEWEST_UNNORMALISED and _IEEE_SHARES[0] < share < _IEEE_SHARES[1]
    swinging = 0.2 < (first_bytes >> 7).mean() < 0.8
    if layout.sample_type == "i4":
        floating = ((exponents >= _FLOAT_BYTES[0]) & (exponents <= _FLOAT_BYTES[1])).mean() > _FLOAT_SHARE
        reason = "as integers, nearly all are close to full scale"
        return Suspicion("ieee" if like_ieee else "ibm", reason) if floating and swinging else None
    if np.isin(first_bytes, (0, 0xFF)).mean() > _INTEGER_SHARE:
        return Suspicion("int32", "as floats, most are vanishingly small or out of range")
    if layout.sample_type == "ibm4":
        reason = f"1 word in {1 / max(share, 1e-9):.0f} is not a normalised IBM float"
        return Suspicion("ieee", reason) if like_ieee else None
    spread = len(words) >= _FEWEST_FOR_ABSENCE and swinging and np.ptp(exponents) >= 1
    # Floats between a few fixed levels, such as a clipped sweep's, could miss those bits by chance.
    if spread and share == 0 and len(np.unique(words >> 20 & 0xF)) >= 12:
        return Suspicion("ibm", "every word is a normalised IBM float, as IEEE floats never all are")
    return None


def _some_words(path: Path, layout: Layout) -> Array:
    """The different words among samples from across the file."""
    parts = []
    with path.open("rb") as stream:
        for row in set(np.linspace(0, len(layout.lengths) - 1, _TRACES).astype(int).tolist()):
            count = min(int(layout.lengths[row]), _SAMPLES)
            stream.seek(int(layout.positions[row]) + layout.stride((int(layout.lengths[row]) - count) // 2))
            block = stream.read(4 * count)
            parts.append(np.frombuffer(block, layout.order + "u4", len(block) // 4))
    # Sorting is many times faster here than the hash table of np.unique.
    words = np.sort(np.concatenate(parts))
    return words[np.diff(words, prepend=-1) != 0]
