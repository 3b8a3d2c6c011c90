"""The compiled loops that score samples and join them into a curve across the traces."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel

# The most that an arrival is taken to lose against the loudest level before it, and the least ratio scored.
_ECHO, _LEAST_RATIO = 0.5, 1e-3


@kernel
def energy_ratios(
    energy: Array, ahead: int, behind: int, floors: Array, wanted: Array, opening: float
) -> Array:
    """The ratios of `onsets.rise`, at the `wanted` samples."""
    count = energy.shape[1]
    ratios, total, before = np.empty((len(energy), len(wanted))), np.zeros(count + 1), np.empty(count)
    for row in range(len(energy)):
        for at in range(count):
            total[at + 1] = total[at] + energy[row, at]
        # What lies before the record is taken to be as quiet as its quietest stretch.
        quiet, loudest = total[count], 0.0
        for at in range(count):
            first, last = max(at - behind // 2, 0), min(at - behind // 2 + behind, count)
            quiet = min(quiet, (total[last] - total[first]) / (last - first))
        for at in range(count):
            first = max(at - behind, 0)
            missing = min(behind - (at - first), behind / 4)
            level = (total[at] - total[first] + quiet * missing) / (at - first + missing)
            loudest = max(loudest, level)
            if at < behind and count > 2:
                # A record may end far quieter than it starts, and its start is no arrival for that.
                level = max(level, opening * total[max(at, 2)] / max(at, 2))
            before[at] = max(level, _ECHO * loudest) + floors[row]
        for step in range(len(wanted)):
            at = wanted[step]
            after = (total[min(at + ahead, count)] - total[at]) / ahead + floors[row]
            ratios[row, step] = max(after / before[at], _LEAST_RATIO) if before[at] != 0 else 1.0
    return ratios


@kernel
def slid_products(traces: Array, starts: Array, template: Array) -> tuple[Array, Array]:
    """For the window at each start: its mean product with a template of zero mean, and its deviation."""
    length = len(template)
    products, spreads = np.empty((len(traces), len(starts))), np.empty((len(traces), len(starts)))
    for row in range(len(traces)):
        for step in range(len(starts)):
            window, product, total, power = traces[row, starts[step] :], 0.0, 0.0, 0.0
            for at in range(length):
                value = window[at] - window[0]
                product += value * template[at]
                total += value
                power += value * value
            products[row, step] = product / length
            spreads[row, step] = np.sqrt(max(power / length - (total / length) ** 2, 0.0))
    return products, spreads


@kernel
def best_path(
    scores: Array, times: Array, latest: Array, moves: Array, prices: Array, fall: float, slack: float
) -> Array:
    """The step on each trace that makes the sum of the scores, less the prices of the moves, greatest.

    From trace n, a move costs `prices[n, 0]` for each unit that it differs from `moves[n]`, `prices[n, 1]`
    for each that it ends after `latest[n, step]`, and `fall` for each that it falls by more than `slack`.
    All three are convex, so a later step never comes from an earlier origin. The origin of a middle step
    therefore bounds the search on both sides of it, and n steps take n·log(n) trials.
    """
    rows, count = scores.shape
    origins, total, ahead = np.zeros((rows, count), np.int64), scores[0].copy(), np.empty(count)
    widest = 1
    while 2 * widest <= count:
        widest *= 2
    for row in range(1, rows):
        stride, origin, limits = widest, origins[row], latest[row - 1]
        usual, bend, steep = moves[row - 1], prices[row - 1, 0], prices[row - 1, 1]
        while stride:
            for step in range(stride - 1, count, 2 * stride):
                low = origin[step - stride] if step >= stride else 0
                high = origin[step + stride] if step + stride < count else count - 1
                time, best, chosen = times[step], -1e300, low
                for source in range(low, high + 1):
                    move = time - times[source]
                    value = total[source] - bend * abs(move - usual) - fall * max(-move - slack, 0.0)
                    value -= steep * max(time - limits[source], 0.0)
                    if value > best:
                        best, chosen = value, source
                origin[step], ahead[step] = chosen, best + scores[row, step]
            stride //= 2
        total, ahead = ahead, total
    path = np.zeros(rows, np.int64)
    for step in range(count):
        if total[step] > total[path[-1]]:
            path[-1] = step
    for row in range(rows - 1, 0, -1):
        path[row - 1] = origins[row, path[row]]
    return path
