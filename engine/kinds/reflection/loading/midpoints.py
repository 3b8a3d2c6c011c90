"""Sorting traces into common-midpoint gathers, by their header index alone."""

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units

# A shot halfway between stations puts its midpoints halfway between bins. The edge is set a little
# off that, so that rounded coordinates do not scatter them to both sides.
_BIN_EDGE = 0.55


def as_midpoints(line: Line, units: Units, bin_size: float | None = None) -> tuple[Line, list[Finding]]:
    """The line with one CDP number to a gather. A line that is so already is returned as it is."""
    return line.remember(("midpoints", bin_size), lambda: _sorted(line, units, bin_size))


def cdp_numbers(line: Line) -> Array:
    """The CDP number of each gather; the middle one where it has several."""
    return line.remember(
        "cdp numbers", lambda: np.array([line.headers["cdp"][rows[len(rows) // 2]] for rows in line.groups])
    )


def folds(line: Line) -> Array:
    return np.array([len(rows) for rows in line.groups])


def require_offsets(line: Line) -> None:
    if not np.nan_to_num(line.headers["offset"]).any():
        fix = "Give the geometry: data.geometry, or data.receiver_spacing and first_offset."
        raise SeisdeckError(
            "every offset is zero, so there is no moveout to measure or correct",
            fix,
            file=line.headers["file"][0],
        )


def _sorted(line: Line, units: Units, bin_size: float | None) -> tuple[Line, list[Finding]]:
    cdps = line.headers["cdp"]
    findings: list[Finding] = []
    if bin_size or not cdps.any():
        cdps, findings = _binned(line, units, bin_size)
    elif np.array_equal(cdps, np.repeat(cdp_numbers(line), folds(line))) and len(
        set(cdp_numbers(line).tolist())
    ) == len(line):
        return line, []
    groups = group_rows(cdps)
    distances = np.abs(line.headers["offset"])
    groups = [rows[np.argsort(distances[rows], kind="stable")] for rows in groups]
    if not findings:
        findings = [Finding("info", f"The traces are sorted into {len(groups)} gathers by their CDP headers")]
    return line.regroup(groups, [f"CDP {cdps[rows[0]]}" for rows in groups], cdp=cdps), findings


def _binned(line: Line, units: Units, bin_size: float | None) -> tuple[Array, list[Finding]]:
    geometry = Geometry.of(line.headers)
    one_shot = geometry.source.extent == 0
    if not geometry.has_positions or np.isnan(geometry.midpoint_x).any() or (one_shot and not bin_size):
        if bin_size:
            raise SeisdeckError(
                "the headers have no coordinates to bin by", "Give the geometry, or remove bin."
            )
        message = "With no CDP numbers and no second shot position, each record is treated as one gather"
        numbers = np.zeros(line.trace_count, int)
        numbers[np.concatenate(line.groups)] = np.repeat(np.arange(1, len(line) + 1), folds(line))
        return numbers, [
            Finding(
                "warning" if np.ptp(line.headers["offset"]) else "info",
                message,
                "That holds only for flat layers.",
            )
        ]
    gaps = np.abs(np.diff(geometry.receiver_x[max(line.groups, key=len)]))
    size = bin_size or (_spacing(gaps[gaps > 0]) / 2 if gaps.any() else units.metre)
    midpoints = geometry.midpoint_x
    cdps = np.floor((midpoints - midpoints.min()) / size + _BIN_EDGE).astype(int) + 1
    return cdps, [
        Finding(
            "info", f"Midpoints are binned every {size:.4g} {units.name} into {len(np.unique(cdps))} gathers"
        )
    ]


def _spacing(gaps: Array) -> float:
    """The mean of the ordinary gaps. A median would keep their rounding, which adds up along a line."""
    usual = np.quantile(gaps, 0.5, method="nearest")
    return float(gaps[np.abs(gaps - usual) < usual / 4].mean())
