"""Signal averaging along one branch (Ogah and Onimisi, 2008): steer, average, and take the most energy.

Distances increase along the traces. Times are seconds from the shot.
"""

from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak
from seisdeck.engine.methods.near_surface.travel_times import Arrival
from seisdeck.engine.methods.picking.onsets import find_onset, first_swing, smooth, windows

_TRIALS = 31
_POINTS_PER_PERIOD = 40
_CLEAN = 0.97


@dataclass(frozen=True)
class Spread:
    """Traces (trace, sample) at their distances from the shot. `dt` and `start` are in seconds."""

    samples: Array
    distances: Array
    dt: float
    start: float

    def take(self, rows: Array | slice) -> "Spread":
        return replace(self, samples=self.samples[rows], distances=self.distances[rows])

    def steered(self, times: Array, length: int) -> Array:
        """`length` samples of each trace from its own time on. `times` may have leading axes."""
        return windows(self.samples, (times - self.start) / self.dt, length)


def beam_energies(spread: Spread, arrival: Arrival, slownesses: Array, cycles: float = 0.6) -> Array:
    """The energy of the beam, from 0 to 1, for lines turned about the middle of `arrival`.

    `slownesses` are seconds per length, and the window lasts `cycles` periods. This is the measure of Ogah
    and Onimisi (2008), except that each trace is balanced within the window, so that stronger, later
    arrivals have no pull.
    """
    step = max(1, int(arrival.period / spread.dt / _POINTS_PER_PERIOD))
    samples = smooth(spread.samples, step / 2)[:, ::step]
    thinned, middle = replace(spread, samples=samples, dt=spread.dt * step), spread.distances.mean()
    starts = arrival.times(middle) + slownesses[:, None] * (spread.distances - middle) - arrival.period / 5
    steered = thinned.steered(starts, max(4, round((cycles + 0.2) * arrival.period / thinned.dt)))
    return np.sum(_balanced(steered).mean(axis=-2) ** 2, axis=-1)


def steer(spread: Spread, guess: Arrival, slowness_range: tuple[float, float]) -> Arrival:
    """The apparent slowness of greatest beam energy near `guess`, and the intercept from the beam's onset.

    The method is that of Ogah and Onimisi (2008). Slownesses are seconds per length, and times seconds. The
    errors come from how far each trace lags the beam of the others.
    """
    period, distances = guess.period, spread.distances
    first = max(0, int((guess.times(distances).min() - 4 * period - spread.start) / spread.dt))
    last = max(first + 8, int((guess.times(distances).max() + 4 * period - spread.start) / spread.dt))
    first = min(first, spread.samples.shape[1] - 8)
    spread = replace(
        spread, samples=spread.samples[:, first:last].astype(float), start=spread.start + first * spread.dt
    )
    raw, middle = spread, float(distances.mean())
    # Noise calls for the signal's band only, and for more of the wavelet. Some smoothing is always
    # needed, for shifts by a fraction of a sample to be true.
    share = float(np.median(noise_shares(spread, guess.times(distances), period)))
    noisy, cycles = share > 1 - _CLEAN, 1.5 if share > 0.15 else 0.6
    spread = replace(spread, samples=smooth(spread.samples, max(1.0, noisy * period / spread.dt / 14)))
    arrival = guess
    for reach in (0.6, 0.05):
        ends = np.clip(
            arrival.slowness + np.array([-reach, reach]) * period / np.ptp(distances), *slowness_range
        )
        slownesses = np.linspace(ends[0], ends[1], _TRIALS)
        energies = beam_energies(spread, arrival, slownesses, cycles)
        best = float(np.interp(refine_peak(energies, int(energies.argmax())), np.arange(_TRIALS), slownesses))
        arrival = replace(
            arrival, slowness=best, intercept=arrival.intercept + (arrival.slowness - best) * middle
        )
    scatter = _scatter(spread, arrival, cycles)
    beam = form_beam(raw, arrival)
    cycle = period / spread.dt
    onset = find_onset(
        first_swing(smooth(beam, cycle / 30), 1.8 * cycle, cycle) * beam, 2 * cycle, cycle, blur=0.5
    )
    slowness_error = scatter / float(np.linalg.norm(distances - middle))
    return replace(
        arrival,
        intercept=arrival.intercept + onset.time * spread.dt - 2 * period,
        slowness_error=slowness_error,
        intercept_error=float(np.linalg.norm([onset.error * spread.dt, middle * slowness_error])),
        method="beam",
        coherence=float(energies.max()),
    )


def aligned_traces(spread: Spread, arrival: Arrival) -> Array:
    """From two periods before the arrival to three after, each trace scaled by its first cycle."""
    cycle = arrival.period / spread.dt
    steered = spread.steered(arrival.times(spread.distances) - 2 * arrival.period, round(5 * cycle))
    steered = steered - steered[:, round(cycle) : round(2 * cycle)].mean(axis=1, keepdims=True)
    return divide(
        steered,
        np.sqrt(np.mean(steered[:, round(1.5 * cycle) : round(2.8 * cycle)] ** 2, axis=1, keepdims=True)),
    )


def form_beam(spread: Spread, arrival: Arrival) -> Array:
    """The mean of `aligned_traces`, sampled like them: the beam of Ogah and Onimisi (2008)."""
    return aligned_traces(spread, arrival).mean(axis=0)


def _balanced(steered: Array) -> Array:
    centred = steered - steered.mean(axis=-1, keepdims=True)
    return divide(centred, np.linalg.norm(centred, axis=-1, keepdims=True))


def noise_shares(spread: Spread, times: Array, period: float) -> Array:
    """Each trace's sample-to-sample noise before its time, as a share of the power of the cycle after."""
    cycle = max(4, round(period / spread.dt))
    samples = np.rint((times - spread.start) / spread.dt)
    before, after = (windows(spread.samples, samples + shift, cycle) for shift in (-cycle - 1, 0))
    return divide(np.diff(before).var(axis=1) / 2, after.var(axis=1))


def _scatter(spread: Spread, arrival: Arrival, cycles: float) -> float:
    """The standard deviation, in seconds, of each trace's lag behind the beam of the others."""
    length = max(4, round((cycles + 0.2) * arrival.period / spread.dt))
    traces = _balanced(spread.steered(arrival.times(spread.distances) - arrival.period / 5, length))
    others = (traces.sum(axis=0) - traces) / (len(traces) - 1)
    slopes = np.gradient(others, axis=1)
    slopes -= others * divide(np.sum(slopes * others, axis=1), np.sum(others**2, axis=1))[:, None]
    response = np.mean(np.sum(np.gradient(traces, axis=1) * slopes, axis=1))
    lags = divide(np.sum(traces * slopes, axis=1), response, 1.0)
    return spread.dt * float(np.sqrt(np.sum(lags**2) / max(1, len(lags) - 2)))
