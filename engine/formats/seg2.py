"""Reading SEG-2, the format of engineering seismographs (Pullan, Geophysics 55, 1990)."""

import struct
from functools import partial
from pathlib import Path

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.files import legible
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format
from seisdeck.engine.formats.seg2_blocks import BYTE_ORDERS, Trace, read_record, starts_trace
from seisdeck.engine.formats.seg2_corrections import scale_factors, start_times
from seisdeck.engine.formats.seg2_locations import locations
from seisdeck.engine.formats.seg2_salvage import salvaged
from seisdeck.engine.formats.seg2_strings import column, is_geophone, trace_codes
from seisdeck.engine.formats.trace_file import TraceFile

_TYPE_WORDS = {
    1: "16-bit integer",
    2: "32-bit integer",
    3: "20-bit float",
    4: "32-bit float",
    5: "64-bit float",
}
_INTEGER_TYPES = {1, 2, 3}
_UNITS = {"METER": "m", "METRE": "m", "FEET": "ft", "FOOT": "ft", "CENTIMETER": "cm", "INCH": "in"}
# So many pointers are tried, so that a record whose first trace is garbled is still known for what it is.
_POINTERS_TRIED = 3


@trace_format("SEG-2", ".sg2", ".seg2", rank=3)
def recognise_seg2(path: Path, head: bytes) -> Claim | None:
    """Two bytes alone can be chance: an SU file that starts at trace 14933 has the same two."""
    if not (order := BYTE_ORDERS.get(head[:2])):
        return None
    head = head.ljust(32 + 4 * _POINTERS_TRIED, b"\0")
    revision, pointer_bytes, count = struct.unpack_from(order + "HHH", head, 2)
    with path.open("rb") as stream:
        pointers = struct.unpack_from(f"{order}{min(count, _POINTERS_TRIED)}I", head, 32)
        linked = any(starts_trace(stream, order, pointer) for pointer in pointers)
    if linked:
        return Claim(Evidence.LINKED_SIGNATURES, partial(open_seg2, path))
    plausible = revision == 1 and 4 * count <= pointer_bytes
    return Claim(Evidence.SIGNATURE, partial(open_seg2, path)) if plausible else None


def open_seg2(path: Path) -> TraceFile:
    """Index the whole traces of a SEG-2 record.

    The headers `trace_number` (from 1), `lost_before` and `traces_recorded` show where traces were lost.
    """
    name = legible(path.name)
    record, findings = salvaged(path, name, read_record(path))
    traces, numbers = list(record.traces.values()), np.array(list(record.traces), int)
    strings = [trace.strings for trace in traces]
    shared = strings[0] | record.strings if strings else record.strings
    codes, channels = trace_codes(strings), _channels(column(strings, "CHANNEL_NUMBER", 0), numbers)
    geophones, types = is_geophone(codes), {trace.code for trace in traces}
    intervals = column(strings, "SAMPLE_INTERVAL")
    starts, timing = start_times(name, strings, intervals, shared.get("INSTRUMENT", ""))
    factors, scaling = scale_factors(name, strings, channels, geophones, types <= _INTEGER_TYPES)
    headers, placing = locations(name, strings, geophones) if strings else ({}, [])
    headers |= {
        "channel": channels,
        "record": column(strings, "SHOT_SEQUENCE_NUMBER", 0).astype(int),
        "receiver_station": column(strings, "RECEIVER_STATION_NUMBER"),
        "trace_code": codes,
        "trace_number": numbers,
        "lost_before": numbers - np.arange(1, len(numbers) + 1),
        "traces_recorded": np.full(len(traces), len(traces) + len(record.lost)),
    }
    unit = shared.get("UNITS", "").upper()
    details = {
        "byte order": "big-endian" if record.order == ">" else "little-endian",
        "sample type": ", ".join(sorted(_TYPE_WORDS[code] for code in types)),
        **{key.lower().replace("_", " "): value for key, value in record.strings.items() if value},
    }
    return TraceFile(
        path,
        "SEG-2",
        np.array([trace.samples for trace in traces], int),
        np.where(intervals >= 1e-9, intervals, np.nan),
        starts,
        headers,
        partial(_read, path, record.order, traces, factors),
        next((short for word, short in _UNITS.items() if unit.startswith(word)), None),
        details,
        [*findings, *timing, *scaling, *placing],
        unfinished=bool(record.lost),
    )


def _channels(stated: Array, numbers: Array) -> Array:
    """The stated channels if they are distinct; else places in the file, counted as most of them count."""
    channels = stated.astype(int)
    if (channels >= 1).all() and len(np.unique(channels)) == len(channels):
        return channels
    shifts, counts = np.unique(channels - numbers, return_counts=True)
    agreed = counts.max() > max(1, len(numbers) / 2)
    return numbers + (max(0, shifts[np.argmax(counts)]) if agreed else 0)


def _read(
    path: Path, order: str, traces: list[Trace], factors: Array, rows: Array
) -> tuple[Array, dict[str, Array]]:
    longest = max(traces[row].samples for row in rows)
    limits.SAMPLES_PER_GATHER.check(len(rows) * longest, path)
    samples = np.zeros((len(rows), longest), np.float32)
    with path.open("rb") as stream, np.errstate(over="ignore", invalid="ignore"):
        for target, row in zip(samples, rows, strict=True):
            target[: traces[row].samples] = traces[row].values(stream, path, order) * factors[row]
    return samples, {}
