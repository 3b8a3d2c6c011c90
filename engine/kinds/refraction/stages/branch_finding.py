"""Every branch of a line: from picks where there are any, refined or found by beam steering."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.jobs import checkpoint, report_progress
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.refraction.stages.layer_count import choose_count
from seisdeck.engine.methods.near_surface.beam import Spread, noise_shares, steer
from seisdeck.engine.methods.near_surface.beam_search import search_arrivals
from seisdeck.engine.methods.near_surface.labelling import Found, direct_flags, label, layer_counts
from seisdeck.engine.methods.near_surface.layered_model import (
    FEWEST_SHOTS_FOR_TIME_TERMS,
)
from seisdeck.engine.methods.near_surface.pick_noise import Observed, observed
from seisdeck.engine.methods.near_surface.segments import (
    BLENDING,
    FEWEST_TRACES,
    MOST_BRANCHES,
    Split,
    clear_of,
    fit_line,
    split_times,
)
from seisdeck.engine.methods.near_surface.travel_times import Arrival, Branch, Side
from seisdeck.engine.stages.picking.model import AUTOMATIC, Picks

_FEWEST_FOR_A_BEAM = 4
_LEAST_COHERENCE, _SIGNIFICANT = 0.4, 2.5
# Where even the best traces are this noisy, the search does better than the picks.
_NOISY = 0.06
# No ground makes one side of a shot this much quieter than the other.
_SILENT = 0.005


@dataclass(frozen=True)
class Hints:
    """What the user has said. `starts` are the (file, channel) at which a new branch begins."""

    slowness_range: tuple[float, float] = (-np.inf, np.inf)
    search_range: tuple[float, float] = (0.0, 0.0)
    distance_range: tuple[float, float] = (0.0, np.inf)
    crossovers: Sequence[float] = ()
    starts: Collection[tuple[str, int | None]] = ()
    count: int | None = None


def find_branches(
    picks: Picks, line: Line | None, hints: Hints, units: Units
) -> tuple[list[Branch], list[Finding]]:
    """With no `line`, branches are lines through the picks."""
    findings: list[Finding] = []
    found: Found = []
    for side in (usable for side in picks.sides if len((usable := _usable(side, picks, line, hints)).rows)):
        checkpoint()
        report_progress("finding branches", side.shot, len(picks.shots))
        arrivals, steepens = _divide(side, picks, line, hints, MOST_BRANCHES, False)
        place = picks.place(side.rows[0])
        if arrivals:
            found = [*found, (side, arrivals)]
        elif line and _unplugged(side, line):
            findings.append(
                Finding(
                    "warning",
                    f"{picks.labels[side.shot]}, {side.name} side: the channels are almost silent",
                    "They are left out. Check that their geophones and cable are connected.",
                    place,
                    "shot sides are almost silent",
                )
            )
        elif len(side.rows) > 2:
            advice = "Check the geometry, or stack more shots."
            findings.append(
                Finding(
                    "warning",
                    f"{picks.labels[side.shot]}, {side.name} side: no coherent arrival",
                    advice,
                    place,
                    "shot sides have no coherent arrival",
                )
            )
        if steepens:
            message = f"{picks.labels[side.shot]}, {side.name} side: times steepen or skip with distance"
            advice = "That means a velocity inversion, a step in the refractor, or picks on a later phase."
            findings.append(Finding("warning", message, advice, place))
    if not found:
        return [], findings
    fewest, most = layer_counts(found)
    count = most
    if hints.count or hints.crossovers or hints.starts:
        count = most = hints.count or max(
            len(arrivals) + (not flag) for (_, arrivals), flag in zip(found, direct_flags(found), strict=True)
        )
    elif seen := _held(found, picks):
        many = len({side.source_x for side, _ in found}) >= FEWEST_SHOTS_FOR_TIME_TERMS

        def branches_for(count: int) -> list[Branch]:
            return label(_limited(found, count, picks, line, hints, count > most), count)

        # Many shots together can show a layer that few of them show alone.
        counts = range(fewest, (MOST_BRANCHES if many and most > 1 else most) + 1)
        count, remarks = choose_count(branches_for, counts, picks, seen, units)
        findings += remarks
    found = _limited(found, count, picks, line, hints, bool(hints.count) or count > most)
    if line:
        found = [
            (side, [_steered(side, one, arrivals, picks, line, hints) for one in arrivals])
            for side, arrivals in found
        ]
    return label(found, count), findings


def _held(found: Found, picks: Picks) -> Observed | None:
    """The picks of the sides that were divided by their picks."""
    held = np.zeros(len(picks.times), bool)
    for side, arrivals in found:
        held[side.rows] = arrivals[0].method != "search"
    # Where the search did most of the work, the few picks say little of the layers.
    if 2 * held.sum() < sum(len(side.rows) for side, _ in found):
        return None
    return observed(replace(picks, times=np.where(held, picks.times, np.nan)))


def _limited(found: Found, count: int, picks: Picks, line: Line | None, hints: Hints, exactly: bool) -> Found:
    """The sides divided again where they show more layers than `count`, or with `exactly`, fewer."""
    limited = []
    for (side, arrivals), flag in zip(found, direct_flags(found), strict=True):
        wanted = max(1, count - (not flag))
        again = len(arrivals) > wanted or (exactly and flag and len(arrivals) < wanted)
        limited.append(
            (
                side,
                (_divide(side, picks, line, hints, wanted, exactly)[0] if again else ()) or arrivals,
            )
        )
    return limited


def spread_of(side: Side, line: Line) -> Spread:
    gather = line[side.shot]
    return Spread(
        gather.samples[side.rows - line.groups[side.shot][0]], side.distances, gather.dt, gather.start
    )


def _usable(side: Side, picks: Picks, line: Line | None, hints: Hints) -> Side:
    """The side without dead traces, and within the distances asked for."""
    alive = np.ptp(spread_of(side, line).samples, axis=1) > 0 if line else np.isfinite(picks.times[side.rows])
    wanted = alive & (side.distances >= hints.distance_range[0]) & (side.distances <= hints.distance_range[1])
    return replace(side, rows=side.rows[wanted], distances=side.distances[wanted])


def _divide(
    side: Side, picks: Picks, line: Line | None, hints: Hints, most: int, exactly: bool
) -> tuple[Sequence[Arrival], bool]:
    times, errors = picks.times[side.rows], picks.errors[side.rows]
    marked = [at for at, row in enumerate(side.rows) if (picks.file[row], picks.channel[row]) in hints.starts]
    given = marked or np.searchsorted(side.distances, hints.crossovers).tolist()
    edges = sorted({0, *given, len(times)}) if given else []
    picked = np.isfinite(times)
    if line and picked.sum() < min(len(times), 3):
        return [] if _unplugged(side, line) else _search(side, line, hints, edges), False
    if line and (picks.origins[side.rows] == AUTOMATIC).all():
        shares = noise_shares(spread_of(side, line).take(picked), times[picked], picks.periods[side.shot])
        if np.percentile(shares, 25) > _NOISY and (found := _search(side, line, hints, edges)):
            return found, False
    known = errors[np.isfinite(errors)]
    floor = max(
        0.5 * float(np.median(known)) if len(known) else 0.0, 1e-3 * float(np.nanmax(np.abs(times))), 1e-9
    )
    if edges:
        runs = [(first, last) for first, last in pairwise(edges) if picked[first:last].sum() > (first > 0)]
        split = Split(
            [fit_line(side.distances, times, first, last, floor) for first, last in runs], 0.0, False
        )
    else:
        split = split_times(side.distances, times, floor, most, exactly) or Split([], 0.0, False)
    arrivals = [replace(one, period=picks.periods[side.shot]) for one in split.arrivals]
    return [_refitted(one, arrivals, side.distances, times, floor) for one in arrivals], split.steepens


def _refitted(
    arrival: Arrival, arrivals: Sequence[Arrival], distances: Array, times: Array, floor: float
) -> Arrival:
    """The line without the picks next to a crossover, where two arrivals blend into one onset."""
    times = np.where(clear_of(arrival, arrivals, distances, BLENDING), times, np.nan)
    if np.isfinite(times[arrival.first : arrival.last]).sum() < FEWEST_TRACES:
        return arrival
    line = fit_line(distances, times, arrival.first, arrival.last, floor, arrival.intercept_error == 0)
    return replace(line, period=arrival.period)


def _unplugged(side: Side, line: Line) -> bool:
    """Whether a side is far quieter than the shot's other side at like distances.

    Then it is not noise that hides its arrivals. Open channels hold only electrical pick-up, which lines up.
    """
    gather, own = line[side.shot], side.rows - line.groups[side.shot][0]
    offsets, levels = gather.headers["offset"], gather.samples.std(axis=1)
    others = np.flatnonzero(offsets * offsets[own[-1]] < 0)
    if len(others) == 0:
        return False
    alike = others[np.abs(np.abs(offsets[others]) - np.abs(offsets[own, None])).argmin(axis=1)]
    return bool(np.median(levels[own]) < _SILENT * np.median(levels[alike]))


def _search(side: Side, line: Line, hints: Hints, edges: Sequence[int]) -> list[Arrival]:
    def search() -> list[Arrival]:
        spread = spread_of(side, line)
        if not edges:
            return kept(search_arrivals, spread, hints.search_range)
        return [
            replace(one, first=first + one.first, last=first + one.last)
            for first, last in pairwise(edges)
            for one in search_arrivals(spread.take(slice(first, last)), hints.search_range, most=1)
        ]

    return line.remember(("search", side.rows.tobytes(), hints.search_range, tuple(edges)), search)


def _steered(
    side: Side, arrival: Arrival, arrivals: Sequence[Arrival], picks: Picks, line: Line, hints: Hints
) -> Arrival:
    """A line through automatic picks, refined on the waveforms. The user's own picks are left to stand."""
    members = np.arange(arrival.first, arrival.last)
    if arrival.method == "search" or (picks.origins[side.rows[members]] != AUTOMATIC).any():
        return arrival
    clear = members[clear_of(arrival, arrivals, side.distances[members], 0.6)]
    if (
        len(clear) < _FEWEST_FOR_A_BEAM
        or np.ptp(side.distances[clear]) == 0
        or not np.isfinite(arrival.period)
    ):
        return arrival
    key = "steer", side.rows[clear].tobytes(), arrival.slowness, arrival.intercept, hints.slowness_range
    steered = line.remember(
        key, lambda: steer(spread_of(side, line).take(clear), arrival, hints.slowness_range)
    )
    # Few traces, or a wavelet that changes along the spread, can leave the picks the better measure.
    misses = [
        np.nanstd(picks.times[side.rows[members]] - one.times(side.distances[members]))
        for one in (arrival, steered)
    ]
    worse = steered.coherence < _LEAST_COHERENCE or misses[1] > 2 * misses[0] + arrival.period / 3000
    # Absorption broadens the wavelet with distance: its peaks, which the beam follows, lag its onsets.
    apart = abs(steered.slowness - arrival.slowness) > _SIGNIFICANT * np.hypot(
        steered.slowness_error, arrival.slowness_error
    )
    if apart and not worse:
        times = arrival.times(side.distances[clear])
        worse = bool(noise_shares(spread_of(side, line).take(clear), times, arrival.period).max() < _NOISY)
    return arrival if worse else replace(steered, first=arrival.first, last=arrival.last)
