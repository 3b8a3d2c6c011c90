"""Tables of the ground's elevation along a line."""

from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Frame, Geometry, Stations, span
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.position_columns import meaning
from seisdeck.engine.formats.table_reader import Sheet, read_table

_HEADINGS = ("x", "y", "z", "distance", "position", "elevation", "elev", "height", "easting", "northing")
# A profile should reach this share of the geophones' stretch of line.
_COVERED = 0.9


def with_topography(geometry: Geometry, path: Path, units: Units) -> tuple[Geometry, list[Finding]]:
    """The geometry with every station's elevation interpolated in a table's profile."""
    sheet = read_table(path, _HEADINGS)
    x, y, z = _columns(sheet)
    north = np.zeros(len(sheet)) if y is None else sheet.lengths(y, units)
    ground = Stations(sheet.lengths(x, units), north, sheet.lengths(z, units))
    positions, findings = _along(ground, geometry), list(sheet.findings)
    if sum(map(sheet.is_numeric, range(len(sheet.names)))) > 2:
        names = [f"column {one + 1} ('{sheet.names[one]}')" for one in (x, y, z) if one is not None]
        along = " and ".join(names[:-1])
        message = f"{path.name}: positions are taken from {along}, and elevations from {names[-1]}"
        guessed = sheet.names[z] == str(z + 1)
        advice = "If that is wrong, head the columns x, y and elevation." * guessed
        findings.append(Finding("warning" if guessed else "info", message, advice, Place(path.name)))
    receivers = geometry.receiver_x[np.isfinite(geometry.receiver_x)]
    low, high = receivers.min(), receivers.max()
    shared = min(high, positions.max()) - max(low, positions.min())
    if shared < _COVERED * (high - low):
        message = (
            f"{path.name} runs from {positions.min():.6g} to {positions.max():.6g} {units.name}, "
            f"but the geophones from {low:.6g} to {high:.6g}"
        )
        advice = "The ground is taken as level past its ends. Check its positions and unit."
        findings.append(Finding("warning", message, advice, Place(path.name)))
    order = np.argsort(positions, kind="stable")
    heights = (
        np.interp(at, positions[order], ground.z[order]) for at in (geometry.source_x, geometry.receiver_x)
    )
    return geometry.with_elevations(*heights), findings


def _columns(sheet: Sheet) -> tuple[int, int | None, int]:
    """The columns of x, of y if there is one, and of the elevation."""
    numeric = [column for column in range(len(sheet.names)) if sheet.is_numeric(column)]
    x = (meaning(sheet, "x") or meaning(sheet, "position") or sheet.find_all("distance") or [-1])[0]
    y, z = meaning(sheet, "y"), meaning(sheet, "z")
    if len(z) > 1:
        cause = f"any of {listed([sheet.names[one] for one in z])} could be the elevation"
        raise SeisdeckError(cause, "Rename or remove all but one.", file=sheet.path)
    if x >= 0 and z:
        return x, y[0] if y and x in meaning(sheet, "x") else None, z[0]
    rest = [column for column in numeric if column != x and column not in z]
    if len(rest) > (x < 0) + (not z):
        counters = [one for one in rest if one in meaning(sheet, "station") or _counts_rows(sheet, one)]
        rest = [column for column in rest if column not in counters[:1]]
    wanted = [x] * (x >= 0) + rest + z
    if len(wanted) < 2:
        fix = "Give a position and an elevation on each line."
        raise SeisdeckError("it has only one column of numbers", fix, file=sheet.path)
    if len(wanted) > 3 or wanted[0] in meaning(sheet, "degrees"):
        cause = f"it is not clear which of its columns ({listed(sheet.names)}) are lengths along the line"
        raise SeisdeckError(cause, "Head two of them 'position' and 'elevation'.", file=sheet.path)
    if len(wanted) == 3 and not z and not sheet.numbers(wanted[2], blanks=True).any():
        wanted.pop()
    return wanted[0], wanted[1] if len(wanted) == 3 else None, wanted[-1]


def _counts_rows(sheet: Sheet, column: int) -> bool:
    """Whether a column numbers the rows, while the next one holds the positions."""
    if column + 1 == len(sheet.names) or not sheet.is_numeric(column + 1):
        return False
    steps, onward = (np.diff(sheet.numbers(one, blanks=True)) for one in (column, column + 1))
    return bool((steps == 1).all() and ((onward > 0).all() or (onward < 0).all()))


def _along(ground: Stations, geometry: Geometry) -> Array:
    """Map points go by the line's own projection if they lie on the line's map, and else by their own."""
    stations = geometry.receiver
    apart = np.hypot(
        np.median(ground.x) - np.nanmedian(stations.x), np.median(ground.y) - np.median(stations.y)
    )
    if ground.y.any() and apart < stations.extent + ground.extent:
        return geometry.frame.along(ground)
    return Frame.through(ground, keep_x=True).along(ground) if span(ground.y) else ground.x
