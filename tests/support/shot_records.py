"""Shot records of random design whose first arrivals are known. Units are seconds and metres."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from seisdeck.engine import pick_first_breaks

TRAITS = (
    "plain",
    "strong later waves",
    "a wave close behind",
    "a broadening wavelet",
    "noise shared by neighbours",
    "statics",
    "a buried block",
    "a fault",
    "low hills",
    "high hills",
)


class Record(NamedTuple):
    samples: np.ndarray
    offsets: np.ndarray
    dt: float
    start: float
    true: np.ndarray
    hertz: float

    def misses(self):
        """Each pick less the true time, and its stated error, in cycles."""
        found = pick_first_breaks(self.samples, self.offsets, self.dt, self.start)
        return self.hertz * (found.times - self.true), self.hertz * found.errors


def log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def damped_waves(times, onsets, hertz, gradual):
    """A trace for each onset, with a peak of 1. `gradual` is 0 for an abrupt start, or else 1."""
    ages = np.maximum(times - onsets[:, None], 0) * np.reshape(hertz, (-1, 1))
    values = ages**gradual * np.sin(2 * np.pi * ages) * np.exp(-ages * (1 + gradual))
    return values / np.abs(values).max()


def random_record(trait, seed):
    """An end-on shot over two layers. Half the wavelets start abruptly, and half gradually."""
    random = np.random.default_rng([seed, TRAITS.index(trait)])
    between = partial(log_uniform, random)
    count, spacing, slow = random.choice([24, 48]), between(1, 10), between(200, 900)
    stations, sign = np.arange(count) + random.choice([0.5, 1, 3]), random.choice([-1, 1])
    direct, intercept = spacing * stations / slow, spacing * between(1.4, 6) / slow
    hertz, far = np.clip(between(0.7, 3) / intercept, 15, 150), stations / stations.max()
    inward = stations - random.uniform(0.5, 0.8) * count

    def hills(height, length, fading):
        return height * np.sin(stations / length + random.uniform(0, 6)) * np.minimum(1, stations / fading)

    cycles = random.normal(0, random.choice([0.05, 0.15] if trait == "statics" else [0.01, 0.03]), count) + {
        "a buried block": sign * between(0.15, 0.4) * (np.abs(inward) < random.uniform(2, 6)),
        "a fault": sign * between(0.2, 0.8) * np.clip(inward / 2, 0, 1),
        "low hills": hills(between(0.1, 0.8), between(2, 8), 8),
        "high hills": hills(between(0.6, 2.5), between(4, 12), 12),
    }.get(trait, 0)
    true = np.maximum(np.minimum(direct, intercept + direct / between(1.8, 6)) + cycles / hertz, 0)
    dt, start, gradual = 1 / hertz / between(20, 100), -random.choice([0, 2 / hertz]), random.integers(2)
    times = np.arange(start, direct.max() + 12 / hertz, dt)

    def wave(onsets, pitch):
        return damped_waves(times, onsets, hertz * pitch, gradual)

    samples = wave(true, 1.3 - 0.6 * far if trait == "a broadening wavelet" else 1)
    if trait == "strong later waves":
        samples += between(2, 8) * (wave(np.maximum(direct, true), 0.6) + wave(1.9 * direct + 1 / hertz, 0.4))
    if trait == "a wave close behind":
        behind = (between(0.5, 1.5) + far * between(0.1, 1.5)) / hertz
        samples += sign * between(1.5, 6) * wave(true + behind, 0.6)
    noise = gaussian_filter1d(random.normal(size=samples.shape), between(0.02, 0.25) / hertz / dt)
    if trait == "noise shared by neighbours":
        noise = gaussian_filter1d(noise, 2, axis=0)
    samples += between(0.02, 0.3) * far[:, None] ** random.integers(2) * noise / noise.std()
    return Record(samples, spacing * stations, dt, start, true, hertz)
