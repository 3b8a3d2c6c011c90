"""Reflection surveys: how they load, and their usual stages."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Kind, Result
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.detect import native_units, open_records
from seisdeck.engine.formats.segy_headers import MUTE_END, stated_times
from seisdeck.engine.kinds.reflection.loading.section import is_surely_stacked
from seisdeck.engine.kinds.reflection.model import with_recorded
from seisdeck.engine.stages.geometry.placing import SurfaceLoad
from seisdeck.engine.stages.geometry.records import Records

_SHORTEST_MUTE, _SHORTEST_REST = 8, 32


class ReflectionLoad(SurfaceLoad):
    """Read shot records or CMP gathers, a gather at a time.

    Offsets and CDP numbers come from the headers, unless `geometry` or `receiver_spacing` is given.
    A spread moves with the shot, unless `first_receiver` fixes it. Zeros before the headers' mute
    time, or at the start of an otherwise full trace, count as muted.
    """

    receiver_spacing: Annotated[float | None, About("Change in offset from trace to trace", "length")] = None
    first_offset: Annotated[float, About("With receiver_spacing: offset of each first trace", "length")] = 0.0
    shot_spacing: Annotated[
        float | None, About("With receiver_spacing: from shot to shot; auto is the same", "length")
    ] = None
    source_positions: Annotated[tuple[float, ...], About("Position of each shot", "length")] = ()
    first_receiver: Annotated[
        float | None, About("In place of first_offset: position of the first record's channel 1", "length")
    ] = None
    roll: Annotated[float, About("With first_receiver: how far the spread moves each record", "length")] = 0.0

    def run(self, data: Dataset, context: Context) -> Result:
        placed = self.place(context)
        line = placed.line.map(lambda gather: _with_earlier_mute(gather, context))
        if (
            self.geometry
            or self.source_positions
            or self.receiver_spacing is not None
            or "cdp" not in line.headers
        ):
            line = line.with_headers(cdp=np.zeros(line.trace_count, int))
        return with_recorded(replace(placed, line=line).result(context))

    def spaced(self, records: Records) -> Geometry | None:
        if self.receiver_spacing is None:
            return None
        numbers, shots = records.for_traces(records.numbers), self.shots(records)
        if shots is None:
            shots = numbers * (self.receiver_spacing if self.shot_spacing is None else self.shot_spacing)
        firsts = (
            shots + self.first_offset
            if self.first_receiver is None
            else self.first_receiver + self.roll * numbers
        )
        return records.spread(shots, firsts, self.receiver_spacing)

    def shots(self, records: Records) -> Array | None:
        return records.listed(self.source_positions, "source_positions") if self.source_positions else None


def _with_earlier_mute(gather: Gather, context: Context) -> Gather:
    if gather.samples[:, 0].all():
        return gather
    filled = gather.samples != 0
    if "segy" in gather.headers and (stated := stated_times(gather.headers, MUTE_END)).any():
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
    open_records(files)
    optional = _switched_off("bandpass", "decon", "mute")
    stacking: list[dict[str, Any]] = [{"use": "velan", "supergather": 0}, {"use": "nmo"}, {"use": "stack"}]
    return [*optional, {"use": "sort"}, *stacking, *_switched_off("migrate", "depth")]


def _switched_off(*names: str) -> list[dict[str, Any]]:
    return [{"use": name, "enabled": False} for name in names]


def _suited_stages(data: Dataset, units: Units, named: Collection[str]) -> list[dict[str, Any]] | None:
    # It brings in the picker, which a run of a written survey may never need.
    from seisdeck.engine.kinds.reflection.loading.land import land_stages

    if not {"sort", "velan", "nmo", "stack"} & set(named) and is_surely_stacked(data.traces()):
        return _switched_off("bandpass", "gain", "migrate", "depth")
    land = land_stages(data, units, named)
    return land and [*land, *_switched_off("migrate", "depth")]


KIND = Kind(
    "reflection",
    "velocity analysis and the iterative stack",
    ReflectionLoad,
    _usual_stages,
    native_units,
    _suited_stages,
)
