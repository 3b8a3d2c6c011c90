"""Three witnesses to a record's timing: reciprocal times, the direct wave, and shared geophones.

Each measures lateness, in seconds: how much later than the truth a record's arrivals are. Errors are
one standard deviation, and come from the scatter of the times, whatever errors the picks claim.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

# Seconds: no onset is timed better than this, however smooth the picks.
_LEAST_NOISE = 1e-4
# Geophone spacings: how far from a picked geophone a curve is still read.
_RECIPROCAL_REACH, _DIRECT_REACH = 2.0, 4.0
# Past the end of a spread the ground is unseen, and a curve's slope may change by this share.
_SLOPE_CHANGE = 0.3
# The delay under a shot differs from its neighbour's by about this share, so a doubling is no outlier.
_DELAY_CHANGE = 0.35
_FEWEST_PICKS = 4


@dataclass(frozen=True)
class Curve:
    """A shot's picks in order of `x`, one to a geophone. `aside` is the shot's distance from the line."""

    source_x: float
    aside: float
    x: Array
    distances: Array
    times: Array

    @property
    def first_step(self) -> float:
        """The time that the wave takes between the two nearest geophones, on the slower side."""
        sides = [self.times[self.side(direction)] for direction in (-1, 1)]
        return max((float(times[1] - times[0]) for times in sides if len(times) > 1), default=0.0)

    def is_misplaced(self, tolerance: float, lost: float) -> bool:
        """Whether the wave comes first, by over `tolerance` seconds, to a geophone away from the shot.

        Picks within `lost` geophone spacings are passed over: a late trigger may have cut their onsets off.
        """
        spacing = np.median(np.diff(self.x))
        kept = self.distances >= min(lost * spacing, self.distances.max())
        distances, times = self.distances[kept], self.times[kept]
        return bool(times[distances <= distances.min() + spacing / 2].min() - times.min() > tolerance)

    def side(self, direction: float) -> Array:
        """The indices of the picks on one side, nearest first. A geophone at the shot is on both."""
        return np.flatnonzero(direction * (self.x - self.source_x) >= 0)[:: int(direction)]


def curves_of(picks: TravelTimes) -> list[Curve]:
    curves = []
    for rows in picks.shots:
        source, picked = float(picks.source_x[rows[0]]), rows[np.isfinite(picks.times[rows])]
        x, first = np.unique(picks.receiver_x[picked], return_index=True)
        picked = picked[first]
        squares = picks.horizontal[picked] ** 2 - (x - source) ** 2
        aside = np.sqrt(max(squares[np.argmin(np.abs(x - source))], 0)) if len(x) else 0.0
        curves.append(Curve(source, float(aside), x, picks.distances[picked], picks.times[picked]))
    return curves


def spread(values: Array) -> float:
    """The standard deviation about zero that the median size implies; 0 for no values."""
    return 1.4826 * float(np.median(np.abs(values))) if len(values) else 0.0


def roughness(curves: Sequence[Curve]) -> float:
    """The scatter of one pick about the line through the two beside it."""
    bends = []
    for curve in curves:
        x, times = curve.x, curve.times
        share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
        bend = times[1:-1] - (1 - share) * times[:-2] - share * times[2:]
        bends.append(bend / np.sqrt(1 + share**2 + (1 - share) ** 2))
    return max(spread(np.concatenate(bends)), _LEAST_NOISE)


def reciprocal_times(curves: Sequence[Curve], noise: float) -> tuple[Array, Array]:
    """Element (i, j) is shot i's time at shot j's position, or NaN; and the errors of those times."""
    positions, aside = np.array([(curve.source_x, curve.aside) for curve in curves]).T
    times, errors = np.full((2, len(curves), len(curves)), np.nan)
    for shot, curve in enumerate(curves):
        for direction in (-1, 1):
            own = curve.side(direction)
            if len(own) < _FEWEST_PICKS:
                continue
            along, wanted = (direction * (x - curve.source_x) for x in (curve.x[own], positions))
            spacing = np.median(np.diff(along))
            gaps = np.abs(wanted[:, None] - along).min(axis=1)
            # A shot beside the line has no geophone in its place.
            read = (wanted >= along[0]) & (wanted > 0) & (gaps <= _RECIPROCAL_REACH * spacing)
            read &= aside <= spacing
            times[shot, read], errors[shot, read] = _read(along, curve.times[own], wanted[read], noise)
    return times, errors


def _read(along: Array, times: Array, wanted: Array, noise: float) -> tuple[Array, Array]:
    """A curve between its picks or just past the last, with errors that grow where it bends."""
    slopes = np.diff(times) / np.diff(along)
    span = np.clip(np.searchsorted(along, wanted) - 1, 0, len(slopes) - 1)
    bend = np.abs(slopes[np.maximum(span - 1, 0)] - slopes[np.minimum(span + 1, len(slopes) - 1)])
    gap = np.minimum(np.abs(wanted - along[span]), np.abs(wanted - along[span + 1]))
    past = np.maximum(wanted - along[-1], 0)
    last = (times[-1] - times[-_FEWEST_PICKS]) / (along[-1] - along[-_FEWEST_PICKS])
    doubt = np.where(past > 0, past * np.hypot(_SLOPE_CHANGE * last, slopes[-1] - last), gap * bend / 3)
    return np.interp(wanted, along, times) + past * last, np.hypot(noise, doubt)


def direct_intercept(curve: Curve, noise: float) -> tuple[float, float]:
    """The time at which a shot's curve reaches the shot, and its error. NaN if no geophone is near.

    Slow ground too thin for the nearest geophone to see makes it late, but nothing makes it early.
    """
    found = []
    for own in (curve.side(-1), curve.side(1)):
        distances, times = curve.distances[own], curve.times[own]
        if len(own) < 3 or (np.diff(distances[:3]) <= 0).any():
            continue
        if distances[0] > _DIRECT_REACH * np.median(np.diff(distances)):
            continue
        levers = distances[0] / (distances[1:3] - distances[0])
        close, wide = times[0] - levers * (times[1:3] - times[0])
        error = np.hypot(noise * np.hypot(1 + levers[0], levers[0]), close - wide)
        found.append((close, error))
    if not found:
        return np.nan, np.nan
    values, errors = np.array(found).T
    return float(np.average(values, weights=errors**-2)), float(np.hypot(errors.min(), np.ptp(values) / 2))


@dataclass(frozen=True)
class Refractor:
    """The far ends of a line's curves: their slowness, its error, and the delay under one station."""

    slowness: float
    error: float
    delay: float

    @classmethod
    def of(cls, curves: Sequence[Curve], lateness: Array) -> "Refractor":
        fits = []
        for curve, late in zip(curves, lateness, strict=True):
            for direction in (-1, 1):
                own = curve.side(direction)
                far = own[len(own) // 2 :]
                if len(far) >= _FEWEST_PICKS and np.ptp(curve.distances[far]) > 0:
                    fits.append((*np.polyfit(curve.distances[far], curve.times[far] - late, 1), len(far)))
        if not fits:
            return cls(np.nan, np.nan, np.nan)
        slopes, intercepts, counts = np.array(fits).T
        long = counts >= np.median(counts)
        slowness = float(np.median(slopes[long]))
        error = np.hypot(_SLOPE_CHANGE * slowness, np.std(slopes[long]))
        return cls(slowness, float(error), float(np.median(np.abs(intercepts[long]))) / 2)


def shared_lateness(one: Curve, other: Curve, refractor: Refractor, noise: float) -> tuple[float, float]:
    """How much later `one` is than `other` at the far geophones that they share, and the error.

    The curves of one refractor are parallel, and the gap between them is the path between the shots.
    It also holds the change of delay from shot to shot, which the error allows for.
    """
    _, mine, theirs = np.intersect1d(one.x, other.x, assume_unique=True, return_indices=True)
    beyond = (one.x[mine] - one.source_x) * (one.x[mine] - other.source_x) > 0
    mine, theirs = mine[beyond], theirs[beyond]
    if len(mine) < _FEWEST_PICKS:
        return np.nan, np.nan
    far = np.argsort(np.minimum(one.distances[mine], other.distances[theirs]))[len(mine) // 2 :]
    paths = one.distances[mine[far]] - other.distances[theirs[far]]
    gaps = one.times[mine[far]] - other.times[theirs[far]] - refractor.slowness * paths
    gap = float(np.median(gaps))
    doubts = [
        noise,
        spread(gaps - gap),
        refractor.error * np.abs(paths).max(),
        _DELAY_CHANGE * refractor.delay,
    ]
    return gap, float(np.linalg.norm(doubts))
