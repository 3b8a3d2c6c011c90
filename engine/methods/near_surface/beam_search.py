"""Finding arrivals where no single trace can be picked.

Beams are formed for every intercept, slowness, band and run of traces. Each is weighed by its
likeness to a wavelet that starts abruptly and dies away, and is believed only if noise alone would
seldom give so strong a beam anywhere in that search.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.methods.near_surface.beam import Spread
from seisdeck.engine.methods.near_surface.segments import FEWEST_TRACES
from seisdeck.engine.methods.near_surface.travel_times import Arrival
from seisdeck.engine.methods.signal.interference import without_hum
from seisdeck.engine.methods.signal.spectra import fast_length

_BAND_STEP, _STEPS_PER_PERIOD, _DECAY_PERIODS = 1.2, 12, 1.5
_MOST_SLOWNESSES, _MOST_INTERCEPTS, _MOST_BLOCKS, _MOST_EVENTS = 700, 300, 4, 6
# Log odds over noise. White noise passes this in about one record in five hundred.
_BELIEVED = 3.2
_STRONG = 8.0
# In periods: a beam with less moveout than the first cannot be told from electrical pick-up. One
# that comes the second before the shot is no arrival either.
_LEVEL, _EARLIEST = 0.1, 0.25
# Cross-talk starts within the first, in seconds from the shot, and may ring for the second, in periods.
_BOUNCE, _RINGING = 0.005, 3.0


def search_arrivals(
    spread: Spread, slowness_range: tuple[float, float], most: int = _MOST_EVENTS
) -> list[Arrival]:
    """The earliest coherent arrivals, nearest first, each with the traces on which it comes first.

    `slowness_range` is in seconds per length; a negative slowness is a refractor shot steeply up-dip. The
    beam is that of Ogah and Onimisi (2008), and the search around it is our own.
    """
    if len(spread.samples) < FEWEST_TRACES or np.ptp(spread.distances) == 0:
        return []
    centred = spread.samples - np.median(spread.samples, axis=1, keepdims=True).astype(float)
    centred = without_hum(centred, spread.dt)[0]
    # Clipping before measuring keeps a strong event from passing for noise.
    ceiling = np.maximum(
        5 * np.median(np.abs(centred), axis=1, keepdims=True),
        1e-3 * np.abs(centred).max(axis=1, keepdims=True),
    )
    spread = replace(
        spread,
        samples=divide(
            centred, np.sqrt(np.mean(np.minimum(np.abs(centred), ceiling) ** 2, axis=1, keepdims=True))
        ),
    )
    times = spread.start + spread.dt * np.arange(centred.shape[1])
    found: list[Arrival] = []
    latest = np.full(len(centred), np.inf)
    for _ in range(most):
        odds, guess = max(
            (_scan(spread, period, slowness_range, latest) for period in _periods(spread)),
            key=lambda pair: pair[0],
            default=(-np.inf, None),
        )
        if guess is None or odds < _BELIEVED:
            break
        arrival, wavelets = _polish(spread, guess, slowness_range)
        onsets = arrival.times(spread.distances)
        rest = spread.samples - wavelets
        if np.ptp(onsets) < _LEVEL * arrival.period or onsets[arrival.first] < -_EARLIEST * arrival.period:
            ringing = (times < onsets.max() + _RINGING * arrival.period) & (onsets.max() < _BOUNCE)
            spread = replace(spread, samples=np.where(ringing, 0, rest))
            continue
        found.append(arrival)
        strong = np.linalg.norm(wavelets, axis=1) > _STRONG
        # A strong event never subtracts cleanly, and what follows it is no first arrival anyway.
        spread = replace(spread, samples=np.where(strong[:, None] & (times >= onsets[:, None]), 0, rest))
        latest = np.minimum(latest, onsets - arrival.period / 8)
    return _first_arrivals(found, spread.distances)


def _periods(spread: Spread) -> Array:
    length = spread.samples.shape[1] * spread.dt
    shortest, longest = max(6 * spread.dt, length / 600), length / 4
    return shortest * _BAND_STEP ** np.arange(
        max(0, int(np.log(longest / shortest) / np.log(_BAND_STEP)) + 1)
    )


def _band_weight(period: float, spread: Spread) -> float:
    """A band's share of the prior. Crews choose rates and lengths that leave the signal mid-range."""
    logs = np.log(_periods(spread))
    weights = np.exp(-0.5 * ((np.append(logs, np.log(period)) - logs.mean()) / (np.ptp(logs) / 4 + 0.1)) ** 2)
    return float(weights[-1] / weights[:-1].sum())


