"""Comparing hammer blows, (blow, component, sample) with Z first. The rules are ours; times are samples."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak

# Two blows whose motion correlates this well are of one kind, or with a negative sign are opposed.
ALIKE = 0.6
# A pattern is plain if this share of the levels follow it.
PLAIN = 0.8
# A crew strikes no more than this many recorded blows at a level.
_LONGEST_PATTERN = 15
# A blow on the plank puts less than this share of the energy on the vertical, and one on the plate more.
_VERTICAL_SHARE = 0.3


def best_lag(first: Array, second: Array, reach: float) -> tuple[float, float]:
    """How much later `second` is, within `reach`, and their correlation there, which may be negative.

    Both are (component, sample).
    """
    size, most = 1 << (first.shape[-1] + int(reach) + 1).bit_length(), max(1, int(reach))
    pair = np.array([first, second], float)
    pair -= pair.mean(axis=-1, keepdims=True)
    spectra = np.fft.rfft(pair, size)
    products = np.fft.irfft(np.sum(spectra[0].conj() * spectra[1], axis=0), size)[np.arange(-most, most + 1)]
    best = int(np.abs(products).argmax())
    likeness = float(divide(products[best], np.prod(np.linalg.norm(pair, axis=(1, 2)))))
    return refine_peak(np.abs(products), best) - most, likeness


def arrivals_alone(blows: Array, period: float) -> Array:
    """The blows with only the few periods about their strongest motion, so that noise counts for little."""
    centred = blows - np.median(blows, axis=-1, keepdims=True)
    spectra = np.fft.rfft(centred)
    spectra *= np.exp(-((np.fft.rfftfreq(blows.shape[-1]) * period / 4) ** 2))
    quiet = np.fft.irfft(spectra, blows.shape[-1])
    ages = np.arange(blows.shape[-1]) - np.sum(quiet**2, axis=1).argmax(axis=1)[:, None]
    return np.asarray(quiet * (np.abs(ages) < 2 * period)[:, None])


def is_vertical(blows: Array, share: float = _VERTICAL_SHARE) -> Array:
    """Which blows move the vertical component as a P wave does."""
    energy = np.sum(blows**2, axis=2)
    return divide(energy[:, 0], energy.sum(axis=1)) > share


def opposition(first: Array, second: Array, period: float) -> float:
    """The correlation of two blows' horizontal motion: near -1 if they were struck from opposite sides."""
    axes = slice(1, None) if first[1:].any() else slice(None)
    return best_lag(first[axes], second[axes], period)[1]


def find_pattern(blows: Array, period: float) -> list[str]:
    """The cycle that blows in recording order repeat, as P, S+ and S-; empty unless it is plain.

    `blows` are from `arrivals_alone`, with zeros for any that were lost. The first shear blow is called S+.
    """
    vertical, alive = is_vertical(blows), np.asarray(blows.any(axis=(1, 2)))
    peaks = np.sum(blows**2, axis=1).argmax(axis=1)
    reverses = np.array([opposition(*pair, period) < -ALIKE for pair in pairwise(blows)] + [False])
    for length in range(2, min(_LONGEST_PATTERN, len(blows) // 3) + 1):
        places = np.arange(len(blows) // length * length).reshape(-1, length)
        places = places[alive[places].all(axis=1)]
        if len(places) < 3:
            continue
        shares = vertical[places].mean(axis=0)
        # Opposed blows are shear, even under a tube wave that moves the vertical more.
        turns = np.flatnonzero(reverses[places[:, :-1]].mean(axis=0) >= PLAIN)
        shares[[*turns, *turns + 1]] = 0
        shear = np.flatnonzero(shares < 0.5)
        if not len(shear) or (np.maximum(shares, 1 - shares) < PLAIN).any():
            continue
        names = ["P"] * length
        for place in shear:
            likeness = np.array(
                [opposition(blows[row[shear[0]]], blows[row[place]], period) for row in places]
            )
            names[place] = (
                "S+"
                if np.mean(likeness > ALIKE) >= PLAIN
                else "S-" * int(np.mean(likeness < -ALIKE) >= PLAIN)
            )
        lags = np.median(peaks[places] - peaks[places[:, shear[:1]]], axis=0)
        if all(names) and len(set(names)) > 1 and ("S-" in names or (lags[shares >= 0.5] < 0).all()):
            return names if "S-" in names else [name.rstrip("+") for name in names]
    return []


def subtracted(sides: Array) -> Array:
    """Half the difference of (2, level, component, sample), once the two are of equal strength.

    What both blows share, such as the P wave, then cancels. Where one is dead the other stands alone.
    """
    alive = sides.any(axis=-1, keepdims=True)
    sizes = np.sqrt(np.sum(np.var(sides, axis=-1, keepdims=True) * alive.all(axis=0), axis=2, keepdims=True))
    even = sides * divide(sizes.mean(axis=0), sizes, 1.0)
    return divide(even[0] - even[1], alive.sum(axis=0)).astype(np.float32)


def opposed_levels(sides: Sequence[Array] | Array, period: float) -> Array:
    """`opposition` at each level of two (level, component, sample); 0 where either is dead."""
    first, second = (arrivals_alone(side, period) for side in sides)
    return np.array([opposition(*pair, period) for pair in zip(first, second, strict=True)])
