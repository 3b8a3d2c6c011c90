"""Automatic stacking velocities: the likeliest chain of semblance peaks.

Semblance alone is fooled by low fold, direct waves and multiples. So a peak needs enough traces and
must stand above chance, and each step of the chain must give a plausible Dix interval velocity.
"""

from collections.abc import Callable

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak
from seisdeck.engine.methods.signal.amplitude import agc
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.semblance import VelocityScan, scan_velocities
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks

# Some hyperbola passes through any two traces, so it takes three to show a reflection.
FEWEST_TRACES = 3
# The gain window, in dominant periods: long enough that an event still stands above its surroundings.
LEVELLING_PERIODS = 12
# The chain compares every pair of peaks, so only this many of the best are kept.
_MOST_PEAKS = 250
# In deviations above the background. Noise does not reach the second.
_POSSIBLE, _CERTAIN = 2.5, 7.0
# Short of certainty, this many of the best peaks must beat those of scrambled traces by this factor.
_COMPARED, _BETTER_THAN_CHANCE = 6, 1.35
# A lone reflection cannot do that, and must beat their best by this factor instead.
_FAR_BETTER = 2.0
# Picks closer than this share of their time would give wild interval velocities.
_CLOSEST = 0.08
_SLOWEST_INTERVAL, _FASTEST_INTERVAL = 0.8, 2.3  # as multiples of the RMS velocity
# A likely multiple or side lobe keeps this share of its weight. Later bounces would match any time.
_DOUBTFUL_WEIGHT, _MOST_BOUNCES = 0.05, 8
# A peak needs this much semblance above chance, and a pick this share of the best peak's weight.
_LEAST_SEMBLANCE, _PRICE_OF_A_PICK = 0.07, 0.08
# For spreads up to each length in metres: (slowest, fastest, step) in metres per second.
_SCANS = {300.0: (140.0, 3500.0, 10.0), 750.0: (800.0, 7000.0, 20.0), np.inf: (1300.0, 7000.0, 20.0)}


def usual_scan(longest_offset: float, metre: float) -> tuple[float, float, float]:
    """The slowest and fastest velocity worth scanning for such a spread, and a step.

    `metre` is one metre in the unit of `longest_offset`, and the velocities are in that unit per second.
    The ranges are our own: soil for a short spread, and rock for a long one.
    """
    chosen = next(scan for length, scan in _SCANS.items() if not longest_offset >= length * metre)
    low, high, step = (float(f"{value * metre:.2g}") for value in chosen)
    return low, high, step


def scan_gather(
    traces: OffsetTraces, velocities: Array, period: float, window: float, stretch: float
) -> VelocityScan:
    """The scan of a gather whose traces are levelled first, so that no loud one outvotes the rest.

    `period`, the data's dominant one, and the semblance `window` are in seconds. The rest is as for
    `scan_velocities`.
    """
    levelled = agc(traces.samples, round(LEVELLING_PERIODS * period / traces.dt) | 1, traces.live)
    length = int(np.clip(round(window / traces.dt), 1, traces.samples.shape[1]))
    return scan_velocities(
        levelled, traces.offsets, velocities, traces.dt, traces.start, length, stretch, traces.live
    )


