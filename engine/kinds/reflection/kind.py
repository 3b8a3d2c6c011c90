"""Reflection surveys: how they load, and their usual stages."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry import from_spacing
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Kind, Load, Result, require
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.formats.detect import native_units, open_traces
from seisdeck.engine.formats.geometry_table import read_geometry
from seisdeck.engine.formats.line_reader import read_records
from seisdeck.engine.formats.segy_headers import MUTE_END, word
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit

_SHORTEST_MUTE, _SHORTEST_REST = 8, 32


class ReflectionLoad(Load):
    """Read shot records or CMP gathers, a gather at a time.

    Offsets and CDP numbers come from the headers, unless `geometry` or `receiver_spacing` is given.
    Zeros before the headers' mute time, or at the start of an otherwise full trace, count as muted.
    """

    geometry: Annotated[str | None, About("Table of file, channel, source_x and receiver_x")] = None
    receiver_spacing: Annotated[float | None, About("Change in offset from trace to trace", "length")] = None
    first_offset: Annotated[float, About("With receiver_spacing: offset of each first trace", "length")] = 0.0
    shot_spacing: Annotated[
        float | None, About("With receiver_spacing: from shot to shot; auto is the same", "length")
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, read = read_records(self, context)
        line, edited = admit(line, context)
        line, placed = self._placed(line.map(lambda gather: _with_earlier_mute(gather, context)), context)
        return admitted(line, context, read + edited + placed)

    def _placed(self, line: Line, context: Context) -> tuple[Line, list[Finding]]:
        headers = line.headers
        if self.geometry:
            positions, findings = read_geometry(line, context.input_file(self.geometry), context.units)
            source, receiver = positions["source_x"], positions["receiver_x"]
        elif self.receiver_spacing is not None:
            require(
                self.receiver_spacing, "receiver_spacing cannot be 0", "Give the distance between geophones."
            )
            step, findings = self.receiver_spacing if self.shot_spacing is None else self.shot_spacing, []
            source = from_spacing(line, 0.0, 0.0, step)
            receiver = from_spacing(line, self.first_offset, self.receiver_spacing, step)
        else:
            if np.nan_to_num(headers["offset"]).any():
                return line, []
            east, north = (
                np.nan_to_num(headers[f"receiver_{axis}"] - headers[f"source_{axis}"]) for axis in "xy"
            )
            if not np.hypot(east, north).any() or np.any(headers.get("angular", False)):
                return line, []
            finding = Finding("info", "The offsets are all zero, so they are taken from the coordinates")
            return line.regroup(line.groups, line.labels, offset=np.copysign(np.hypot(east, north), east)), [
                finding
            ]
        kept = [
            (rows[np.isfinite(receiver[rows])], label)
            for rows, label in zip(line.groups, line.labels, strict=True)
        ]
        groups, labels = zip(*(pair for pair in kept if len(pair[0])), strict=True)
        zeros = np.zeros(len(source))
        placed = {
            "source_x": source,
            "receiver_x": receiver,
            "source_y": zeros,
            "receiver_y": zeros,
            "offset": receiver - source,
        }
        return line.regroup(groups, labels, **placed, cdp=zeros.astype(int)), findings


def _with_earlier_mute(gather: Gather, context: Context) -> Gather:
    if gather.samples[:, 0].all():
        return gather
    filled = gather.samples != 0
    if "segy" in gather.headers and (stated := word(gather.headers["segy"], MUTE_END)).any():
        gather = gather.muted(filled | (1000 * gather.times >= stated[:, None] - 1e-6))
    first, count = filled.argmax(axis=1), filled.shape[1]
    last = count - filled[:, ::-1].argmax(axis=1)
    # Noise-free synthetics are zero between events too, and those zeros are data.
    muted = (
        (first >= _SHORTEST_MUTE)
        & (last - first >= max(_SHORTEST_REST, count // 5))
        & (filled.sum(axis=1) > 0.98 * (last - first))
    )
    if not muted.any() or np.mean(last[muted]) < 0.7 * count:
        return gather
    context.remark(Finding("info", "Zeros at the start of traces are taken as an earlier mute"))
    return gather.muted(
        (np.arange(count) >= (first * muted)[:, None])
        & (np.arange(count) < np.where(muted, last, count)[:, None])
    )


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    open_traces(files[0])
    optional = [{"use": name, "enabled": False} for name in ("bandpass", "decon", "mute")]
    return [*optional, {"use": "sort"}, {"use": "velan"}, {"use": "nmo"}, {"use": "stack"}]


KIND = Kind(
    "reflection", "velocity analysis and the iterative stack", ReflectionLoad, _usual_stages, native_units
)
