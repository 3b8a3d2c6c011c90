"""Reading SEG-2, the format of engineering seismographs (Pullan, Geophysics 55, 1990)."""

import math
import re
import struct
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format
from seisdeck.engine.formats.trace_file import TraceFile, cut_short

BYTE_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_MARK = 0x4422
_PACKED = 3
_SAMPLE_TYPES = {1: "i2", 2: "i4", _PACKED: "i2", 4: "f4", 5: "f8"}
_TYPE_WORDS = {
    1: "16-bit integer",
    2: "32-bit integer",
    3: "20-bit float",
    4: "32-bit float",
    5: "64-bit float",
}
_UNITS = {"METER": "m", "METRE": "m", "FEET": "ft", "FOOT": "ft", "CENTIMETER": "cm", "INCH": "in"}
_DAMAGED = "The file is damaged: copy it again from the recorder."


@dataclass(frozen=True)
class _Trace:
    position: int
    samples: int
    code: int
    strings: dict[str, str]

    @property
    def size(self) -> int:
        if self.code == _PACKED:
            return 10 * math.ceil(self.samples / 4)
        return self.samples * int(_SAMPLE_TYPES[self.code][1])

    def numbers(self, key: str) -> list[float]:
        """The numbers that a string starts with. Some recorders write decimal commas."""
        values = []
        for text in self.strings.get(key, "").split():
            try:
                values.append(float(text.rstrip(",").replace(",", ".")))
            except ValueError:
                break
        return values if all(abs(value) < 1e15 for value in values) else []


@trace_format("SEG-2", ".sg2", ".seg2", rank=3)
def recognise_seg2(path: Path, head: bytes) -> Claim | None:
    """Two bytes alone can be chance: an SU file that starts at trace 14933 has the same two."""
    if not (order := BYTE_ORDERS.get(head[:2])):
        return None
    with path.open("rb") as stream:
        stream.seek(struct.unpack_from(order + "I", head.ljust(36, b"\0"), 32)[0])
        linked = stream.read(2) == struct.pack(order + "H", _TRACE_MARK)
    return Claim(Evidence.LINKED_SIGNATURES if linked else Evidence.SIGNATURE, partial(open_seg2, path))


def open_seg2(path: Path) -> TraceFile:
    """Index a SEG-2 record."""
    size = path.stat().st_size
    with path.open("rb") as stream:
        head = _take(stream, path, 0, 32, "file header")
        order = BYTE_ORDERS[head[:2]]
        pointer_bytes, count = struct.unpack_from(order + "HH", head, 4)
        if 4 * count > pointer_bytes:
            cause = f"it claims {count} traces but has room to point to {pointer_bytes // 4}"
            raise SeisdeckError(cause, _DAMAGED, file=path, place="file header")
        pointers = struct.unpack(f"{order}{count}I", _take(stream, path, 32, 4 * count, "file header"))
        stream.seek(32 + pointer_bytes)
        room = min(max(0, min(pointers, default=size) - 32 - pointer_bytes), 2**20)
        ending = head[9 : 9 + min(head[8], 2)] or b"\0"
        strings = _strings(stream.read(room), order, ending)
        traces, claimed = [], 0
        for number, pointer in enumerate(pointers, 1):
            traces.append(_trace(stream, path, order, ending, pointer, f"trace {number}"))
            claimed += traces[-1].position - pointer + traces[-1].size
            if max(claimed, traces[-1].position + traces[-1].size) > size:
                raise cut_short(
                    path, f"trace {number}", f"its {traces[-1].samples} samples are not all there"
                )
            limits.SAMPLES_PER_TRACE.check(traces[-1].samples, path)

    def column(key: str, default: float, index: int = 0) -> Array:
        return np.array([[*trace.numbers(key), *[default] * 3][index] for trace in traces], float)

    def required(key: str, default: float) -> Array:
        for number, trace in enumerate(traces, 1):
            if trace.strings.get(key) and not trace.numbers(key):
                cause = f"{key} is '{trace.strings[key][:20]}', which is not a number"
                raise SeisdeckError(cause, _DAMAGED, file=path, place=f"trace {number}")
        return column(key, default)

    intervals = required("SAMPLE_INTERVAL", np.nan)
    starts, findings = _starts(path, required("DELAY", 0.0), strings.get("INSTRUMENT", ""))
    headers = {
        f"{end}_{axis}": column(f"{end.upper()}_LOCATION", np.nan, index)
        for end in ("source", "receiver")
        for index, axis in enumerate("xyz")
    }
    across = np.nan_to_num(headers["receiver_y"] - headers["source_y"])
    along = headers["receiver_x"] - headers["source_x"]
    headers |= {
        "offset": np.copysign(np.hypot(along, across), along),
        "channel": _channels(column("CHANNEL_NUMBER", 0)),
        "record": column("SHOT_SEQUENCE_NUMBER", 0).astype(int),
        "receiver_station": column("RECEIVER_STATION_NUMBER", np.nan),
        "trace_code": np.array([_trace_code(trace.strings) for trace in traces], int),
    }
    unit = strings.get("UNITS", "").upper()
    details = {
        "byte order": "big-endian" if order == ">" else "little-endian",
        "sample type": ", ".join(sorted({_TYPE_WORDS[trace.code] for trace in traces})),
        **{key.lower().replace("_", " "): value for key, value in strings.items() if value},
    }
    return TraceFile(
        path,
        "SEG-2",
        np.array([trace.samples for trace in traces], int),
        np.where(intervals >= 1e-9, intervals, np.nan),
        starts,
        headers,
        partial(_read, path, order, traces, required("DESCALING_FACTOR", 1.0)),
        next((short for name, short in _UNITS.items() if unit.startswith(name)), None),
        details,
        findings,
    )


