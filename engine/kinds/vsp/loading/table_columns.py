"""Which columns of a check-shot table hold the depths, and which the waves. The rules are our own."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import SECONDS_PER, Units
from seisdeck.engine.formats.cells import key_of
from seisdeck.engine.formats.table_reader import Sheet
from seisdeck.engine.kinds.vsp.loading.site import DepthsAre

# Best first: times are counted from the seismic reference datum, and velocities need vertical depths.
DEPTHS = (
    "tvd srd", "tvd ss", "tvdsd", "tvd", "true vertical depth", "vertical depth", "depth", "z",
    "measured depth", "md",
)  # fmt: skip
_DEPTH = re.compile(r"depth|tvd|^dept$|^z$|^md(b?(kb|rkb|rt|df|gl|srd|ss|msl))?$")
_OTHER_DEPTH = re.compile("source|shot|water|gun")
_TIME = re.compile("time|break|arrival|pick")
_WAVE = re.compile(r"p|p[ps]|s|s[hv12].?|[ps]wave")
# These are no arrivals even if they are in milliseconds.
_ABOUT_TIMES = re.compile(
    "error|uncertain|sigma|stdev|static|correction|drift|residual|delta|interval|quality"
)
_NOT_TIMES = re.compile(
    r"elev|height|altitude|datum|easting|northing|latitude|longitude|coord|utm|veloc|speed|azimuth|inclin"
    r"|number|index|count|ffid|poisson|ratio$|amplitude"
    r"|^(level|station|shot|record|file|trace|channel|row|point|receiver|well)?(no|nr|num|id)?$"
    r"|^(source|shot|src|receiver|rec|well|[sgr])?(offset|[xyz])(offset)?$"
    r"|^(v|vel)(p|s|int|av[eg]?|rms|pvs)?$|^(int|av[eg]?|rms)vel$"
    r"|^(n|seq|kb|gl|east|north|lat|long?|dist(ance)?|inc|incl|azi?|dip)$"
)
# Fewer rows than this can run in step with the depths, or count up by one, by chance.
_FEWEST_ROWS = 3


def named_columns(sheet: Sheet, heading: str) -> list[int]:
    """The columns under a heading of `data.columns`. Some reports print several levels on each line."""
    if found := sheet.find_closest(heading):
        return found
    headings = [name for name in sheet.headings if name]
    fix = suggest(heading, headings) + ' Name the columns in data.columns, as in {depth = "TVD", P = "OWT"}.'
    cause = f"there is no column '{heading}' (the headings are: {listed(headings, 12)})"
    raise SeisdeckError(cause, fix, file=sheet.path)


def depth_columns(sheet: Sheet) -> tuple[list[int], list[Finding]]:
    """The best column of depths, with its repeats."""
    keys, ranked = list(map(key_of, sheet.names)), list(map(key_of, DEPTHS))
    found = [
        column
        for column, key in enumerate(keys)
        if key in ranked
        or (_DEPTH.search(key) and not _OTHER_DEPTH.search(key) and not _is_time(sheet, column))
    ]
    if not found:
        return named_columns(sheet, "depth"), []

    def rank(column: int) -> float:
        if keys[column] in ranked:
            return ranked.index(keys[column])
        return ranked.index("z") + 0.5 if re.search("tvd|vertical|srd", keys[column]) else len(ranked)

    best = sheet.headings[min(found, key=rank)]
    taken = sheet.find_closest(best)
    if not (others := [sheet.headings[column] for column in found if column not in taken]):
        return taken, []
    message = f"Depths are taken from the column '{best}', and not from {listed(others)}"
    return taken, [Finding("info", message, "Set data.columns to use another.")]


def depths_are(heading: str) -> DepthsAre | None:
    """What a heading says of its depths. A bare TVD counts from the rig floor, as measured depth does."""
    key = key_of(heading)
    if re.search("^md|md$|measured|alonghole|^ahd", key):
        return "measured"
    if re.search("srd|msl|subsea|datum|(tvd|depth)b?s[sd]", key):
        return "below datum"
    return "vertical" if re.search("tvd|vertical", key) else None


def measured_beside(sheet: Sheet, depths: Sequence[int], units: Units) -> Array:
    """The depths along the hole that a table lists beside its vertical `depths`; NaN if it has none."""
    others = [column for column in range(len(sheet.names)) if column not in depths]
    found = [
        at
        for at in others
        if key_of(sheet.names[at]) != "mdsrd" and depths_are(sheet.names[at]) == "measured"
    ]
    found = found or [column for column in others if key_of(sheet.names[column]) == "depth"]
    # A flaw in a column that nobody asked for must not stop the run.
    with suppress(SeisdeckError):
        if len(found) == len(depths):
            return np.concatenate([sheet.lengths(column, units, blanks=True) for column in found])
    return np.full(len(sheet) * len(depths), np.nan)


def wave_columns(sheet: Sheet, depths: Sequence[int]) -> tuple[dict[str, list[int]], list[Finding]]:
    """Each wave's columns, by its name."""
    numeric = [
        at for at, name in enumerate(sheet.names) if name and at not in depths and sheet.is_numeric(at)
    ]
    headed = [column for column in numeric if not _headed_otherwise(sheet, column)]
    times = [column for column in headed if not _counts_or_follows(sheet, column, depths[0])] or headed
    if not times:
        raise SeisdeckError(
            "there is no column of times", "Add one, headed with the wave's name.", file=sheet.path
        )
    waves: dict[str, list[int]] = {}
    for column in times:
        alike = sum(sheet.names[other] == sheet.names[column] for other in times)
        waves.setdefault((sheet.headings if alike > len(depths) else sheet.names)[column], []).append(column)
    unused = [sheet.headings[column] for column in numeric if column not in times]
    if not unused:
        return waves, []
    message = f"These columns are not taken as arrival times: {listed(list(dict.fromkeys(unused)), 12)}"
    return waves, [Finding("info", message, "Set data.columns if one is.")]


def _is_time(sheet: Sheet, column: int) -> bool:
    key = key_of(sheet.names[column])
    stated = sheet.units[column] in SECONDS_PER or sheet.two_way[column] is not None
    return stated or bool(_TIME.search(key) or _WAVE.fullmatch(key))


def _headed_otherwise(sheet: Sheet, column: int) -> bool:
    key, unit = key_of(sheet.names[column]), sheet.units[column]
    if (unit and unit not in SECONDS_PER) or _ABOUT_TIMES.search(key) or re.search("veloc|number|no$", key):
        return True
    return not _is_time(sheet, column) and bool(_DEPTH.search(key) or _NOT_TIMES.search(key))


def _counts_or_follows(sheet: Sheet, column: int, depth: int) -> bool:
    """Whether a column of unknown name is a constant, a counter, or the depths from another datum."""
    if _is_time(sheet, column):
        return False
    values, depths = sheet.numbers(column, blanks=True), sheet.numbers(depth, blanks=True)
    filled = np.isfinite(values + depths)
    steps = np.abs(np.diff(values[filled]))
    patterns = (0, 1, np.abs(np.diff(depths[filled])))
    return bool(filled.sum() >= _FEWEST_ROWS) and any(np.allclose(steps, usual) for usual in patterns)
