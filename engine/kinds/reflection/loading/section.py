"""A stacked section: its traces in order along the line, and how far apart they are."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry, span
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.segy_headers import DEPTH_CODES, FOLD, stated_midpoints, word

TRACES_PER_PAGE = 100
# The line's direction at a trace is taken over this many traces each way, so that scatter adds no length.
_BASELINE = 5
# Metres. Outside these, coordinates are more likely to have a wrong scalar than to be true.
_USUAL_SPACING = (0.1, 150.0)
# Migration bridges this many missing traces in a row by weighting their neighbours.
_BRIDGED = 2
# A record number that is shared by this many traces may be that of a shot.
_FEWEST_CHANNELS = 6


@dataclass(frozen=True)
class Layout:
    """Each trace's distance from the first, increasing, and the usual `spacing`, in survey units."""

    distances: Array
    spacing: float
    findings: list[Finding]


def is_stacked(line: Line) -> bool:
    """Whether there is one trace to a CDP: no number repeats, or there are neither numbers nor offsets."""
    cdps, offsets = line.headers["cdp"], np.nan_to_num(line.headers["offset"])
    return len(np.unique(cdps)) == len(cdps) or not (np.ptp(cdps) or np.ptp(offsets))


def is_surely_stacked(line: Line) -> bool:
    """As `is_stacked`, less whatever could be field records that lack their geometry."""
    if line.trace_count < 2 or not is_stacked(line) or _has_offsets(line):
        return False
    cdps, records = line.headers["cdp"], line.headers.get("record", np.zeros(1))
    if np.ptp(cdps) and (not records.any() or len(np.unique(records)) > len(cdps) / _FEWEST_CHANNELS):
        return True
    stored = line[0].headers
    if "segy" not in stored:
        return False
    midpoints = stated_midpoints(stored)
    placed = len(np.unique(midpoints, axis=0)) == len(midpoints) > 1
    moving = Geometry.of(stored).source.extent > 0
    return placed or bool(np.ptp(cdps) and (moving or (word(stored["segy"], FOLD) > 1).any()))


def _has_offsets(line: Line) -> bool:
    # Some stacks keep their positions in the source's fields alone, which passes for an offset.
    geometry = Geometry.of(line.headers)
    return bool(span(geometry.offset) and (geometry.has_positions or not geometry.source.extent))


def as_section(line: Line) -> tuple[Line, list[Finding]]:
    """The traces in order of CDP, a hundred to a page. Raises unless they are a stack in time."""
    file, cdps, findings = line.headers["file"][0], line.headers["cdp"], []
    if np.isin(line.headers.get("trace_code", 1), DEPTH_CODES).any():
        raise SeisdeckError("the traces are in depth already", "Give the section in time.", file=file)
    if not is_stacked(line):
        fix = 'Put a stack stage, with output = "stack", before this one.'
        raise SeisdeckError("the traces are not stacked: a CDP has more than one", fix)
    if "fold" in line.headers:
        return line, []
    if _has_offsets(line):
        message = "The offsets differ from trace to trace, but the traces are taken to be a stack"
        findings.append(Finding("warning", message, "A shot record must be corrected and stacked first."))
    if len(cdps) > 1 and not np.ptp(cdps):
        cdps = np.arange(1, len(cdps) + 1)
        findings.append(Finding("info", "The traces have no CDP numbers, so they are numbered from 1"))
    groups = np.split(np.argsort(cdps), range(TRACES_PER_PAGE, len(cdps), TRACES_PER_PAGE))
    labels = [f"CDP {cdps[rows[0]]}-{cdps[rows[-1]]}" for rows in groups]
    return line.remember("section", lambda: line.regroup(groups, labels, cdp=cdps)), findings


def cdp_step(cdps: Array) -> int:
    """The usual step between rising CDP numbers."""
    return int(np.quantile(np.diff(cdps), 0.5, method="lower")) if len(cdps) > 1 else 1


