"""A deviation survey: a table of measured depth, inclination and azimuth."""

import re
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.cells import key_of
from seisdeck.engine.formats.table_reader import Sheet, read_table
from seisdeck.engine.methods.borehole.well_path import WellPath, minimum_curvature

_HINTS = ("md", "measured depth", "depth", "inc", "incl", "inclination", "dip", "azi", "azim", "azimuth")
# Each quantity's headings, the surest first.
_MEASURED = (r"md|meas|ahd|alonghole", r"(hole|survey)?dept|at$")
_INCLINATION = (r"inc(?!r)", r"dev|(hole|drift)?ang|drift|tilt|zenith", r"dip")
_AZIMUTH = (r"(hole|h|true|grid)?az", r"bearing|brg|direction")
# Degrees in 30 m. Short-radius drilling aside, a sharper bend is a slip in the table.
_SHARPEST = 20.0
# Degrees. A smaller turn is within a compass's scatter, however close the stations are.
_SCATTER = 5.0


def read_deviation(path: Path, units: Units) -> tuple[WellPath, list[Finding]]:
    """The well's path from zero measured depth. Some reports print several stations on each line."""
    sheet = read_table(path, _HINTS)
    depth_columns = _columns(sheet, _MEASURED, "MD")
    tilt_columns = _columns(sheet, _INCLINATION, "INC", len(depth_columns))
    bearing_columns = _columns(sheet, _AZIMUTH, "AZI", len(depth_columns))
    measured = np.column_stack([sheet.lengths(column, units, blanks=True) for column in depth_columns])
    tilts, bearings = _degrees(sheet, tilt_columns), _degrees(sheet, bearing_columns)
    findings, place = list(sheet.findings), Place(path.name)
    if key_of(sheet.names[tilt_columns[0]]).startswith("dip"):
        tilts = 90 - tilts * (-1 if np.nansum(tilts) < 0 else 1)
        message = f"{path.name}: the dip is taken as the angle below the horizontal"
        findings.append(Finding("info", message, "Head the column INC if it is from the vertical.", place))
    # A vertical hole has no azimuth, and reports leave it blank.
    bearings[(tilts == 0) & np.isnan(bearings)] = 0
    used = np.isfinite(measured) | np.isfinite(tilts)
    for columns, values, least, most, what in (
        (depth_columns, measured, 0, np.inf, "a measured depth, which is 0 or more"),
        (tilt_columns, tilts, 0, 180, "an inclination, which is 0 to 180 degrees from the vertical"),
        (bearing_columns, bearings, -360, 360, "an azimuth in degrees"),
    ):
        for row, at in np.argwhere(used & ~((values >= least) & (values <= most))):
            value = values[row, at]
            cause = "the value is missing" if np.isnan(value) else f"{value:g} is not {what}"
            raise sheet.fault(row, columns[at], cause, "Correct that cell, or remove the line.")
    order = np.argsort(measured[used], kind="stable")
    stations = np.column_stack([measured[used], tilts[used], bearings[used]])[order]
    repeats = np.append(False, np.diff(stations[:, 0]) == 0)
    for at in where(repeats & (stations != np.roll(stations, 1, axis=0)).any(axis=1)):
        row, part = np.argwhere(used)[order[at]]
        cause = f"the depth {stations[at, 0]:g} is listed twice, with different angles"
        raise sheet.fault(row, depth_columns[part], cause, "Remove one of the two.")
    stations = _from_the_top(stations[~repeats], units)
    if len(stations) < 2:
        raise SeisdeckError("there is no station below the well head", "Add the stations.", file=path)
    hole = minimum_curvature(*stations.T)
    for at in where(hole.doglegs > np.maximum(_SCATTER, _allowed_turn(np.diff(hole.measured), units))):
        label = f"{hole.measured[at + 1]:g} {units.name}"
        message = f"{path.name}: the hole turns {hole.doglegs[at]:.0f} degrees on the way to {label}"
        advice = "Check that station, and that the columns are inclination and azimuth."
        plural = "bends of the deviation survey are too sharp to drill"
        findings.append(Finding("warning", message, advice, Place(path.name, label=label), plural))
    return hole, findings


def _columns(sheet: Sheet, patterns: tuple[str, ...], usual: str, count: int | None = None) -> list[int]:
    keys = [key_of(name) for name in sheet.names]
    for pattern in patterns:
        found = [column for column, key in enumerate(keys) if re.match(pattern, key)]
        found = [column for column in found if keys[column] == keys[found[0]]]
        if found and count not in (None, len(found)):
            cause = f"there are {len(found)} columns '{sheet.names[found[0]]}' for {count} of depth"
            raise SeisdeckError(cause, "Rename or remove one.", file=sheet.path)
        if found:
            return found
    cause = f"there is no column '{usual}' (the headings are: {listed([*filter(None, sheet.headings)], 12)})"
    fix = "Head measured depth, inclination and azimuth as MD, INC and AZI."
    raise SeisdeckError(cause, fix, file=sheet.path)


def _degrees(sheet: Sheet, columns: list[int]) -> Array:
    values = np.column_stack([sheet.numbers(column, blanks=True) for column in columns])
    return np.degrees(values) if re.search("rad(ians?)?$", key_of(sheet.headings[columns[0]])) else values


def _from_the_top(stations: Array, units: Units) -> Array:
    """With a station at 0. The hole starts upright, unless it could not have bent to its first station."""
    if len(stations) == 0 or stations[0, 0] == 0:
        return stations
    depth, tilt, bearing = stations[0]
    slanted = len(stations) == 1 or tilt > _allowed_turn(depth, units) / 2
    return np.vstack([[0, tilt * slanted, bearing], stations])


def _allowed_turn(lengths: Array, units: Units) -> Array:
    return _SHARPEST * lengths / (30 * units.metre)
