"""The picks of a whole line: automatic, then imported, then manual, each over the last."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.edits import Edits
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.formats.geometry_table import match_traces
from seisdeck.engine.formats.pick_files import PickList
from seisdeck.engine.methods.picking.first_breaks import FirstBreaks, pick_first_breaks
from seisdeck.engine.methods.picking.neighbours import (
    Shot,
    corrected,
    latest_times,
    nearest_shots,
    with_common_geophones,
)
from seisdeck.engine.methods.picking.polarity import reversed_geophones
from seisdeck.engine.stages.picking.model import AUTOMATIC, IMPORTED, MANUAL, Picks
from seisdeck.engine.stages.traces.intake import stray_edit

_SKIPPED = "shots have a weaker arrival ahead of their far picks"


def automatic_picks(line: Line, edits: Edits = ()) -> tuple[Picks, list[Finding]]:
    """Pick every shot through any anchors, then let the shots guide each other. The work is remembered."""
    blank = Picks.none_on(line)
    anchors = edited_times(blank, line, edits, "anchor")[1]

    def pick(number: int, latest: Array | None = None) -> Shot:
        rows = line.groups[number]
        found = _record_picks(line, number, anchors[rows], latest)
        return Shot(blank.source_x[rows[0]], blank.receiver_x[rows], line.headers["offset"][rows], found)

    def pick_again(number: int) -> Shot:
        latest = latest_times(alone[number], nearest_shots(alone, number))
        return alone[number] if latest is None else corrected(alone[number], pick(number, latest), latest)

    alone = list(each(pick, len(line), "picking"))
    shots = list(each(pick_again, len(line), "comparing shots"))
    found = [
        with_common_geophones(shots[number], nearest_shots(shots, number), np.isfinite(anchors[rows]))
        for number, rows in enumerate(line.groups)
    ]
    times, errors, flipped = (
        np.concatenate([getattr(one, name) for one in found]) for name in ("times", "errors", "reversed")
    )
    agreement = np.concatenate([np.broadcast_to(one.agreement, one.times.shape) for one in found])
    flipped = reversed_geophones(blank.receiver_x, agreement, flipped)
    advice = "If it is on every shot, the geophone is wired backwards: press r on it, or add an edit stage."
    findings = [
        Finding(
            "warning",
            f"{place} looks reversed in polarity",
            advice,
            place,
            "traces look reversed in polarity",
        )
        for place in map(blank.place, where(flipped))
    ]
    for label, rows, one in zip(line.labels, line.groups, found, strict=True):
        findings += _pick_up_findings(one, Place(blank.file[rows[0]], label=label))
        findings += _skipped_findings(one, blank, rows, label)
    return replace(
        blank,
        times=times,
        errors=errors,
        periods=[one.period for one in found],
        swings=[one.swing for one in found],
    ), findings


def picked_alone(line: Line, number: int, edits: Edits = ()) -> Picks:
    """The picks of one shot before the others have guided it. `automatic_picks` reuses the work."""
    blank, rows = Picks.none_on(line), line.groups[number]
    found = _record_picks(line, number, edited_times(blank, line, edits, "anchor")[1][rows], None)
    times, errors = blank.times.copy(), blank.errors.copy()
    times[rows], errors[rows] = found.times, found.errors
    periods, swings = [found.period] * len(line), [found.swing] * len(line)
    return replace(blank, times=times, errors=errors, periods=periods, swings=swings)


def _record_picks(line: Line, number: int, anchors: Array, latest: Array | None) -> FirstBreaks:
    def work() -> FirstBreaks:
        # Without its other headers, a record is known again whatever joins or leaves the line.
        gather = line[number]
        return kept(_pick_gather, replace(gather, headers={}), gather.headers["offset"], anchors, latest)

    key = "first breaks", number, anchors.tobytes(), None if latest is None else latest.tobytes()
    return line.remember(key, work)


def _pick_gather(gather: Gather, offsets: Array, anchors: Array, latest: Array | None) -> FirstBreaks:
    return pick_first_breaks(gather.samples, offsets, gather.dt, gather.start, anchors, latest)


def _pick_up_findings(found: FirstBreaks, place: Place) -> list[Finding]:
    faults = [(f"{found.hum:g} Hz mains hum", "Check for leakage and power lines.")] if found.hum else []
    faults += [("cross-talk from the trigger", "Lay its wire away from the spread.")] * found.spiked
    return [
        Finding(
            "info",
            f"{place.label} has {fault}",
            f"The picker took it out; the traces still show it. {advice}",
            place,
            f"shots have {fault}",
        )
        for fault, advice in faults
    ]


def _skipped_findings(found: FirstBreaks, picks: Picks, rows: Array, label: str) -> list[Finding]:
    leads = np.broadcast_to(found.leads, found.times.shape)
    if np.isnan(leads).all():
        return []
    most = int(np.nanargmax(leads))
    place = picks.place(int(rows[most]))
    return [
        Finding(
            "warning",
            f"{label} has a weaker arrival ahead of its far picks, by about {1000 * leads[most]:.0f} ms on "
            f"channel {place.channel}",
            "Unless it is the air wave, the picks are on a later wave and a layer is missed or too slow. "
            "Raise the gain, pick it on two far traces and press c.",
            replace(place, label=label),
            _SKIPPED,
        )
    ]


def still_standing(findings: list[Finding], picks: Picks) -> list[Finding]:
    """The picker's findings, less its doubts about picks that are no longer its own."""
    own = (picks.origins == AUTOMATIC) & np.isfinite(picks.times)
    return [
        one
        for one in findings
        if one.plural != _SKIPPED
        or own[(picks.file == one.place.file) & (picks.channel == one.place.channel)].any()
    ]


