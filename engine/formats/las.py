"""Well logs in the Log ASCII Standard (LAS), read and written by lasio."""

import io
import logging
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import shorten, to_ascii
from seisdeck.engine.formats.text_file import read_text

# Files use these for a missing value, whatever their NULL line says.
WELL_LOG_NULLS = (-999.25, -999.0, -9999.0)


@dataclass(frozen=True)
class LogCurve:
    """One curve, in the `unit` that the file names. NaN is a missing value."""

    mnemonic: str
    unit: str
    values: Array
    description: str = ""


@dataclass(frozen=True)
class LogFile:
    """The `curves`, of which the first is the index, and each header item's value and unit by mnemonic."""

    curves: Sequence[LogCurve]
    items: Mapping[str, tuple[str, str]]
    findings: Sequence[Finding] = ()


def read_las(path: Path) -> LogFile:
    import lasio

    lines = read_text(path).lines
    data = next((at for at, line in enumerate(lines) if re.match(r"\s*~(A|LOG_DATA)", line.upper())), None)
    if data is None:
        raise SeisdeckError("is not a LAS log: it has no ~A section", "Export the log as LAS 2.0.", file=path)
    if not any(re.match(r"\s*WRAP\s*\.\s*YES", line.upper()) for line in lines[:data]):
        _refuse_ragged(lines, data, path)
    # lasio's remarks would be printed over the screen.
    logging.getLogger("lasio").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            log = lasio.read(io.StringIO("\n".join(lines)), ignore_header_errors=True, engine="normal")
    except Exception as error:  # lasio raises many kinds
        cause = f"the log cannot be read ({shorten(str(error).strip().splitlines()[-1], 80)})"
        fix = "Check that the file is whole, and that each depth has one value for each curve."
        raise SeisdeckError(cause, fix, file=path, place=f"from line {data + 1}") from None
    items = {item.mnemonic: (str(item.value), item.unit) for item in [*log.params, *log.well]}
    curves, findings = [], []
    for curve in log.curves:
        values = _numbers(curve.data)
        if curve.data.dtype.kind not in "fi" and np.isfinite(values).any():
            message = f"{path.name}: values of {curve.mnemonic} that are not numbers are taken as missing"
            findings.append(Finding("info", message, place=Place(path.name)))
        nulls = [*WELL_LOG_NULLS, *_numbers(np.array([items.get("NULL", ("",))[0]]))]
        values[np.isin(values, nulls) | np.isinf(values)] = np.nan
        curves.append(LogCurve(curve.original_mnemonic.upper(), curve.unit, values, curve.descr))
    if not curves or np.isfinite(curves[0].values).sum() < 2:
        raise SeisdeckError("the log has no rows of numbers", "Check the ~A section.", file=path)
    return LogFile(curves, items, findings)


def las_bytes(curves: Sequence[LogCurve], well: str, remark: str) -> bytes:
    """LAS 2.0. The first curve is the index."""
    import lasio

    log = lasio.LASFile()
    log.well["WELL"].value, log.well["NULL"].value, log.other = well, WELL_LOG_NULLS[0], remark
    for curve in curves:
        log.append_curve(curve.mnemonic, curve.values, unit=curve.unit, descr=curve.description)
    steps, stream = np.diff(curves[0].values), io.StringIO()
    # The standard asks for a step of 0 where the depths are uneven.
    step = round(float(steps[0]), 6) if len(steps) and np.allclose(steps, steps[0]) else 0
    log.write(stream, version=2.0, fmt="%.6f", STEP=step)
    return "".join(f"{to_ascii(line)}\n" for line in stream.getvalue().splitlines()).encode()


def _refuse_ragged(lines: Sequence[str], data: int, path: Path) -> None:
    """lasio would shift the values after a short line into the wrong curves."""
    count, in_curves = 0, False
    for line in map(str.strip, lines[:data]):
        if line.startswith("~"):
            in_curves = bool(re.match(r"~(C(?!ORE)|LOG_DEF)", line.upper()))
        count += in_curves and line[:1] not in "~#"
    for number, line in enumerate(map(str.strip, lines[data + 1 :]), data + 2):
        if line.startswith("~"):
            return
        if len(line.split()) in (0, count) or line.startswith("#"):
            continue
        # Numbers may run together at a minus sign, or be parted by commas.
        cells = re.findall(r'"[^"]*"|-?(?:[eE]-|[^\s,-])+', line)
        if len(cells) != count:
            cause = f"it has {len(cells)} values for {count} curves"
            fix = "Complete or remove the line. If the lines are wrapped, write WRAP. YES."
            raise SeisdeckError(cause, fix, file=path, place=f"line {number}")


def _numbers(cells: Array) -> Array:
    if cells.dtype.kind in "fi":
        return cells.astype(float)
    number = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
    return np.array([float(cell) if number.fullmatch(str(cell)) else np.nan for cell in cells])