def _scrambled(traces: OffsetTraces) -> OffsetTraces:
    """The traces each rolled by a random time: the same noise and spectrum, with no reflections."""
    shifts = np.random.default_rng(0).integers(traces.samples.shape[1], size=len(traces.samples))
    levelled = agc(traces.samples, traces.samples.shape[1] // 10 | 1, traces.live)
    return traces.with_samples(
        np.array([np.roll(trace, shift) for trace, shift in zip(levelled, shifts, strict=True)])
    )


def pick_velocities(
    scan: VelocityScan,
    traces: OffsetTraces,
    velocities: Array,
    period: float,
    window: float,
    stretch: float,
    is_noise: Callable[[float, float], bool] = lambda t0, velocity: False,
) -> VelocityPicks:
    """The picks in a `scan_gather` of these arguments. `period` is the data's dominant one, in seconds.

    Times are two-way seconds, and velocities are in the unit of the trials. The method is our own.
    If no peak is beyond doubt, nothing is picked unless the best clearly beat those of scrambled traces.
    A peak for which `is_noise(t0, velocity)` gives way to the next best chain.
    """
    times, longest = traces.times, float(np.max(np.abs(traces.offsets)))
    cycle = max(2, round(period / traces.dt))
    rows, columns, weights = _peaks(scan, cycle)
    surprises = _surprises(scan, rows, columns)
    real = surprises > _POSSIBLE
    if real.any() and surprises.max() < _CERTAIN:
        chance = scan_gather(_scrambled(traces), velocities, period, window, stretch)
        own, luck = (np.sort(_evidence(one, *_peaks(one, cycle)[:2]))[-_COMPARED:] for one in (scan, chance))
        real &= own.sum() > _BETTER_THAN_CHANCE * luck.sum() or own[-1] > _FAR_BETTER * luck.max(initial=0)
    rows, columns, weights = rows[real], columns[real], weights[real]
    rows, columns = _centred(scan, rows, columns, cycle)
    order = np.argsort(columns, kind="stable")
    rows, columns, weights = rows[order], columns[order], weights[order]
    found = np.array(
        [refine_peak(scan.semblance[:, column], row) for row, column in zip(rows, columns, strict=True)]
    )
    t0, speeds = times[columns], np.interp(found, np.arange(len(velocities)), velocities)
    doubtful = _look_like_multiples(t0, speeds, weights, period)
    doubtful |= _side_lobes(t0, speeds, weights, period, longest)
    cover = scan.fold[rows, columns] / max(1, scan.fold.max())
    weights = weights * np.where(doubtful, _DOUBTFUL_WEIGHT, 1)
    left, judged = np.arange(len(t0)), set[int]()
    while True:
        chain = left[_best_chain(t0[left], speeds[left], weights[left], cover[left], period)]
        noise = [at for at in chain.tolist() if at not in judged and is_noise(t0[at], speeds[at])]
        if not noise:
            return VelocityPicks(t0[chain], speeds[chain], scan.semblance[rows, columns][chain])
        left, judged = np.setdiff1d(left, noise), judged | set(chain.tolist())


def surprises_of(picks: VelocityPicks, scan: VelocityScan, times: Array, velocities: Array) -> Array:
    """How many deviations each pick stands above the background of its scan, whose axes are given."""
    rows = np.rint(np.interp(picks.velocities, velocities, np.arange(len(velocities)))).astype(int)
    return _surprises(scan, rows, np.searchsorted(times, picks.times))


def _peaks(scan: VelocityScan, cycle: int) -> tuple[Array, Array, Array]:
    """Rows, columns and weights of the peaks that stand above chance, in order of time."""
    fold, most = scan.fold, float(scan.fold.max())
    enough = (fold >= max(FEWEST_TRACES, 0.15 * most)) & (scan.power > 1e-6 * scan.power.max())
    # Unrelated traces give a semblance of 1/fold.
    excess = np.where(enough, (scan.semblance * fold - 1) / np.maximum(fold - 1, 1), np.float32(0))
    inner = excess[1:-1]
    rows, columns = np.nonzero(
        (inner > _LEAST_SEMBLANCE)
        & (inner > excess[:-2])
        & (inner >= excess[2:])
        & (scan.semblance[1:-1] * fold[1:-1] > np.minimum(3.2, 0.8 * fold[1:-1]))
    )
    rows, values = rows + 1, inner[rows, columns]
    # Semblance is as high on a wavelet's tail as on its body, so power places the pick in time.
    nearby = scan.power[
        rows[:, None],
        np.clip(columns[:, None] + np.arange(-cycle, cycle + 1, 1 + cycle // 8), 0, fold.shape[1] - 1),
    ]
    scores = (
        values
        * np.minimum(1, scan.power[rows, columns] / nearby.max(axis=1))
        * (fold[rows, columns] / (most or 1)) ** 0.25
    )
    free = np.ones(fold.shape, bool)
    kept: list[int] = []
    reach = max(2, fold.shape[0] // 40)
    for at in np.argsort(-scores)[: 40 * _MOST_PEAKS].tolist():
        row, column = rows[at], columns[at]
        if len(kept) == _MOST_PEAKS or scores[at] < 0.1 * scores[kept[0] if kept else at]:
            break
        if free[row, column] and scores[at] > 0:
            free[max(0, row - reach) : row + reach + 1, max(0, column - cycle) : column + cycle + 1] = False
            kept.append(at)
    kept.sort(key=lambda at: columns[at])
    return rows[kept], columns[kept], scores[kept]


def _centred(scan: VelocityScan, rows: Array, columns: Array, cycle: int) -> tuple[Array, Array]:
    """Peaks moved from a side lobe to the middle of their event, and to the best velocity there."""
    near = np.clip(columns[:, None] + np.arange(-cycle, cycle + 1), 0, scan.fold.shape[1] - 1)
    strengths = (scan.power * scan.semblance)[rows[:, None], near].astype(float) ** 3
    columns = np.rint(divide(np.sum(strengths * near, axis=1), strengths.sum(axis=1))).astype(int)
    for _ in range(3):
        climb = np.clip(rows[:, None] + [0, -1, 1], 1, len(scan.fold) - 2)
        rows = climb[np.arange(len(rows)), scan.semblance[climb, columns[:, None]].argmax(axis=1)]
    return rows, columns


def _evidence(scan: VelocityScan, rows: Array | slice, columns: Array | slice) -> Array:
    """-ln(1 - semblance)·(fold - 1), which for noise is about chi-squared at any fold."""
    return -np.log1p(-np.minimum(scan.semblance[rows, columns], 0.9999)) * (scan.fold[rows, columns] - 1)


def _surprises(scan: VelocityScan, rows: Array, columns: Array) -> Array:
    """How many deviations each peak stands above the scan's background. The cube root makes that normal."""
    some = slice(None, None, 3), slice(None, None, 5)
    background = np.cbrt(_evidence(scan, *some)[scan.fold[some] >= FEWEST_TRACES])
    low, middle = np.percentile(background, [16, 50]) if len(background) else (0.0, 1.0)
    return (np.cbrt(_evidence(scan, rows, columns)) - middle) / np.clip(middle - low, 0.1, 0.35)


def _look_like_multiples(times: Array, velocities: Array, weights: Array, period: float) -> Array:
    """Peaks one bounce after a strong peak of the same velocity, the bounces counting from time 0."""
    bounces = times[:, None] - times
    orders = np.rint(times / np.maximum(bounces, period))
    repeats = (
        (bounces > 4 * period)
        & (orders >= 1)
        & (np.abs(times - orders * bounces) < period * (1 + orders / 2))
    )
    alike = (np.abs(velocities[:, None] / velocities - 1) < 0.015) & (weights > 0.5 * weights[:, None])
    return np.any(repeats & (orders <= _MOST_BOUNCES) & alike, axis=1)


def _side_lobes(times: Array, velocities: Array, weights: Array, period: float, longest: float) -> Array:
    """Peaks that stay within a cycle or two of a much stronger one, from the near trace to the far."""
    reach = np.minimum(longest, velocities * times)
    apart = np.hypot(times, reach / velocities)[:, None] - np.hypot(times, reach[:, None] / velocities)
    close = (np.abs(times[:, None] - times) < 2.5 * period) & (np.abs(apart) < 2.5 * period)
    return np.any(close & (weights > 2.5 * weights[:, None]), axis=1)


def _best_chain(times: Array, velocities: Array, weights: Array, cover: Array, period: float) -> list[int]:
    """`cover` is the share of the gather's traces that each peak rests on."""
    gaps = times[:, None] - times
    moments = velocities**2 * times
    ratios = (
        np.sqrt(np.maximum((moments[:, None] - moments) / np.where(gaps > 0, gaps, np.inf), 0)) / velocities
    )
    allowed = (
        (gaps >= np.maximum(1.5 * period, _CLOSEST * times))
        & (ratios >= _SLOWEST_INTERVAL)
        & (ratios <= _FASTEST_INTERVAL)
    )
    # Rock mostly gets faster with depth, and not abruptly.
    scale = float(weights.max(initial=0))
    unlikely = 2 * np.maximum(1 - ratios, 0) + 0.5 * np.maximum(ratios - 1.4, 0)
    # Ground roll lines up across the few near traces that escape the mute, and reads as too slow.
    unlikely += 3 * (1 - cover) ** 2 * np.maximum(ratios - 1.25, 0)
    costs = np.where(allowed, scale * unlikely, np.inf)
    totals, origins = np.zeros(len(times)), np.full(len(times), -1)
    for at in range(len(times)):
        options = totals - costs[at]
        origins[at] = options.argmax() if options.max() > 0 else -1
        totals[at] = weights[at] - _PRICE_OF_A_PICK * scale + max(0.0, options.max())
    chain = [int(totals.argmax())] if len(times) else []
    while chain and origins[chain[-1]] >= 0:
        chain.append(int(origins[chain[-1]]))
    return chain[::-1]
