"""Where along a line to analyse velocities, on how many CDPs at once, and in which band."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.traces import Line, join
from seisdeck.engine.kinds.reflection.loading.midpoints import cdp_numbers, folds
from seisdeck.engine.methods.velocity.measuring import Measured, Scanning, measure, narrowest_enough, scanned
from seisdeck.engine.methods.velocity.supergathers import Supergather
from seisdeck.engine.methods.velocity.velocity_band import Band
from seisdeck.engine.stages.velocities.gathers import by_offset

# Enough gathers to follow the velocities along a short line, and few enough to check by eye.
_USUAL_ANALYSES = 20
# CDPs between analyses on a long line, or the fold if that is more: either is about half a spread.
_LONGEST_STEP = 24
# CDPs in the supergathers that are tried. More than the second, in traces, would add only time.
_WIDTHS, _MOST_TRACES = (1, 3, 5, 9, 15), 600
# The band is chosen before the width, on about this many traces.
_TRACES_FOR_THE_BAND = 60


def analysed_gathers(line: Line, every: int | None, follow: bool) -> Array:
    """The numbers of the gathers to analyse. To `follow` a long line takes more than the usual count."""
    if every:
        return np.arange(0, len(line), every)
    full = _full(line)
    step = -(-len(full) // _USUAL_ANALYSES)
    return full[:: min(step, max(_LONGEST_STEP, _usual_fold(line))) if follow else step]


def supergather(line: Line, number: int, width: int) -> Supergather:
    """The `width` CDPs about gather `number`. A gap in the CDP numbers is not crossed."""
    cdps = cdp_numbers(line)
    near = np.arange(max(0, number - width), min(len(line), number + width + 1))
    steps = cdps[near] - cdps[number]
    near = near[(steps >= -((width - 1) // 2)) & (steps <= width // 2)] if width > 1 else np.array([number])
    gather = join([line[at] for at in near.tolist()]) if line.is_small else line.batch(near.tolist())
    alone = np.arange(len(gather))
    stations = [gather.headers.get(name, alone) for name in ("source_x", "receiver_x")]
    stations = [one if np.ptp(one) > 0 else alone for one in stations]
    steps = np.repeat(cdps[near] - cdps[number], [len(line.groups[at]) for at in near.tolist()])
    return Supergather(by_offset(gather), steps, np.array(stations, float))


def neighbour_step(line: Line, width: int) -> int:
    """The least CDPs between analyses that check each other.

    They must share no traces. Supergathers are set further apart where the line has room, since those
    that share most of their stations share their static errors too.
    """
    return 1 if width == 1 else max(width, min(_usual_fold(line), len(line) // 8))


def gather_for_the_band(line: Line, width: int) -> Supergather:
    """The fullest gather; with a `width` other than 1, a supergather from the middle of the line."""
    if width == 1:
        return supergather(line, int(folds(line).argmax()), 1)
    full, enough = _full(line), min(_WIDTHS[-1], -(-_TRACES_FOR_THE_BAND // _usual_fold(line)))
    return supergather(line, int(full[len(full) // 2]), width or enough)


def chosen_width(line: Line, band: Band, scanning: Scanning) -> int:
    """The fewest CDPs that give precise velocities, tried a third and two thirds along the line."""
    full = _full(line)
    places = sorted({int(full[len(full) // 3]), int(full[2 * len(full) // 3])})
    most = max(1, min(len(line), _MOST_TRACES // _usual_fold(line)))
    widths = [width for width in _WIDTHS if width <= most]
    if len(widths) == 1:
        return 1
    return narrowest_enough(
        widths,
        lambda width: [kept(_measured, supergather(line, at, width), band, scanning) for at in places],
        _usual_fold(line),
    )


def _measured(gather: Supergather, band: Band, scanning: Scanning) -> Measured:
    gather = band.applied(gather)
    return measure(gather, *scanned(gather, scanning), scanning)


def _usual_fold(line: Line) -> int:
    return int(np.percentile(folds(line), 90))


def _full(line: Line) -> Array:
    return np.flatnonzero(folds(line) >= 0.6 * np.percentile(folds(line), 90))
