"""How often the errors of Vs30 cover the truth: `python -m benchmarks.shear_profiles [COUNT [MEMBERS]]`."""

import sys
import time

import numpy as np

from seisdeck.engine.methods.surface_waves.inversion import MEMBERS, find_profile
from seisdeck.engine.methods.surface_waves.materials import Known
from support.coverage import coverage
from support.soils import SORTS, average_to, random_sounding


def main(count=30, members=MEMBERS, first=200):
    rows = []
    for seed in range(first, first + count):
        sort, truth, curve = random_sounding(seed)
        start = time.process_time()
        found = find_profile(*curve, Known(), None, members, 0)
        seconds, vs30 = time.process_time() - start, average_to(30, *truth)
        top = average_to(10, found.tops, found.vs) / average_to(10, *truth) - 1
        miss, error = found.vs30 / vs30 - 1, found.vs30_error / vs30
        rows.append((SORTS.index(sort), miss, error, top, found.inverted, seconds))
        print(
            f"{seed:3} {sort:8} Vs30 {vs30:4.0f} {miss:+6.1%} +/- {error:5.1%}, top 10 m {top:+6.1%}, "
            f"{len(found.vs)} layers to {found.depth_resolved:2.0f} m, {found.members} members, "
            f"misfit {found.misfit:.1%}, {seconds:.1f} s{', inverted' * found.inverted}",
            file=sys.stderr,
        )
    table = np.array(rows)
    for name, chosen in [
        *((sort, table[table[:, 0] == at]) for at, sort in enumerate(SORTS)),
        ("all", table),
    ]:
        _, miss, error, top, _, seconds = np.median(np.abs(chosen), axis=0)
        one, two = coverage(chosen[:, 1], chosen[:, 2])
        print(
            f"{name:8} within 1σ {one:.0%}, 2σ {two:.0%}; inverted {chosen[:, 4].mean():.0%}; medians: "
            f"miss {miss:.1%}, error {error:.1%}, miss of top 10 m {top:.1%}, {seconds:.1f} CPU s"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
