"""How often the picker takes a later, stronger wave for the first arrival, on records of random design."""

from functools import partial

import numpy as np
from scipy.ndimage import gaussian_filter1d

from seisdeck.engine import pick_first_breaks
from support.shot_records import damped_waves, log_uniform

RECORDS = 200
# In cycles: a pick this far off is on another lobe. A record is bad if this share of its picks are.
OFF, BAD_SHARE = 0.4, 0.25


def misses(seed, louder):
    """Each pick's error in cycles, where the direct wave and ground roll are `louder` than the first.

    Also whether the picker says that it skipped an arrival.
    """
    random = np.random.default_rng(seed)
    between = partial(log_uniform, random)
    count, spacing, slow = random.choice([12, 24, 48]), between(1, 10), between(200, 900)
    offsets = spacing * (np.arange(count) + random.choice([1, 3, 0.5 - count / 2]))
    direct, intercept = np.abs(offsets) / slow, spacing * between(1.4, 6) / slow
    hertz = np.clip(between(0.7, 3) / intercept, 15, 150)
    statics = random.normal(0, random.choice([0.01, 0.03, 0.15]) / hertz, count)
    true = np.maximum(np.minimum(direct, intercept + direct / between(1.8, 6)) + statics, 0)
    dt, start, gradual = 1 / hertz / between(15, 100), -random.choice([0, 2 / hertz]), random.integers(2)
    times = np.arange(start, direct.max() + 12 / hertz, dt)
    wave = partial(damped_waves, times, gradual=gradual)
    noise = gaussian_filter1d(random.normal(size=(count, len(times))), between(0.02, 0.25) / hertz / dt)
    later = wave(np.maximum(direct, true), 0.6 * hertz) + wave(1.9 * direct + 1 / hertz, 0.4 * hertz)
    samples = wave(true, hertz) + louder * later + between(0.01, 0.25) * noise / noise.std()
    found = pick_first_breaks(samples, offsets, dt, start)
    return hertz * (found.times - true), np.isfinite(found.leads).any()


if __name__ == "__main__":
    print("later waves  late picks  early picks  unpicked  bad records  of them unwarned  false warnings")
    for louder in (0, 3, 10):
        found, warned = zip(*(misses(1000 + seed, louder) for seed in range(RECORDS)), strict=True)
        late, early, unpicked = np.mean([np.mean([x > OFF, x < -OFF, np.isnan(x)], axis=1) for x in found], 0)
        off, warned = np.array([np.mean(np.abs(one) > OFF) for one in found]), np.array(warned)
        bad = off > BAD_SHARE
        print(f"{louder:11}{late:12.1%}{early:13.1%}{unpicked:10.1%}{bad.sum():13}", end="")
        print(f"{np.sum(bad & ~warned):18}{np.sum(warned & (off == 0)):16}")