def _take(stream: BinaryIO, path: Path, position: int, count: int, place: str) -> bytes:
    stream.seek(position)
    content = stream.read(count)
    if len(content) < count:
        raise cut_short(path, place, f"it ends before byte {position + count}")
    return content


def _trace(stream: BinaryIO, path: Path, order: str, ending: bytes, pointer: int, place: str) -> _Trace:
    head = _take(stream, path, pointer, 32, place)
    mark, block_bytes, data_bytes, samples, code = struct.unpack_from(order + "HHIIB", head)
    if mark != _TRACE_MARK or block_bytes < 32:
        raise SeisdeckError(f"no trace starts at byte {pointer}", _DAMAGED, file=path, place=place)
    if code not in _SAMPLE_TYPES:
        raise SeisdeckError(f"sample format {code} is not in the standard", _DAMAGED, file=path, place=place)
    strings = _strings(_take(stream, path, pointer + 32, block_bytes - 32, place), order, ending)
    trace = _Trace(pointer + block_bytes, samples, code, strings)
    if 0 < data_bytes < trace.size:
        cause = f"it claims {samples} samples in a block of {data_bytes} bytes"
        raise SeisdeckError(cause, _DAMAGED, file=path, place=place)
    return trace


def _strings(block: bytes, order: str, ending: bytes) -> dict[str, str]:
    strings: dict[str, str] = {}
    position = 0
    while position + 2 <= len(block):
        (length,) = struct.unpack_from(order + "H", block, position)
        if length < 2:
            break
        text = (
            block[position + 2 : position + length].partition(b"\0")[0].removesuffix(ending).decode("latin-1")
        )
        if words := re.sub(r"[\x00-\x1f]", " ", text).split():
            strings.setdefault(words[0].upper(), " ".join(words[1:]))
        position += length
    return strings


def _starts(path: Path, delays: Array, instrument: str) -> tuple[Array, list[Finding]]:
    if "summit x one" not in instrument.lower() or not (delays > 0).any():
        return delays, []
    message = f"{path.name}: DELAY +{delays.max():g} s is taken as time before the shot"
    advice = "The Summit X One writes it that way; set data.start if this is wrong."
    plural = "files have a positive DELAY that is taken as time before the shot"
    return -np.abs(delays), [Finding("info", message, advice, Place(path.name), plural)]


def _channels(stated: Array) -> Array:
    usable = (stated >= 1).all() and len(np.unique(stated.astype(int))) == len(stated)
    return stated.astype(int) if usable else np.arange(1, len(stated) + 1)


def _trace_code(strings: dict[str, str]) -> int:
    """The SEG-Y trace identification code for what the strings say of this trace."""
    sensor, direction = strings.get("RECEIVER", "").upper(), strings.get("REGISTRATION_DIRECTION", "").upper()
    for code, word, letter in ((12, "VERTICAL", "Z"), (14, "INLINE", "X"), (13, "CROSSLINE", "Y")):
        if word in sensor.replace("_", "").replace("-", "") or direction == letter:
            return code
    return {"DEAD": 2, "UPHOLE": 5}.get(strings.get("TRACE_TYPE", "").upper(), 1)


def _read(
    path: Path, order: str, traces: list[_Trace], factors: Array, rows: Array
) -> tuple[Array, dict[str, Array]]:
    samples = np.zeros((len(rows), max(traces[row].samples for row in rows)), np.float32)
    with path.open("rb") as stream, np.errstate(over="ignore", invalid="ignore"):
        for target, row in zip(samples, rows, strict=True):
            trace = traces[row]
            content = _take(stream, path, trace.position, trace.size, f"trace {row + 1}")
            values = np.frombuffer(content, order + _SAMPLE_TYPES[trace.code])
            if trace.code == _PACKED:
                values = _unpack(values)[: trace.samples]
            target[: trace.samples] = values * (factors[row] or 1.0)
    return samples, {}


def _unpack(words: Array) -> Array:
    """Groups of five words: four 4-bit exponents, then four one's-complement mantissas."""
    groups = words.reshape(-1, 5).astype(np.int64)
    exponents = groups[:, :1] >> np.array([0, 4, 8, 12]) & 0xF
    mantissas = groups[:, 1:]
    return ((mantissas + (mantissas < 0)) << exponents).ravel()
