"""What a well tie needs, as files: the time-depth pairs, the calibrated sonic and the corridor stack."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import plain
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.las import LogCurve, las_bytes
from seisdeck.engine.formats.segy_writer import write_traces
from seisdeck.engine.formats.table_writer import csv_bytes
from seisdeck.engine.kinds.vsp.model import Curve, Well
from seisdeck.engine.kinds.vsp.model.logs import Calibration, Logs

Exports = dict[str, Callable[[], bytes]]
_CSV_UNITS = {"US/F": "us/ft", "K/M3": "kg/m3"}


def time_depth_exports(curve: Curve, wave: str, well: Well, name: str, units: Units) -> Exports:
    """The pairs without the picks that run back or repeat a depth. `name` is the well's."""

    def curves() -> list[LogCurve]:
        depths, times = (values[1:] for values in curve.rising())
        return _axes(well.measured_at(depths), depths, times, units)

    remark = f"Vertical times of {wave} from the datum, written by seisdeck."
    return _both("time-depth", curves, name, remark) if len(curve.rising()[0]) > 1 else {}


def sonic_exports(made: Calibration, logs: Logs, units: Units) -> Exports:
    def curves() -> list[LogCurve]:
        unit, scale = ("US/F", 1e6) if units.name == "ft" else ("US/M", 1e6 * units.metre)
        rows = made.rows
        columns = [
            *_axes(logs.measured[rows], logs.depths[rows], made.log_times, units),
            LogCurve("DT", unit, scale * made.slowness, "Sonic, calibrated to the check shots"),
            LogCurve("DTRAW", unit, scale * logs.slowness[rows], "Sonic, as logged"),
        ]
        return columns + [LogCurve("RHOB", "K/M3", logs.density[rows], "Bulk density")] * logs.has_density

    knees = ", ".join(f"{knee:.6g}" for knee in made.knees)
    remark = f"Calibrated by seisdeck with block shifts. Knees, in {units.name} below the datum: {knees}."
    return _both("sonic", curves, logs.well, remark)


def corridor_export(corridor: Array, dt: float, start: float, units: Units) -> Exports:
    def content() -> bytes:
        one = np.ones(1, int)
        gather = Gather(corridor[None].astype(np.float32), dt, start, {"channel": one, "cdp": one})
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "corridor.sgy"
            write_traces(
                path, Line.of([gather], ["corridor"]), units, ["VSP CORRIDOR STACK, IN TWO-WAY TIME"]
            )
            return path.read_bytes()

    return {"corridor.sgy": content}


def _axes(measured: Array, depths: Array, times: Array, units: Units) -> list[LogCurve]:
    """LAS knows metres and feet."""
    unit, scale = ("FT", 1.0) if units.name == "ft" else ("M", 1 / units.metre)
    return [
        LogCurve("DEPT", unit, scale * measured, "Measured depth"),
        LogCurve("TVDSRD", unit, scale * depths, "Vertical depth below the datum"),
        LogCurve("OWT", "S", times, "One-way vertical time from the datum"),
        LogCurve("TWT", "S", 2 * times, "Two-way vertical time from the datum"),
    ]


def _both(what: str, curves: Callable[[], Sequence[LogCurve]], well: str, remark: str) -> Exports:
    def as_csv() -> bytes:
        columns = curves()
        headings = [
            f"{one.mnemonic.replace('DEPT', 'MD')} ({_CSV_UNITS.get(one.unit, one.unit.lower())})"
            for one in columns
        ]
        return csv_bytes(
            headings, (map(plain, row) for row in np.column_stack([one.values for one in columns]).round(6))
        )

    return {f"{what}.las": lambda: las_bytes(curves(), well, remark), f"{what}.csv": as_csv}
