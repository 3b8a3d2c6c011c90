"""Migration: its speed and memory, and what each sum does to diffractions, reflectors and noise."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.lines import repeat_traces
from benchmarks.timing import report, run
from seisdeck.engine.formats.segy_headers import put_word
from seisdeck.engine.methods.signal.spectra import envelope
from support import write_survey
from support.files import write_segy
from support.sections import diffraction, migrated, plane, ricker

X, DT, VELOCITY = 10.0 * np.arange(300), 0.004, 2000
TIMES = DT * np.arange(400)
REFLECTORS = [(600, 0), (170, 30), (-300, 45)]  # depth at x = 0, and dip
SUMS = [("mean", 1), ("iterative", 2), ("iterative", 4), ("median", 1), ("coherence", 1)]


def rms(values):
    return np.sqrt(np.mean(values**2))


def dip_of(image):
    slope = np.polyfit(X[50:100], VELOCITY / 2 * TIMES[image[50:100].argmax(axis=1)], 1)[0]
    return np.degrees(np.arctan(slope))


def kept(image, depth, dip):
    """The image's least-squares share of the true reflector, between x = 500 and 1000 m."""
    angle = np.radians(dip)
    vertical = 2 * (depth + X[50:100, None] * np.tan(angle)) / VELOCITY
    truth = ricker((TIMES - vertical) * np.cos(angle))
    return np.sum(image[50:100] * truth) / np.sum(truth**2)


def measures(migrate, noise):
    """Sizes: of a diffraction's focus, of three reflectors, of the noise, and of the arc of a noise burst."""
    burst = np.zeros(noise.shape)
    burst[150] = 20 * ricker(TIMES - 0.9)
    focus, quiet = migrate(diffraction(X, TIMES, 1500, 0.6, VELOCITY) + noise), migrate(noise)
    reflectors = [kept(migrate(plane(X, TIMES, *one, VELOCITY) + noise), *one) for one in REFLECTORS]
    arc = migrate(burst + noise) - quiet
    return np.array([envelope(focus)[150, 145:156].max(), *reflectors, rms(quiet[50:250, 75:250]), rms(arc)])


def sums(folder):
    white = np.random.default_rng(0).normal(size=(len(X), len(TIMES)))
    noise = np.array([np.convolve(trace, ricker(DT * np.arange(-15, 16)), "same") for trace in white])
    noise *= 0.2 / rms(noise)
    names = ("diffraction", "flat", "30 deg", "45 deg", "noise", "arc", "clean dip")
    print(f"{'dB over mean':14}", *(f"{name:>12}" for name in names))
    plain = None
    for method, iterations in SUMS:
        settings = f'velocity = {VELOCITY}\nsum = "{method}"\niterations = {iterations}'
        migrate = partial(migrated, folder, dt=DT, x=X, settings=settings)
        sizes, clean = measures(migrate, noise), migrate(plane(X, TIMES, *REFLECTORS[1], VELOCITY))
        plain = sizes if plain is None else plain
        levels = (f"{level:12.1f}" for level in 20 * np.log10(sizes / plain))
        print(
            f"{method:12}{iterations:2}",
            *levels,
            f"{dip_of(clean):12.2f}",
            kept(clean, *REFLECTORS[1]).round(3),
        )


def speed(folder):
    for count, method, target in ((1000, "mean", 3), (1000, "iterative", None), (10_000, "mean", None)):
        path = write_segy(folder / "stack.sgy", np.random.default_rng(0).normal(size=(100, 1500)), 0.004)
        repeat_traces(
            path, count // 100, lambda traces, copy: put_word(traces, 21, 100 * copy + np.arange(1, 101))
        )
        stage = f'migrate velocity = 2500\nspacing = 12.5\nsum = "{method}"'
        survey = write_survey(folder, "reflection", 'files = ["stack.sgy"]', stage)
        seconds, memory = run("run", survey, "--traces", folder / "out.sgy", repeats=3 if target else 1)
        report(f"{count} CMPs by 1500 samples, {method} sum", seconds, "s", target)
        report("  resident memory", memory, "MB", 600)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sums(Path(scratch))
        speed(Path(scratch))
