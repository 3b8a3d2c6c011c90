"""A well's path by minimum curvature: a circular arc from each station of its survey to the next.

Vectors are (north, east, down). Inclinations are degrees from straight down, and azimuths are degrees
clockwise from north. Lengths are in the unit of the measured depths.
"""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array

# Points on each arc when a vertical depth is looked up. A 30 m arc that turns 10° is then followed to 0.2 mm.
_POINTS_PER_ARC = 64


class WellPath(NamedTuple):
    """The stations: increasing `measured` depths, unit `tangents`, and `positions` from the first."""

    measured: Array
    tangents: Array
    positions: Array

    def at(self, measured: Array) -> tuple[Array, Array]:
        """Positions and tangents on the arcs. Beyond either end the hole runs straight on."""
        within = np.clip(measured, self.measured[0], self.measured[-1])
        arc = np.clip(np.searchsorted(self.measured, within, "right") - 1, 0, len(self.measured) - 2)
        along = within - self.measured[arc]
        share = (along / np.diff(self.measured)[arc])[:, None]
        first, last = self.tangents[arc], self.tangents[arc + 1]
        turn = _angles(first, last)[:, None] / np.pi
        # Spherical interpolation, written with sinc so that it holds on a straight leg too.
        tangents = (1 - share) * np.sinc((1 - share) * turn) * first + share * np.sinc(share * turn) * last
        tangents /= np.sinc(turn)
        positions = self.positions[arc] + _chords(first, tangents, along)
        return positions + (measured - within)[:, None] * tangents, tangents

    def measured_at(self, vertical: Array) -> Array:
        """The measured depth at which the hole first reaches each vertical depth; NaN if it never does."""
        count = len(self.measured)
        fine = np.interp(np.linspace(0, count - 1, _POINTS_PER_ARC * count), np.arange(count), self.measured)
        reach = np.nanmax(np.abs(vertical)) + fine[-1]
        fine = np.concatenate([[fine[0] - reach], fine, [fine[-1] + reach]])
        depths = self.at(fine)[0][:, 2]
        deeper = np.append(True, depths[1:] > np.maximum.accumulate(depths)[:-1])
        return np.interp(vertical, depths[deeper], fine[deeper], left=np.nan, right=np.nan)

    @property
    def doglegs(self) -> Array:
        """The angle through which each arc turns, in degrees."""
        return np.degrees(_angles(self.tangents[:-1], self.tangents[1:]))


def minimum_curvature(measured: Array, inclinations: Array, azimuths: Array) -> WellPath:
    """The path through two or more stations, at increasing measured depths."""
    tilt, bearing = np.radians(inclinations), np.radians(azimuths)
    tangents = np.column_stack([np.sin(tilt) * np.cos(bearing), np.sin(tilt) * np.sin(bearing), np.cos(tilt)])
    chords = _chords(tangents[:-1], tangents[1:], np.diff(measured))
    return WellPath(measured, tangents, np.vstack([np.zeros(3), np.cumsum(chords, axis=0)]))


def _chords(first: Array, last: Array, lengths: Array) -> Array:
    """ΔMD/2 · (t₁ + t₂) · tan(β/2)/(β/2), for an arc that turns through β."""
    half = _angles(first, last) / 2
    return (lengths / 2 * np.sinc(half / np.pi) / np.cos(half))[:, None] * (first + last)


def _angles(first: Array, last: Array) -> Array:
    return 2 * np.arctan2(np.linalg.norm(last - first, axis=1), np.linalg.norm(last + first, axis=1))
