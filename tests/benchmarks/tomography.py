"""Tomography's accuracy, speed and memory. Give a Python that has pyGIMLi as the argument, to race it."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from support import DATA, column, new_survey, run_new
from support.grounds import eikonal_times, known_ground_error, layered, marched_misfit, write_picks

PYGIMLI = """
import sys
from pygimli.physics import traveltime
traveltime.TravelTimeManager(traveltime.load(sys.argv[1])).invert(
    secNodes=3, paraMaxCellSize=5.0, zWeight=0.2, vTop=500, vBottom=3000, verbose=False
)
"""


def cost(*command):
    """The CPU seconds and the peak megabytes of a whole process."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def ours(folder, path):
    return cost(sys.executable, "-m", "seisdeck.tui", "run", "--json", new_survey(folder, "refraction", path))


def main(folder):
    for name in ("gradient", "channel", "three"):
        path = DATA / f"refraction/known-ground/{name}.sgt"
        error = known_ground_error(run_new(folder, "refraction", path), name)
        theirs = f"; pyGIMLi {cost(sys.argv[1], '-c', PYGIMLI, path)[0]:.1f} s" if sys.argv[1:] else ""
        print(f"{name}: error {error:.1%}, {ours(folder, path)[0]:.1f} s{theirs}", flush=True)
    for name in ("geode-line/field_example_01", "pick-sets/summit-31-shots", "pick-sets/schilthorn"):
        results = run_new(folder, "refraction", DATA / f"refraction/{name}.sgt")
        stated = 1000 * column(results.tables["model_fit"], "rms")
        print(f"{name}: stated {stated.round(2)} ms, by scikit-fmm {1000 * marched_misfit(results):.2f} ms")
    ground = layered(
        [lambda x, depth: 400 + 50 * depth + 100 * np.sin(x / 30), 3000], lambda x: 9 + 3 * np.sin(x / 16)
    )
    sources, receivers = np.repeat(np.arange(-1.0, 312, 8), 156), np.tile(2.0 * np.arange(156), 40)
    times = eikonal_times(ground, sources, receivers, 0.25, 20) + np.random.default_rng(0).normal(
        0, 5e-4, 6240
    )
    print(
        "6240 picks: {:.1f} s, {:.0f} MB".format(
            *ours(folder, write_picks(folder / "long.csv", sources, receivers, times))
        )
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
