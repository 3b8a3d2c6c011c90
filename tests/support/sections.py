"""Zero-offset sections in closed form, for migration. The ground has one velocity unless given."""

import numpy as np

from seisdeck.engine import open_survey
from support import samples_of, write_survey
from support.files import write_segy


def ricker(ages, frequency=25.0):
    squares = (np.pi * frequency * ages) ** 2
    return (1 - 2 * squares) * np.exp(-np.minimum(squares, 50))


def diffraction(x, times, apex, t0, velocity, frequency=25.0):
    arrivals = np.hypot(t0, 2 * (x - apex) / velocity)[:, None]
    return ricker(times - arrivals, frequency) * (t0 / arrivals) ** 1.5


def plane(x, times, depth, dip, velocity, frequency=25.0):
    """A reflector at `depth` under x = 0, deepening by `dip` degrees. Rays meet it at right angles."""
    normal = depth * np.cos(np.radians(dip)) + x * np.sin(np.radians(dip))
    return ricker(times - 2 * normal[:, None] / velocity, frequency)


def run_section(folder, samples, dt, *stages, **words):
    write_segy(folder / "stack.sgy", samples, dt, **words)
    return open_survey(write_survey(folder, "reflection", 'files = ["stack.sgy"]', *stages)).run()


def migrated(folder, samples, dt, x, settings):
    numbers = np.arange(1, len(x) + 1)
    results = run_section(folder, samples, dt, f"migrate {settings}", b21=numbers, b181=100 * x, b71=-100)
    return samples_of(results)
