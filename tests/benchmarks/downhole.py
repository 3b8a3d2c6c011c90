"""Hammer picks against the truth, on grounds, wavelets and recorders of several kinds.

cd tests && python -m benchmarks.downhole [SEEDS [CASE ...]]
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisdeck.engine import open_survey
from support import column, new_survey
from support.downhole import Hole

CASES = {
    "usual": Hole(),
    "kink": Hole(wavelet="kink"),
    "ringing": Hole(wavelet="ringing"),
    "skewed": Hole(wavelet="skewed"),
    "noisy": Hole(noise=0.25),
    "tube wave": Hole(tube=4),
    "hum": Hole(hum=0.5),
    "counts": Hole(gain=1e6),
    "very noisy": Hole(noise=0.8),
    "top 5 m": Hole(depths=(0.5, 1, 2, 3, 4, 5), offset=1),
    "1 ms samples": Hole(dt=0.001),
    "no reference": Hole(reference=False),
    "one side": Hole(blows=("P", "S")),
    "shear only": Hole(blows=("S+", "S-"), weak_side=0.25),
    "repeats": Hole(blows=("P", "P", "S+", "S+", "S-", "S-"), depths=tuple(range(24, 0, -3))),
    "soft, 5 m": Hole(depths=tuple(range(5, 55, 5)), vs=(90, 130, 220), frequency=30, dt=0.0005, length=0.6),
    "rock, 0.5 m": Hole(
        tuple(np.arange(1, 12, 0.5)),
        vs=(600, 1100, 1500),
        vp=(1300, 2200, 3000),
        frequency=120,
        dt=1e-4,
        length=0.08,
    ),
}


def trial(hole: Hole) -> dict:
    """For each wave: the misses and their stated errors, in ms; and whether `new` found the blows."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        given = {"data__depths": list(map(float, hole.depths)), "data__source_offset": hole.offset}
        path = new_survey(folder, "vsp", hole.write(folder), **given)
        proposed = f"\nblows = {list(hole.blows)}".replace("'", '"') in path.read_text()
        channel = {"data.reference_channel": 4} if hole.reference else {}
        results = open_survey(path, {"data.blows": list(hole.blows)} | channel).run("pick")
    found = {
        "proposed": proposed,
        "warned": [one["message"] for one in results.findings if one["level"] != "info"],
    }
    for wave in {blow[0] for blow in hole.blows}:
        depths, times, own, shared = (
            column(results.tables["picks"], key, wave=wave)
            for key in ("depth", "time", "error", "shared_error")
        )
        truth = hole.times(wave)[[hole.depths.index(depth) for depth in depths]]
        found[wave] = 1000 * (times - truth), 1000 * own, 1000 * shared
    return found


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if sys.argv[1:] else 5
    print("case            wave proposed picked   shift (stated)  scatter (stated)  within 1, 2 sigma")
    for label, hole in CASES.items():
        if sys.argv[2:] and label not in sys.argv[2:]:
            continue
        trials = [trial(replace(hole, seed=seed)) for seed in range(seeds)]
        for wave in sorted({blow[0] for blow in hole.blows}):
            runs = [one[wave] for one in trials if len(one[wave][0])]
            misses, own, shared = np.hstack(runs) if runs else np.full((3, 1), np.nan)
            shifts = np.hstack([np.full(len(run[0]), run[0].mean()) for run in runs] or [np.nan])
            scores = np.abs(misses) / np.hypot(own, shared)
            sizes = [np.sqrt(np.mean(part**2)) for part in (shifts, shared, misses - shifts, own)]
            print(
                f"{label:16}{wave:5}{np.mean([one['proposed'] for one in trials]):8.0%}"
                f"{len(misses) / seeds / len(hole.depths):7.0%}",
                "{:7.2f} ({:.2f}) {:11.2f} ({:.2f})".format(*sizes),
                f"{np.mean(scores < 1):11.0%}{np.mean(scores < 2):6.0%}",
            )
        for message in {message[:100] for one in trials for message in one["warned"]}:
            print("   !", message)