def layout_of(section: Line, units: Units, spacing: float | None = None) -> Layout | None:
    """Where the traces of `as_section` lie: `spacing` apart, or by their coordinates. None if neither tells.

    A missing CDP number leaves a gap. The numbers place the traces more exactly than rounded or scattered
    coordinates do, so those give only the spacing, unless the two disagree by more than a trace.
    """
    cdps = section.headers["cdp"]
    steps = (cdps - cdps[0]) / cdp_step(cdps)
    if spacing:
        return Layout(spacing * steps, spacing, _gaps(cdps, steps))
    points = section.remember("points", lambda: _points(section))
    known = np.flatnonzero(points.any(axis=1))
    if len(known) == len(points) - 1 and not _is_stray(points):
        known = np.arange(len(points))  # the one at (0, 0) is truly there
    if len(known) < max(2, len(points) / 2) or not np.ptp(points[known], axis=0).any():
        return None
    along = _along(points[known])
    spacing, origin = np.polyfit(steps[known], along, 1)
    distances, said = spacing * steps, "by their coordinates"
    if np.abs(along - origin - distances[known]).max() > spacing:
        distances = np.interp(steps, steps[known], along)
        if len(known) < len(points) or not (np.diff(distances) > 0).all():
            return None
        spacing = float(np.median(np.diff(distances)))
        said = "as a rule; their coordinates place them, since those do not keep step with the CDP numbers"
    if not spacing > 0:
        return None
    message = f"The traces are {spacing:.4g} {units.name} apart, {said}"
    finding = Finding("info", message)
    counting = np.allclose(points[known, 0], cdps[known]) or np.isclose(spacing, units.metre, rtol=1e-6)
    if counting or not _USUAL_SPACING[0] <= spacing / units.metre <= _USUAL_SPACING[1]:
        advice = "Those may be station numbers, or have a wrong scalar. If so, set migrate.spacing."
        finding = Finding("warning", message, advice)
    return Layout(distances, float(spacing), [finding, *_gaps(cdps, distances / spacing)])


def _is_stray(points: Array) -> bool:
    """Whether the point at the origin is further from the rest than they are from each other."""
    placed = points[points.any(axis=1)]
    strides = np.linalg.norm(np.diff(placed, axis=0), axis=1)
    return bool(len(strides) and np.linalg.norm(placed, axis=1).min() > 2 * strides.max())


def _points(section: Line) -> Array:
    """Map coordinates (trace, 2), zero where unknown: CDP X and Y, or else those of the ends."""
    headers, blank = section.headers, np.zeros(section.trace_count)
    own, source, receiver = (
        np.nan_to_num(np.column_stack([headers.get(f"{name}_{axis}", blank) for axis in "xy"]))
        for name in ("cdp", "source", "receiver")
    )
    if not np.ptp(own, axis=0).any() and "segy" in section[0].headers:
        own = np.concatenate([stated_midpoints(page.headers) for page in section.stream("reading positions")])
    if np.ptp(own, axis=0).any():
        return own
    return (source + receiver) / 2 if source.any() and receiver.any() else source + receiver


def _along(points: Array) -> Array:
    """Distances along a line that may bend."""
    numbers = np.arange(len(points) - 1)
    chords = points[np.minimum(numbers + 1 + _BASELINE, len(numbers))] - points[(numbers - _BASELINE).clip(0)]
    directions = chords / np.maximum(np.linalg.norm(chords, axis=1, keepdims=True), 1e-30)
    return np.append(0, np.cumsum(np.sum(np.diff(points, axis=0) * directions, axis=1)))


def _gaps(cdps: Array, steps: Array) -> list[Finding]:
    missing = np.rint(np.diff(steps)).astype(int) - 1
    if not (missing > 0).any():
        return []
    wide = missing > _BRIDGED
    after = ranges(cdps[:-1][wide if wide.any() else missing > 0].tolist())
    if wide.any():
        message = f"The line has gaps of up to {missing.max()} traces, after CDP {after}"
        return [Finding("warning", message, "Reflectors that end at a gap migrate into arcs there.")]
    return [Finding("info", f"Traces are missing after CDP {after}; their neighbours stand in for them")]
