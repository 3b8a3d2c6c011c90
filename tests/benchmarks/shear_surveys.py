"""Vs30 from records of seeded grounds: `python -m benchmarks.shear_surveys [COUNT [FIRST]]`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from seisdeck.engine import open_survey
from support import write_survey
from support.coverage import coverage
from support.soils import SORTS, average_to, random_ground


def main(count=40, first=100):
    rows = []
    for seed in range(first, first + count):
        random, sort = np.random.default_rng(seed), SORTS[seed % len(SORTS)]
        tops, vs, vp, density = random_ground(sort, random, 14)
        spacing = 1.0 if sort == "short" else float(random.choice([2, 3]))
        source = (
            f"synthetic vs = {vs.tolist()}\nthicknesses = {np.diff(tops).tolist()}\nvp = {vp.tolist()}\n"
            f"densities = {density.tolist()}\nreceiver_spacing = {spacing}\n"
            f"shots = [{-5 * spacing}, {28 * spacing}]\nsnr = 10\nmodes = 6\nlength = 1.5\nseed = {seed}"
        )
        with tempfile.TemporaryDirectory() as folder:
            path = write_survey(Path(folder), "masw", "", source, "dispersion", "profile")
            results = open_survey(path).run()
        truth = average_to(30, tops, vs)
        doubts = [one["message"] for one in results.findings if "in doubt" in one["message"]]
        for row in results.tables["vs30"]:
            miss, error = row["velocity"] / truth - 1, row["error"] / truth
            rows.append((miss, error, row["reliable"]))
            said = "UNRELIABLE " * (not row["reliable"]) + "".join(doubts[-1:])[:150]
            print(
                f"{seed:3} {sort:8} Vs30 {truth:4.0f} {miss:+6.1%} +/- {error:5.1%} "
                f"to {row['depth_resolved']:2.0f} m, misfit {row['misfit']:.1%} {said}",
                file=sys.stderr,
            )
    table = np.array(rows)
    for name, chosen in (("all", table), ("called reliable", table[table[:, 2] > 0])):
        (one, two), (miss, error, _) = coverage(chosen[:, 0], chosen[:, 1]), np.median(np.abs(chosen), axis=0)
        print(
            f"{name}: {len(chosen)} of {count}; 1σ {one:.0%}, 2σ {two:.0%}; "
            f"median miss {miss:.1%}, error {error:.1%}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
