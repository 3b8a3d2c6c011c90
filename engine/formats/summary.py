"""What is in a data file, for `seisdeck info`."""

from pathlib import Path
from typing import Any

import numpy as np

from seisdeck.engine.core.files import legible
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.tables import plain
from seisdeck.engine.core.text import printable
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.card_deck import deck_units
from seisdeck.engine.formats.detect import holds_traces, open_traces
from seisdeck.engine.formats.pick_files import pick_format, read_picks
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.trace_file import TraceFile

_BLOCK_SAMPLES = 2_000_000
_RANGED = ("record", "cdp", "offset", "source_x", "source_y", "receiver_x", "receiver_y", "receiver_z")
_NO_TRACES = dict.fromkeys(("traces", "samples", "dt", "start", "mean_abs"))


def summarise(path: Path, sample_format: str = "auto") -> dict[str, Any]:
    """A file's format and contents, as JSON can hold them. Times are seconds."""
    if holds_traces(path):
        return {"file": legible(str(path)), **_summarise_traces(open_traces(path, sample_format))}
    if unit := deck_units(path):
        return {
            "file": legible(str(path)),
            "format": "card deck",
            **_NO_TRACES,
            "units": unit,
            "findings": [],
        }
    if pick_format(path):
        picks = read_picks(path, Units())[0]
        counts = {"picks": len(picks.times), "shots": len(np.unique(picks.geometry.source_x))}
        return {"file": legible(str(path)), "format": "picks", **_NO_TRACES, **counts, "findings": []}
    sheet = read_table(path)
    return {
        "file": legible(str(path)),
        "format": "table",
        **_NO_TRACES,
        "rows": len(sheet),
        "columns": [
            f"{name} ({unit})" if unit else name for name, unit in zip(sheet.names, sheet.units, strict=True)
        ],
        "findings": [finding.record() for finding in sheet.findings],
    }


def summary_lines(summary: dict[str, Any]) -> list[str]:
    """A summary for people to read."""
    units = {"dt": " s", "start": " s"}
    facts = {
        name: f"{value:.7g}{units.get(name, '')}"
        if isinstance(value, float)
        else ", ".join(value)
        if name == "columns"
        else str(value)
        for name, value in summary.items()
        if not isinstance(value, dict)
        and name != "findings"
        and value is not None
        and (value or name != "non_finite")
    }
    if summary["dt"] is None and summary["traces"] is not None:
        facts["dt"] = "none: to process it, set data.dt"
    facts |= {name: f"{low:.10g} to {high:.10g}" for name, (low, high) in summary.get("headers", {}).items()}
    facts |= {name: value for name, value in summary.get("details", {}).items() if name not in facts}
    margin = min(24, max(map(len, facts)) + 2)
    lines = [
        f"{name + ' ':{margin}}{value}" if "\n" not in value else f"{name}:\n{value}"
        for name, value in facts.items()
    ]
    lines += [f"{finding['level']}: {finding['message']}" for finding in summary["findings"]]
    return [printable(part) for line in lines for part in line.split("\n")]


def _summarise_traces(file: TraceFile) -> dict[str, Any]:
    longest = int(file.lengths.max(initial=file.stated_length))
    step = max(1, _BLOCK_SAMPLES // max(1, longest))

    def measure(block: int) -> tuple[float, int]:
        samples = file.read(np.arange(block * step, min(len(file), (block + 1) * step)))[0]
        finite = np.isfinite(samples)
        return float(np.abs(samples[finite]).sum(dtype=float)), int((~finite).sum())

    blocks = list(each(measure, -(-len(file) // step), "reading"))
    non_finite = sum(count for _, count in blocks)
    counted = int(file.lengths.sum()) - non_finite
    known = {name: file.headers[name] for name in _RANGED if name in file.headers}
    return {
        "format": file.format,
        "traces": len(file),
        "samples": longest,
        "dt": plain(file.intervals[0]) if len(file) else None,
        "start": plain(file.starts[0]) if len(file) else None,
        "mean_abs": sum(total for total, _ in blocks) / counted if counted else None,
        "non_finite": non_finite,
        "units": file.unit,
        "headers": {
            name: [plain(np.nanmin(values)), plain(np.nanmax(values))]
            for name, values in known.items()
            if np.nan_to_num(values).any()
        },
        "details": dict(file.details),
        "findings": [finding.record() for finding in file.findings],
    }
