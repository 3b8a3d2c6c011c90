"""The band and the velocities that a spread's image covers, taken from its records and its ridges."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import SLOWEST_GROUND, Units
from seisdeck.engine.kinds.masw.model import Image
from seisdeck.engine.methods.surface_waves import ridges
from seisdeck.engine.methods.surface_waves.phase_shift import Side, read_rows, stacked_power, wavenumber_grid

# Metres per second: no Rayleigh wave near the surface is faster.
FASTEST = 3500.0
# The records are silent where they have less than this share of their peak level.
_AUDIBLE = 1e-3
# The image has about this many frequencies and velocities, at round steps.
_COLUMNS, _ROWS = 100, 200


class Limits(NamedTuple):
    """The user's bounds, each as (least, most); None is left to the data."""

    frequencies: tuple[float | None, float | None]
    velocities: tuple[float | None, float | None]
    wavelengths: tuple[float | None, float | None]


def heard_band(sides: Sequence[Side], limits: Limits) -> tuple[float, float]:
    """From two cycles to the record up to where the records fall silent."""
    heard = [side.step * np.flatnonzero(side.level > _AUDIBLE * side.level.max())[-1] for side in sides]
    low = limits.frequencies[0] or min(2 / sides[0].duration, (limits.frequencies[1] or np.inf) / 2)
    return low, max(limits.frequencies[1] or float(np.median(heard)), 1.1 * low)


def empty_image(
    sides: Sequence[Side], modes: ridges.Modes, limits: Limits, shortest: float, longest: float, units: Units
) -> Image:
    """An empty image that holds the ridges with some room; with none, what soil would need."""
    low, high = heard_band(sides, limits)
    slowest, fastest = 2 * SLOWEST_GROUND * units.metre, FASTEST * units.metre / 3
    top = min(high, fastest / shortest / 2)
    if modes.numbered:
        every = ridges.Peaks(*np.concatenate([ridge for _, ridge in modes.numbered], axis=1))
        top, low = min(high, 1.2 * every.frequencies.max()), max(low, every.frequencies.min() / 2)
        slowest, fastest = every.velocities.min() / 2, 1.5 * every.velocities.max()
    frequencies = _round_steps(
        limits.frequencies[0] or low, limits.frequencies[1] or max(top, 2 * low), _COLUMNS
    )
    slowest = limits.velocities[0] or min(slowest, (limits.velocities[1] or np.inf) / 2)
    velocities = _round_steps(slowest, limits.velocities[1] or max(fastest, 2 * slowest), _ROWS)
    return Image(frequencies, velocities, np.zeros(0), shortest, longest)


def _round_steps(first: float, last: float, count: int) -> Array:
    rough = (last - first) / count
    steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[np.abs(np.log(steps / rough)).argmin()]
    return np.round(step * np.arange(np.ceil(first / step - 1e-6), np.floor(last / step + 1e-6) + 1), 9)


def filled(image: Image, sides: Sequence[Side]) -> Image:
    """The image with the stacked coherence of these sides on its axes."""
    wavenumbers = wavenumber_grid(sides)
    power = stacked_power(sides, [side.power(image.frequencies, wavenumbers) for side in sides], wavenumbers)
    # Past one cycle to a spacing, the image repeats itself.
    wanted = image.frequencies[:, None] / image.velocities
    wanted = np.where(wanted > wavenumbers[-1], wanted % (1 / min(side.spacing for side in sides)), wanted)
    return replace(image, coherence=np.sqrt(read_rows(power, wanted / wavenumbers[1])).clip(0, 1))
