"""Where a clean, stacked wavelet begins. Ages are in periods."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak

# The first lobe is the earliest with this share of the greatest swing, and this many times the noise ahead.
_FIRST_LOBE, _ABOVE_NOISE = 0.12, 5.0
# The flank is fitted as age**n * exp(-decay * age) * sin(pi * age), with age in lengths of the lobe: a
# Berlage wavelet. A power of 0 starts with a kink, and the higher ones ever more gently.
_POWERS, _DECAYS = np.linspace(0, 2, 9), np.linspace(-1.5, 5, 27)
# No real flank follows that form to better than this share of its height, at about this many separate places.
_FORM_ERROR, _INDEPENDENT_SAMPLES = 0.01, 12
# Periods. The ground's dispersion leaves an onset this uncertain, however clean the wavelet.
_LEAST_ERROR = 0.006
# A wavelet that matches its mirror image this well is zero-phase. A hammer's can come near, but rings on.
_SYMMETRIC = 0.985


class Start(NamedTuple):
    """The `age` of the onset and its `error`, and the `sign` of the first swing.

    If the wavelet is `symmetric` they are those of its centre.
    """

    age: float
    error: float
    sign: float
    symmetric: bool = False


def wavelet_onset(ages: Array, wavelet: Array, samples_per_period: float) -> Start:
    """The onset of a wavelet that arrives near age 0, by a fit to its first lobe. The rule is our own.

    A threshold would be crossed late by a wavelet that starts gently. The error covers the onsets of all the
    forms that fit about as well as the best.
    """
    step, near = ages[1] - ages[0], np.flatnonzero((ages > -1) & (ages < 1.5))
    top = near[np.abs(wavelet[near]).argmax()]
    centre = ages[0] + step * refine_peak(wavelet * np.sign(wavelet[top]), int(top))
    around = np.interp(centre + np.linspace(-1.5, 1.5, 151), ages, wavelet)
    if divide(around @ around[::-1], around @ around) > _SYMMETRIC:
        return Start(float(centre), _LEAST_ERROR, float(np.sign(wavelet[top])), True)
    height, noise = abs(wavelet[top]), float(np.std(wavelet[ages < min(-1, ages[top] - 1.25)][:100], ddof=0))
    level = min(max(_FIRST_LOBE * height, _ABOVE_NOISE * np.nan_to_num(noise)), height / 2)
    crossing = near[np.argmax(np.abs(wavelet[near]) >= level)]
    sign = float(np.sign(wavelet[crossing])) or 1.0
    lobe = sign * wavelet
    end = crossing + max(2, int(np.argmax(lobe[crossing:] <= 0)))
    crest = crossing + int(lobe[crossing:end].argmax())
    if lobe[crest] <= 0:
        return Start(0.0, 1.0, 1.0)
    half = crest - int(np.argmax(lobe[crest::-1] < lobe[crest] / 2))
    width = max(ages[end] - ages[half], 4 * step)
    starts = ages[half] - width * np.linspace(0.05, 0.9, 86)
    rows = (ages > ages[half] - 1.1 * width) & (ages <= (ages[crest] + ages[end]) / 2)
    within = np.clip((ages[rows] - starts[:, None]) / (ages[end] - step / 2 - starts[:, None]), 0, 1)
    forms = (
        np.sin(np.pi * within)
        * within ** _POWERS[:, None, None, None]
        * np.exp(-_DECAYS[:, None, None] * within)
    )
    seen = lobe[rows] / lobe[crest]
    misfits = (seen @ seen - divide((forms @ seen) ** 2, np.sum(forms**2, axis=-1))) / len(seen)
    variance = max(misfits.min(), (noise / lobe[crest]) ** 2) + _FORM_ERROR**2
    weights = np.exp(-_INDEPENDENT_SAMPLES * (misfits - misfits.min()) / (2 * variance)).sum(axis=(0, 1))
    age = float(np.average(starts, weights=weights))
    spread = np.sqrt(np.average((starts - age) ** 2, weights=weights))
    # Reading between samples rounds a kink off, by a part of a sample.
    return Start(age, float(np.linalg.norm([spread, _LEAST_ERROR, 0.25 / samples_per_period])), sign)
