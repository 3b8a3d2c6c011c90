"""A semblance peak looked at trace by trace: its velocity's error, and whether it is a reflection at all.

Each trace's lag behind the stack is regressed on the hyperbola's parameters. The variance is the sandwich
estimate, with traces that share an offset or a station allowed to err together (Cameron, Gelbach and
Miller, Journal of Business and Economic Statistics 29, 2011). The other rules are our own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.supergathers import Supergather

# The window on an event, in periods: its main lobe and both side lobes, tapered to nothing at the ends.
_AGES = np.linspace(-0.75, 0.75, 13)
_TAPER = np.sqrt(np.abs(np.cos(np.pi / 2 * _AGES / _AGES[-1])))
# Dips tried across a supergather, in periods from its middle to its edge.
_DIPS = np.linspace(-0.6, 0.6, 7)
_ROUNDS = 3
# A time and a velocity take two traces, and their error at least two more.
_FEWEST = 4
# A pick lies in the body of its wavelet, and the reflection's true time this many periods from it, RMS.
_WAVELET_DELAY = 0.3
# No ground gives a hyperbola to better than this share of its velocity; past the second it says nothing.
_LEAST_ERROR, _MOST_ERROR = 0.003, 0.5
# An event is local if a third of the offsets holds this share of it.
_LOCAL = 0.85
# An event that stays within this many periods of a mute is what the mute left of the first arrivals.
_EDGE = 1.0
# A line can be told from a hyperbola that leaves it by this many periods.
_RESOLVED = 0.75
# Factors on the velocity of a hyperbola that is followed past the stretch mute.
_SWINGS = np.linspace(0.92, 1.08, 17)


class EventFit(NamedTuple):
    """A velocity with its standard `error`. `scatter` is the part of that which more traces would lessen."""

    velocity: float
    error: float
    scatter: float


@dataclass(frozen=True)
class Events:
    """The events of one supergather. `traces` are its levelled ones, and `classes` its offset classes.

    `period` is the dominant one in seconds, and a trace is left out where t/t0 is past `stretch`.
    """

    gather: Supergather
    traces: OffsetTraces
    classes: Array
    period: float
    stretch: float

    def fit(self, t0: float, velocity: float) -> EventFit:
        """The event near this two-way time (s) and velocity (the offsets' length per second).

        Across several CDPs, the velocity is fitted again with a dip, which the scan knew nothing of.
        """
        times = np.hypot(t0, self.traces.offsets / velocity)
        rows = _unmuted(self.traces, times, self.stretch * t0)
        offsets, steps = self.traces.offsets[rows], self.gather.steps[rows]
        if len(np.unique(np.abs(offsets))) < 3:
            return EventFit(velocity, _MOST_ERROR * velocity, _MOST_ERROR * velocity)
        steps = (steps - steps.mean()) / max(np.ptp(steps) / 2, 1)
        dip, rounds = 0.0, _ROUNDS if steps.any() else 0
        if rounds:
            dips = self.period * _DIPS
            stacks = _windows(self.traces, rows, times[rows] + dips[:, None] * steps, self.period).sum(axis=1)
            dip = dips[np.sum(stacks**2, axis=1).argmax()]
        for done in range(rounds + 1):
            times = np.hypot(t0, offsets / velocity)
            lags = self._lags(rows, times + dip * steps)
            # The columns are the changes of time with log velocity, with a bulk shift and with dip.
            design = np.column_stack([-((offsets / velocity) ** 2) / times, np.ones(len(rows)), steps])
            solver = np.linalg.pinv(design)
            change = solver @ lags
            if done < rounds:
                most = 0.2 * self.period / max(np.ptp(design[:, 0]), 2 * self.period)
                velocity *= float(np.exp(np.clip(change[0], -most, most)))
                dip += np.clip(change[2], -0.2 * self.period, 0.2 * self.period)
        leverage = np.minimum(np.sum(design * solver.T, axis=1), 0.9)
        scatter = self._deviation(rows, solver[0] * (lags - design @ change) / (1 - leverage))
        scatter = min(float(np.hypot(scatter, change[0])), _MOST_ERROR)
        # A wavelet's delay d makes the velocity read low by the share d/(2·t0).
        bias = np.hypot(_WAVELET_DELAY * self.period / max(2 * t0, self.period), _LEAST_ERROR)
        return EventFit(velocity, velocity * float(np.hypot(scatter, bias)), velocity * scatter)

    def _lags(self, rows: Array, times: Array) -> Array:
        """The seconds by which each trace follows the stack of the others, to first order."""
        values = _read(self.traces, rows, times, self.period)
        # Dividing by this in place of twice the step makes the slope exact at the dominant frequency.
        span = np.sin(2 * np.pi * (_AGES[1] - _AGES[0])) * self.period / np.pi
        windows, slopes = (
            values[:, 1:-1] * _TAPER[1:-1],
            (values[:, 2:] - values[:, :-2]) * _TAPER[1:-1] / span,
        )
        others = (slopes.sum(axis=0) - slopes) / (len(rows) - 1)
        rest = (windows.sum(axis=0) - windows) / (len(rows) - 1)
        # Each slope meets only the others', so noise adds nothing to the sharpness.
        sharpness = max(float(np.mean(np.sum(slopes * others, axis=1))), 1e-9)
        return -np.sum((windows - rest) * others, axis=1) / sharpness

    def _deviation(self, rows: Array, pulls: Array) -> float:
        """The deviation of the sum of each trace's `pulls` on the result."""

        def shared(labels: Array) -> float:
            return float(np.sum(np.bincount(np.unique(labels[rows], return_inverse=True)[1], pulls) ** 2))

        alone, (sources, receivers) = float(np.sum(pulls**2)), self.gather.stations
        if self.gather.is_single:
            return float(np.sqrt(alone))
        return float(np.sqrt(max(alone, shared(self.classes), shared(sources) + shared(receivers) - alone)))


def is_surface_noise(traces: OffsetTraces, t0: float, velocity: float, period: float, stretch: float) -> bool:
    """Whether a peak in these levelled traces is ground roll, a first arrival or the edge of a mute.

    Those run straight, hug the mute, or line up on a few neighbouring offsets only. Times are in seconds.
    """
    distances = np.abs(traces.offsets)
    times = np.hypot(t0, distances / velocity)
    rows = _unmuted(traces, times, stretch * t0)
    if len(rows) < 3:
        return True
    if traces.live is not None:
        opening = traces.live.argmax(axis=1)[rows]
        if np.median(np.where(opening, times[rows] - traces.times[opening], np.inf)) < _EDGE * period:
            return True
    windows = _shapes(traces, rows, times[rows], period)
    shares = np.sum(windows * (windows.sum(axis=0) - windows), axis=1)
    if len(rows) >= 9 and np.convolve(shares, np.ones(len(rows) // 3), "valid").max() > _LOCAL * shares.sum():
        return True
    # Past the stretch mute, a reflection goes on curving and a first arrival does not.
    touching = rows[np.linspace(0, len(rows) - 1, 9).astype(int)[2:]]
    slopes = distances[touching] / velocity**2 / times[touching]
    lines = times[touching, None] + slopes[:, None] * (distances - distances[touching, None])
    # The few traces inside the mute fix the velocity only roughly, so the hyperbola may swing about them.
    pivot = rows[len(rows) // 2]
    swung = times[pivot] ** 2 + (distances**2 - distances[pivot] ** 2) / (velocity * _SWINGS[:, None]) ** 2
    lines = lines[np.max(times - lines, axis=1) > _RESOLVED * period]

    def power(paths: Array) -> float:
        stacks = _shapes(traces, np.arange(len(distances)), paths, period).sum(axis=1)
        return float(np.sum(stacks**2, axis=1).max(initial=0))

    if not len(lines):
        return False
    straight = power(lines)
    return straight > power(times[None]) and straight > power(np.sqrt(np.maximum(swung, 0)))


def _unmuted(traces: OffsetTraces, times: Array, latest: float) -> Array:
    """The traces that are live at their `times`, nearest first, up to `latest` or to the fewest that do."""
    columns = np.rint((times - traces.start) / traces.dt).astype(int)
    live = (columns >= 0) & (columns < traces.samples.shape[1])
    if traces.live is not None:
        live &= traces.live[np.arange(len(times)), columns * live]
    rows = np.flatnonzero(live)[np.argsort(times[live], kind="stable")]
    return rows[: max(_FEWEST, int(np.sum(times[rows] <= latest)))]


def _shapes(traces: OffsetTraces, rows: Array, times: Array, period: float) -> Array:
    """Windows of equal energy, so that a loud event that crosses a few of them counts for no more."""
    windows = _windows(traces, rows, times, period)
    return windows / (np.linalg.norm(windows, axis=-1, keepdims=True) + 1e-6)


def _windows(traces: OffsetTraces, rows: Array, times: Array, period: float) -> Array:
    return _read(traces, rows, times, period) * _TAPER


def _read(traces: OffsetTraces, rows: Array, times: Array, period: float) -> Array:
    """(..., trace, age): the values about `times`, (..., trace), by cubic interpolation. 0 off the record."""
    count, flat = traces.samples.shape[1], traces.samples.ravel()
    positions = ((times - traces.start) / traces.dt)[..., None] + period / traces.dt * _AGES
    below = positions.astype(int)
    part, first = (positions - below).astype(np.float32), below + count * rows[:, None]
    a, b, c, d = (flat.take(first + tap, mode="clip") for tap in (-1, 0, 1, 2))
    values = b + part / 2 * (c - a + part * (2 * a - 5 * b + 4 * c - d + part * (3 * (b - c) + d - a)))
    return values * ((below > 0) & (below < count - 2))
