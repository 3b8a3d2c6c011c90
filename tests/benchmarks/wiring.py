"""How often a reversed component is named, and how often a sound survey is accused.

Run from tests/: python -m benchmarks.wiring
"""

import re
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np

from seisdeck.engine import open_survey
from seisdeck.engine.methods.borehole.forward_model import Earth
from support import write_survey
from support.files import write_segy
from support.wells import causal, zero_phase

LEVELS = 16


def records(random, spin, noise):
    """A random three-layer well, shot by one source that makes P and split S. Returns samples, depths, dt."""
    scale = random.choice([0.1, 1.0, 3.0])
    depths, dt = scale * (300 + 20 * np.arange(LEVELS)), 0.001 * scale
    vp = np.sort(random.uniform(1800, 3200, 3))
    earth = Earth(scale * np.array([0, 410, 530]), vp, vp / 2, scale * 800, random.uniform(0, 180), 3 * dt)
    offset, wavelet = scale * random.choice([20, 100, 250, 500]), random.choice([causal, zero_phase])
    steps = (
        random.uniform(-180, 180, LEVELS)
        if spin == "random"
        else random.normal(random.uniform(-15, 15), 1.5, LEVELS)
    )
    samples = [
        sum(
            np.outer(motion, wavelet(np.arange(1100) - time / dt))
            for source in (0, 2)
            for time, motion in earth.arrivals(source, depth, offset, theta)
        )
        for depth, theta in zip(depths, random.uniform(0, 360) + np.cumsum(steps), strict=True)
    ]
    return np.array(samples) + random.normal(0, noise, np.shape(samples)), depths, dt


def accusations(folder, samples, depths, dt):
    headers = {"b41": -np.repeat(depths, 3).round(), "b29": np.tile([12, 14, 13], LEVELS)}
    write_segy(folder / "w.sgy", samples.reshape(3 * LEVELS, -1), dt=dt, **headers)
    findings = open_survey(write_survey(folder, "vsp", 'files = ["w.sgy"]', "pick")).run().findings
    return re.findall(
        r"Component (.+?) is reversed at levels? ([-\d]+)", str([one["message"] for one in findings])
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        for seed, (spin, noise) in enumerate(product(("steady", "random"), (0.01, 0.1))):
            random, counts = np.random.default_rng(seed), Counter()
            for _ in range(15):
                samples, depths, dt = records(random, spin, noise)
                counts["sound, accused"] += bool(accusations(Path(folder), samples, depths, dt))
                for component in (0, int(random.integers(1, 3))):
                    level, name, faulty = int(random.integers(LEVELS)), "ZXY"[component], samples.copy()
                    faulty[level, component] *= -1
                    found = accusations(Path(folder), faulty, depths, dt)
                    right = [(label, str(level + 1)) for label in (name, "X or Y") if name in label]
                    verdict = "missed" if not found else "named" if set(found) <= set(right) else "wrong"
                    counts[f"{'horizontal' if component else 'Z'} {verdict}"] += 1
            print(f"{spin} spin, noise {noise}, of 15:", dict(sorted(counts.items())))


if __name__ == "__main__":
    main()
