"""How well velan's picks and errors hold on seeded land lines: `python -m benchmarks.velocities [SEEDS]`."""

import sys
from dataclasses import replace

import numpy as np

from support.coverage import coverage
from support.velocity_lines import GROUNDS

if __name__ == "__main__":
    for name, ground in GROUNDS.items():
        trials = [replace(ground, seed=seed) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 5)]
        misses, errors, found, false = zip(*(one.score(one.analysed()[1]) for one in trials), strict=True)
        misses, errors = np.concatenate(misses), np.concatenate(errors)
        one, two = coverage(misses, errors)
        print(
            f"{name:13} miss {np.median(np.abs(misses)):.1%}, error {np.median(errors):.1%}, "
            f"within 1σ {one:.0%} and 2σ {two:.0%}; {np.mean(found):.0%} found; "
            f"{sum(false)} false beside {len(misses)} true"
        )
