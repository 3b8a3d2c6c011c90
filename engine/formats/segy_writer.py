"""Writing traces as SEG-Y (big-endian IEEE floats) or SU (little-endian), with their headers kept."""

import struct
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import replacing
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.text import to_ascii
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.version import VERSION
from seisdeck.engine.formats import segy_headers as fields
from seisdeck.engine.formats.segy_layout import FILE_HEADER_BYTES, TEXT_BYTES
from seisdeck.engine.formats.trace_layout import TRACE_HEADER_BYTES

TRACE_SUFFIXES = (".sgy", ".segy", ".su")
_LARGEST_COUNT = 65535


def write_traces(path: Path, line: Line, units: Units, history: list[str]) -> None:
    """Stream a line to a file, which appears only when complete. `history` goes in the text header."""
    su = path.suffix.lower() == ".su"
    delay = _delay(line)
    if delay is None:
        cause = f"a start time of {line.start:g} s does not fit a trace header"
        raise SeisdeckError(cause, "Shift the traces with a static stage.", file=path)
    if su and (_needs_revision_2(line) or delay[1] != 0):
        cause = "SU holds only whole microseconds a sample, whole milliseconds of delay and 65535 samples"
        raise SeisdeckError(cause, "Write SEG-Y (.sgy), which holds these traces exactly.", file=path)
    batches = line.batches()
    firsts = np.cumsum([1, *map(len, line.groups)])

    def pack(number: int) -> Array:
        gather = line.batch(batches[number])
        raw = _trace_headers(gather, units, su, int(firsts[batches[number][0]]), delay)
        block = np.empty((len(gather), TRACE_HEADER_BYTES + 4 * line.length), np.uint8)
        block[:, :TRACE_HEADER_BYTES] = raw[:, fields.byte_swap(su=True)] if su else raw
        block[:, TRACE_HEADER_BYTES:].view("<f4" if su else ">f4")[:] = gather.samples
        return block

    with replacing(path, durable=False) as stream:
        if not su:
            stream.write(_file_header(line, units, history))
        for block in each(pack, len(batches), "writing traces"):
            stream.write(block.data)


def _needs_revision_2(line: Line) -> bool:
    microseconds = line.dt * 1e6
    return abs(microseconds - round(microseconds)) > 1e-6 or max(microseconds, line.length) > _LARGEST_COUNT


def _short(count: float) -> int:
    """A count for a 16-bit field; 0, meaning not given, where it does not fit."""
    return round(count) if count <= _LARGEST_COUNT else 0


def _delay(line: Line) -> tuple[int, int] | None:
    """The start time as (count, scalar), to a hundredth of a sample."""
    for scalar, unit in ((0, 1e-3), (-10, 1e-4), (-100, 1e-5), (-1000, 1e-6), (10, 1e-2), (1000, 1.0)):
        count = round(line.start / unit)
        if abs(count) < 2**15 and abs(count * unit - line.start) <= 0.01 * line.dt:
            return count, scalar
    return None


def _trace_headers(gather: Gather, units: Units, su: bool, first: int, delay: tuple[int, int]) -> Array:
    headers = dict(gather.headers)
    if units.name == "km":
        headers |= {name: 1000 * headers[name] for name in fields.LENGTHS if name in headers}
    if "depth" in headers:
        surface = np.nan_to_num(headers.get("source_z", np.zeros(len(gather))))
        headers |= {"receiver_z": surface - headers["depth"], "receiver_datum": surface}
    if "segy" in headers:
        raw = headers["segy"].copy()
        raw[headers["from_su"] != su, fields.SHARED_WITH_SU :] = 0
    else:
        raw = np.zeros((len(gather), TRACE_HEADER_BYTES), np.uint8)
        fields.put_word(raw, 1, first + np.arange(len(gather)))
        fields.put_word(raw, 13, headers["channel"])
        fields.put_word(raw, fields.COUNTS["trace_code"], 1)
    fields.encode(raw, headers)
    fields.put_word(raw, fields.SAMPLES, _short(gather.samples.shape[1]))
    fields.put_word(raw, fields.INTERVAL, _short(gather.dt * 1e6))
    fields.put_word(raw, fields.DELAY, delay[0])
    ends = np.floor(1000 * (gather.start + gather.dt * gather.live_mask.argmax(axis=1)) + 1e-6)
    muted = ~gather.live_mask[:, 0] & (ends < 2**15) & (delay[1] == 0)
    fields.put_word(raw, fields.MUTE_END, np.where(muted, ends, fields.word(raw, fields.MUTE_END)))
    if not su:
        fields.put_word(raw, fields.TIME_SCALAR, delay[1])
    return raw


def _file_header(line: Line, units: Units, history: list[str]) -> bytes:
    second = _needs_revision_2(line)
    cards = [f"WRITTEN BY SEISDECK {VERSION}", *history][:38]
    cards += [""] * (38 - len(cards)) + ["SEG-Y_REV2.0" if second else "SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {to_ascii(card):76.76}" for number, card in enumerate(cards, 1))
    head = bytearray(text.encode("cp037") + bytes(FILE_HEADER_BYTES - TEXT_BYTES))
    values: list[tuple[int, str, float]] = [
        (3213, "H", _short(len(line.groups[0]))),
        (3217, "H", _short(line.dt * 1e6)),
        (3221, "H", _short(line.length)),
        (3225, "h", 5),
        (3255, "h", 2 if units.name == "ft" else 1),
        (3501, "B", 2 if second else 1),
        (3503, "h", 1),
    ]
    if second:
        values += [(3269, "i", line.length), (3273, "d", line.dt * 1e6), (3297, "I", 0x01020304)]
    for byte, code, value in values:
        struct.pack_into(">" + code, head, byte - 1, value)
    return bytes(head)