def edited_times(
    picks: Picks, line: Line | None, edits: Edits, action: str
) -> tuple[Array, Array, list[Finding]]:
    """Which rows have an edit of this action, their times (NaN if deleted), and findings for strays."""
    rows = {key: row for row, key in enumerate(zip(picks.file, picks.channel.tolist(), strict=True))}
    edited, times, strays = np.zeros(len(picks.times), bool), np.full(len(picks.times), np.nan), []
    triggers = line.headers.get("trigger", np.zeros(len(times))) if line else np.zeros(len(times))
    for edit in (edit for edit in edits if edit.action == action):
        row = rows.get((edit.file, edit.channel))
        if row is None:
            strays.append(stray_edit(Place(edit.file, edit.channel)))
        else:
            edited[row], times[row] = (
                True,
                np.nan if edit.time is None else edit.time + triggers[row] - (edit.value or 0),
            )
    return edited, times, strays


def with_manual(picks: Picks, line: Line | None, edits: Edits) -> tuple[Picks, list[Finding]]:
    edited, times, strays = edited_times(picks, line, edits, "pick")
    return _over(picks, edited, times, np.full(len(times), np.nan), MANUAL), strays


def with_imported(picks: Picks, line: Line, listed: PickList, name: str) -> tuple[Picks, list[Finding]]:
    """A file's picks on their traces: by file and channel if it gives them, or else by position."""
    if listed.files is not None and listed.channels is not None:
        rows = match_traces(line, list(listed.files), listed.channels)
    else:
        own, frame = listed.geometry, Geometry.of(line.headers).frame
        # Map coordinates on both sides go by the line's projection, since the file may hold only part of it.
        on_map = frame.projects and own.receiver.y.any()
        shots, geophones = ((frame if on_map else own.frame).along(one) for one in (own.source, own.receiver))
        apart = np.abs(picks.source_x[:, None] - shots) + np.abs(picks.receiver_x[:, None] - geophones)
        gaps = np.diff(np.unique(picks.receiver_x))
        rows = np.where(
            apart.min(axis=1) <= 0.25 * (np.median(gaps) if len(gaps) else 0), apart.argmin(axis=1), -1
        )
    lost = len(listed.times) - len(np.unique(rows[rows >= 0]))
    findings = [
        Finding("warning", f"{lost} of the picks in {name} match no trace", "Check the geometry and units.")
    ] * bool(lost)
    return _over(picks, rows >= 0, listed.times[rows], listed.errors[rows], IMPORTED), findings


def _over(picks: Picks, where: Array, times: Array, errors: Array, origin: str) -> Picks:
    known = picks.errors[np.isfinite(picks.errors)]
    errors = np.where(np.isnan(errors), np.median(known) if len(known) else np.nan, errors)
    return replace(
        picks,
        times=np.where(where, times, picks.times),
        errors=np.where(where, errors, picks.errors),
        origins=np.where(where, origin, picks.origins).astype(object),
    )