def _wavelet(ages: Array, period: float, decay: float) -> Array:
    ages = np.maximum(ages, 0)
    return np.sin(2 * np.pi * ages / period) * np.exp(-np.minimum((ages / (decay * period)) ** 2, 50))


def _matched(spread: Spread, period: float) -> Array:
    """Each trace's likeness to a wavelet starting at each sample, in standard deviations of its noise."""
    count = spread.samples.shape[1]
    wavelet = _wavelet(
        spread.dt * np.arange(min(count, round(4 * period / spread.dt))), period, _DECAY_PERIODS
    )
    length = fast_length(count + len(wavelet))
    spectrum = (
        np.fft.rfft(spread.samples, length) * np.fft.rfft(wavelet / np.linalg.norm(wavelet), length).conj()
    )
    scores = np.fft.irfft(spectrum, length)[:, :count]
    level = 1.4826 * np.median(np.abs(scores[scores != 0])) if scores.any() else 1.0
    # Few cycles fit a record, so this band's level is trusted only where it is clearly not white.
    doubt = 1 + 2.5 / np.sqrt(2 * scores.size * spread.dt / period)
    return scores / (1.0 if level < doubt else level * min(doubt, level / doubt))


def _scan(
    spread: Spread, period: float, slowness_range: tuple[float, float], latest: Array
) -> tuple[float, Arrival | None]:
    """The best line in one band, with the log of its odds against noise."""
    checkpoint()
    distances, stride = spread.distances, max(1, round(period / spread.dt / _STEPS_PER_PERIOD))
    step, scores = stride * spread.dt, _matched(spread, period)[:, ::stride]
    scores[spread.start + step * np.arange(scores.shape[1]) > latest[:, None]] = 0
    length = spread.start + step * scores.shape[1]
    slowest = (
        min(slowness_range[1], length / distances[FEWEST_TRACES - 1])
        if distances[FEWEST_TRACES - 1]
        else slowness_range[1]
    )
    slownesses = np.arange(slowness_range[0], slowest + 1e-15, step / np.ptp(distances))[:_MOST_SLOWNESSES]
    intercepts = step * np.arange(-round(_EARLIEST * _STEPS_PER_PERIOD), min(_MOST_INTERCEPTS, length / step))
    if len(slownesses) == 0 or len(intercepts) == 0:
        return -np.inf, None
    rows = sliding_window_view(
        np.pad(scores.astype(np.float32), ((0, 0), (len(intercepts),) * 2)), len(intercepts), axis=1
    )
    starts = np.rint((intercepts[0] + distances[:, None] * slownesses - spread.start) / step).astype(
        int
    ) + len(intercepts)
    starts = np.clip(starts, 0, rows.shape[1] - 1)
    edges = (
        np.linspace(0, len(distances), 1 + min(_MOST_BLOCKS, len(distances) // FEWEST_TRACES))
        .round()
        .astype(int)
    )
    sums, total = {0: np.zeros((len(slownesses), len(intercepts)), np.float32)}, np.float32(0)
    for row in range(len(distances)):
        total = total + rows[row][starts[row]]
        if row + 1 in edges:
            sums[row + 1] = total
    # Early and fast lines are the likelier ones, on a logarithmic scale.
    weights = [1 / (np.abs(slownesses) + slowness_range[1] / 15), 1 / (np.abs(intercepts) + period / 2)]
    prior = np.log(
        np.outer(*(weight / weight.sum() for weight in weights)) * _band_weight(period, spread)
    ).astype(np.float32)
    best: tuple[float, Arrival | None] = -np.inf, None
    for first, last in combinations(edges.tolist(), 2):
        odds = (sums[last] - sums[first]) ** 2 / np.float32(2 * (last - first)) + prior
        at = np.unravel_index(odds.argmax(), odds.shape)
        # Neighbouring lines that are nearly as good add to the odds.
        near = odds[
            max(0, at[0] - _STEPS_PER_PERIOD) : at[0] + _STEPS_PER_PERIOD,
            max(0, at[1] - 2 * _STEPS_PER_PERIOD) : at[1] + 2 * _STEPS_PER_PERIOD,
        ]
        value = float(odds[at] + np.log(np.exp(near - odds[at]).sum())) - 4.0 * (
            last - first < len(distances)
        )
        if value > best[0]:
            best = (
                value,
                Arrival(first, last, float(slownesses[at[0]]), float(intercepts[at[1]]), 0, 0, period=period),
            )
    return best


def _polish(spread: Spread, guess: Arrival, slowness_range: tuple[float, float]) -> tuple[Arrival, Array]:
    """The least-squares line and wavelet near a guess, and that wavelet on every trace."""
    from scipy.optimize import least_squares

    times, period = spread.start + spread.dt * np.arange(spread.samples.shape[1]), guess.period
    first, last = _extent(spread, guess)
    x = spread.distances[first:last]
    middle, width = float(x.mean()), float(np.ptp(x)) or 1.0
    columns = np.rint((guess.times(x) - 1.5 * period - spread.start) / spread.dt).astype(int)[
        :, None
    ] + np.arange(round(6 * period / spread.dt))
    inside = (columns >= 0) & (columns < len(times))
    columns = np.clip(columns, 0, len(times) - 1)
    data = np.take_along_axis(spread.samples[first:last], columns, axis=1) * inside

    def shape(values: Array, times: Array, distances: Array) -> Array:
        centre, moveout, stretch, decay = values
        onsets = period * (centre + moveout * (distances - middle) / width)
        return _wavelet(times - onsets[:, None], period * stretch, decay)

    def misses(values: Array) -> Array:
        model = shape(values, times[columns], x) * inside
        return (data - model * divide(np.sum(model * data), np.sum(model**2))).ravel()

    centre, moveouts = (
        float(guess.times(middle)) / period,
        np.array(slowness_range) * width / period + [-1e-9, 1e-9],
    )
    bounds = [centre - 1, moveouts[0], 0.6, 0.3], [centre + 1, moveouts[1], 1.6, 4.0]
    moveout = float(np.clip(guess.slowness * width / period, *moveouts))
    # The first swing may be half a cycle either side of the best beam.
    fits = [
        least_squares(
            misses, [centre + skip, moveout, 1.0, _DECAY_PERIODS], bounds=bounds, xtol=1e-4, ftol=1e-6
        )
        for skip in (0, -0.5, 0.5)
    ]
    early = period * (np.array([fit.x[0] - fit.x[1] * middle / width for fit in fits]))
    fit = fits[
        int(
            np.argmin(
                [
                    one.cost + 2.0 * (intercept < -period / 8)
                    for one, intercept in zip(fits, early, strict=True)
                ]
            )
        )
    ]
    jacobian = np.asarray(fit.jac)
    covariance = 2 * fit.cost / max(1, inside.sum() - 5) * np.linalg.pinv(jacobian.T @ jacobian)[:2, :2]
    to_line = period * np.array([[0, 1 / width], [1, -middle / width]])
    (slowness, intercept), errors = to_line @ fit.x[:2], np.sqrt(np.diag(to_line @ covariance @ to_line.T))
    wavelets = shape(fit.x, times, spread.distances)
    wavelets[:first], wavelets[last:] = 0, 0
    wavelets *= divide(np.sum(wavelets * spread.samples), np.sum(wavelets**2))
    coherence = float(divide(np.sum(wavelets**2), np.sum(data**2)))
    return Arrival(
        first, last, slowness, intercept, errors[0], errors[1], "search", coherence, period * fit.x[2]
    ), wavelets


def _extent(spread: Spread, guess: Arrival) -> tuple[int, int]:
    """The run of traces that holds the arrival. An end is trimmed only on good evidence."""
    scores = replace(spread, samples=_matched(spread, guess.period)).steered(
        guess.times(spread.distances), 1
    )[:, 0]
    totals, count = np.concatenate([[0], np.cumsum(scores)]), len(scores)
    runs = [(first, last) for first in range(count) for last in range(first + FEWEST_TRACES, count + 1)]
    return max(
        runs,
        key=lambda run: (
            (totals[run[1]] - totals[run[0]]) ** 2 / (2 * (run[1] - run[0]))
            - 4.0 * ((run[0] > 0) + (run[1] < count))
        ),
    )


def _first_arrivals(found: list[Arrival], distances: Array) -> list[Arrival]:
    if not found:
        return []
    earliest = np.argmin([arrival.times(distances) for arrival in found], axis=0)
    runs = [(number, np.flatnonzero(earliest == number)) for number in dict.fromkeys(earliest.tolist())]
    runs = [
        (number, rows[(rows >= found[number].first) & (rows < found[number].last)]) for number, rows in runs
    ]
    return [
        replace(found[number], first=int(rows[0]), last=int(rows[-1]) + 1)
        for number, rows in runs
        if len(rows)
    ]
