"""Surface-consistent delays from the first breaks of a long line.

t = source delay + receiver delay + curve(distance) + the path's share of lateral slowness changes.
This is the time-term method (Scheidegger and Willmore, Geophysics 22, 1957), with a delay of its own for
every station, and a free curve in place of one velocity, so that deeper refractors and gradients do no harm.
Times are seconds; lengths are in any one unit.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, robust_deviation
from seisdeck.engine.core.jobs import checkpoint

# The curve may bend at these quantiles of the distances. The part before the first gives the velocity.
_BENDS = (0.35, 0.55, 0.78)
# The refractor's slowness is expected to change by this share from one spread length to the next.
_LATERAL_CHANGE = 0.06
# Enough for the weights to settle, as their scale falls from the statics' size to the picks' noise.
_PASSES = 8
# In deviations: a pick this far from the model counts half.
_HALF_WEIGHT = 2.5
# Seconds. No first break is better than this, and it keeps noise-free picks solvable.
_FINEST = 1e-4


@dataclass(frozen=True)
class StationDelays:
    """A delay for each source and receiver, and the first refractor's `slowness` in seconds per length.

    `predicted` are the model's times for the picks, and `scatter` their robust deviation from it.
    """

    sources: Array
    receivers: Array
    slowness: float
    predicted: Array
    scatter: float


def solve_station_delays(
    source_x: Array,
    receiver_x: Array,
    sources: Array,
    receivers: Array,
    distances: Array,
    times: Array,
    leads: Array,
) -> StationDelays:
    """Fit head-wave `times`, each from `source_x[sources]` to `receiver_x[receivers]` over its distance.

    `receiver_x` increases. A source is expected to be `leads` seconds ahead of a geophone at its place, as a
    buried one is. That settles how a delay is shared between the two ends. A station with few picks leans
    on its neighbours, and one with none is interpolated.
    """
    from scipy import sparse
    from scipy.sparse.linalg import splu

    reach, rows, ones = float(distances.max()), np.arange(len(times)), np.ones(len(times))
    bends = np.r_[0, np.unique(np.quantile(distances, _BENDS))]
    curve = np.maximum(distances[:, None] - bends, 0) / reach
    cells = _cell_shares(source_x[sources], receiver_x[receivers], distances / reach, reach)
    blocks = [
        sparse.csr_array((ones, (rows, sources)), (len(times), len(source_x))),
        sparse.csr_array((ones, (rows, receivers)), (len(times), len(receiver_x))),
        sparse.csr_array(curve),
        cells,
    ]
    design, ends = sparse.hstack(blocks, format="csr"), np.cumsum([block.shape[1] for block in blocks])
    unknown = sparse.csr_array(sparse.identity(ends[-1]))
    of_sources, of_receivers, _, of_cells = map(unknown.__getitem__, map(slice, [0, *ends], ends))
    steps = of_receivers[1:] - of_receivers[:-1]
    ties = of_sources - _interpolation(source_x, receiver_x) @ of_receivers
    changes: Any = sparse.vstack([of_cells[1:] - of_cells[:-1], of_cells / 10])

    residuals = times - np.polyval(np.polyfit(distances / reach, times, 2), distances / reach)
    residuals -= np.median(residuals)
    scatter = rough = loose = max(robust_deviation(residuals), _FINEST)
    lateral = _LATERAL_CHANGE * max(float(np.ptp(times)), _FINEST)
    for _ in range(_PASSES):
        checkpoint()
        weights = 1 / (1 + (residuals / (_HALF_WEIGHT * scatter)) ** 2) ** 2 / scatter**2
        weighted = design.T @ sparse.diags(weights)
        normal = weighted @ design + steps.T @ steps / rough**2 + ties.T @ ties / loose**2
        normal = normal + changes.T @ changes / lateral**2 + 1e-6 * unknown
        pull = weighted @ times - ties.T @ leads / loose**2
        solution = splu(sparse.csc_array(normal), "MMD_AT_PLUS_A", 0.0).solve(pull)
        residuals = times - design @ solution
        scatter = max(robust_deviation(residuals), scatter / 2, _FINEST)
        rough = max(_rms(steps @ solution), scatter)
        loose = max(_rms(ties @ solution + leads), scatter)
    source_delays, receiver_delays, bent, _ = np.split(solution, ends[:-1])
    return StationDelays(
        source_delays, receiver_delays, float(bent[0]) / reach, times - residuals, robust_deviation(residuals)
    )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else 0.0


def _cell_shares(starts: Array, stops: Array, lengths: Array, width: float) -> Any:
    """Each path's length in each cell of this width. No path is longer, so it meets two at most."""
    from scipy import sparse

    origin = min(starts.min(), stops.min())
    left, right = (np.minimum(starts, stops) - origin) / width, (np.maximum(starts, stops) - origin) / width
    first, rows = np.floor(left).astype(int), np.arange(len(starts))
    beyond = np.clip((right - first - 1) / np.maximum(right - left, 1e-9), 0, 1)
    values = np.r_[lengths * (1 - beyond), lengths * beyond]
    return sparse.csr_array((values, (np.r_[rows, rows], np.r_[first, first + 1])))


def _interpolation(wanted: Array, known: Array) -> Any:
    """The matrix that interpolates linearly from increasing `known` positions, of which there are several."""
    from scipy import sparse

    at, rows = np.interp(wanted, known, np.arange(len(known))), np.arange(len(wanted))
    below = np.minimum(at.astype(int), len(known) - 2)
    values = np.r_[1 - (at - below), at - below]
    places = np.r_[rows, rows], np.r_[below, below + 1]
    return sparse.csr_array((values, places), (len(wanted), len(known)))
