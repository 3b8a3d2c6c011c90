"""Writing traces as SEG-Y (big-endian IEEE floats) or SU (little-endian), with their headers kept."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import replacing
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.text import to_ascii
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.version import VERSION
from seisdeck.engine.formats import segy_headers as fields
from seisdeck.engine.formats.segy_layout import FILE_HEADER_BYTES, TEXT_BYTES
from seisdeck.engine.formats.trace_layout import TRACE_HEADER_BYTES

TRACE_SUFFIXES = (".sgy", ".segy", ".su")
_LARGEST_COUNT, _LARGEST_SIGNED = 65535, 32767
_SU_STEP = 181
# Whole milliseconds come first, since many readers ignore the scalar.
_TIME_SCALARS = np.array([0, -10, -100, -1000, -10000, 10, 100, 1000])
_TIME_STEPS = fields.scaled(np.ones(len(_TIME_SCALARS)), _TIME_SCALARS)  # milliseconds


def write_traces(path: Path, line: Line, units: Units, history: list[str]) -> list[Finding]:
    """Stream a line to a file, which appears only when complete. `history` goes in the text header.

    The findings say what the file cannot hold, and what other programs will misread.
    """
    su = path.suffix.lower() == ".su"
    if line.in_depth:
        line, history = _depth_as_time(line, units, su), [*_depth_cards(line, units), *history]
    usable = _scalars_for_delay(line)
    if len(usable) == 0:
        cause = f"a start time of {line.start:g} s does not fit a trace header"
        raise SeisdeckError(cause, "Shift the traces with a static stage.", file=path)
    if su and (_needs_revision_2(line) or usable[0] != 0):
        cause = "SU holds only whole microseconds a sample, whole milliseconds of delay and 65535 samples"
        raise SeisdeckError(cause, "Write SEG-Y (.sgy), which holds these traces exactly.", file=path)
    cautions = _cautions(line)
    batches = line.batches()
    firsts = np.cumsum([1, *map(len, line.groups)])

    def pack(number: int) -> Array:
        gather = line.batch(batches[number])
        raw = _trace_headers(gather, units, su, int(firsts[batches[number][0]]))
        if not _put_times(raw, gather, usable[:1] if su else usable, su):
            cautions[
                "some statics, uphole, lag or mute times do not fit the trace headers beside this delay"
            ] = "They are rounded, or zero where too large. The samples and their times are exact."
        if line.in_depth:
            fields.put_word(raw, fields.MUTE_END, 0)
            if su:  # d1, from which Seismic Unix takes a depth axis
                raw[:, _SU_STEP - 1 : _SU_STEP + 3] = np.array([1000 * line.dt], ">f4").view(np.uint8)
        block = np.empty((len(gather), TRACE_HEADER_BYTES + 4 * line.length), np.uint8)
        block[:, :TRACE_HEADER_BYTES] = raw[:, fields.byte_swap(su=True)] if su else raw
        block[:, TRACE_HEADER_BYTES:].view("<f4" if su else ">f4")[:] = gather.samples
        return block

    with replacing(path, durable=False) as stream:
        if not su:
            stream.write(_file_header(line, units, history))
        for block in each(pack, len(batches), "writing traces"):
            stream.write(block.data)
    place = Place(path.name)
    return [Finding("warning", f"{path.name}: {cause}", advice, place) for cause, advice in cautions.items()]


def _depth_as_time(line: Line, units: Units, su: bool) -> Line:
    """A depth section as the formats hold one: a metre or a foot in place of each millisecond."""
    scale, code = 1.0 if units.name == "km" else 1e-3, fields.DEPTH_CODES[su]
    dt, start = scale * line.dt, scale * line.start
    timed = line.map(lambda gather: replace(gather, dt=dt, start=start), dt=dt, start=start)
    return timed.with_headers(trace_code=np.full(line.trace_count, code))


def _depth_cards(line: Line, units: Units) -> list[str]:
    step, unit = (1000 * line.dt, "M") if units.name == "km" else (line.dt, units.name.upper())
    return [
        f"DEPTH SECTION: SAMPLES ARE {step:g} {unit} APART, DOWN FROM THE DATUM OF TIME ZERO",
        f"THE SAMPLE INTERVAL IS IN 1/1000 {unit}: READ MILLISECONDS AS {unit}",
    ]


def _cautions(line: Line) -> dict[str, str]:
    """What common readers will get wrong, each with its advice."""
    cautions, microseconds = {}, line.dt * 1e6
    whole = _short(microseconds)
    if abs(microseconds - whole) > 1e-6:
        fate = f"round it to {whole} us ({abs(whole / microseconds - 1):.2%} off)" if whole else "not find it"
        cause = f"the sample interval of {microseconds:g} us needs SEG-Y revision 2, and segyio and ObsPy"
        cautions[f"{cause} will {fate}"] = "Set the interval by hand there; ObsPy also needs format='SEGY'."
    large = {"the sample interval in us": whole, "the number of samples": line.length}
    if "fold" in line.headers:
        large["the fold"] = int(line.headers["fold"].max())
    for what, count in large.items():
        if count > _LARGEST_SIGNED:
            place = "as an unsigned number" if count <= _LARGEST_COUNT else "in revision 2's longer field"
            cautions[f"{what}, {count}, is written {place}"] = "Some programs misread values above 32,767."
    return cautions


def _needs_revision_2(line: Line) -> bool:
    microseconds = line.dt * 1e6
    return abs(microseconds - round(microseconds)) > 1e-6 or max(microseconds, line.length) > _LARGEST_COUNT


def _short(count: float) -> int:
    """A count for a 16-bit field; 0, meaning not given, where it does not fit."""
    return round(count) if count <= _LARGEST_COUNT else 0


def _scalars_for_delay(line: Line) -> Array:
    """Which of the time scalars hold the start time, to a hundredth of a sample."""
    counts = np.rint(1000 * line.start / _TIME_STEPS)
    exact = np.abs(counts * _TIME_STEPS / 1000 - line.start) <= 0.01 * line.dt
    return np.flatnonzero(exact & (np.abs(counts) <= _LARGEST_SIGNED))


def _put_times(raw: Array, gather: Gather, usable: Array, su: bool) -> bool:
    """Set every time field, under the usable scalar that suits each trace. False if one is not exact."""
    times = np.zeros((len(fields.TIMES), len(gather)))
    if "segy" in gather.headers:
        times[:] = [fields.stated_times(gather.headers, byte) for byte in fields.TIMES]
    for byte, seconds in _statics(gather).items():
        times[fields.TIMES.index(byte)] = np.rint(1000 * seconds)
    delay, mute = fields.TIMES.index(fields.DELAY), fields.TIMES.index(fields.MUTE_END)
    muted = ~gather.live_mask[:, 0]
    times[delay], times[mute, muted] = 0, 0
    steps = _TIME_STEPS[usable, None, None]
    counts = np.rint(times / steps)
    counts[(counts > _LARGEST_SIGNED) | (counts < -_LARGEST_SIGNED - 1)] = 0
    errors = np.abs(counts * steps - times).max(axis=1).round(6)
    best = errors.argmin(axis=0)
    chosen, step = counts[best, :, np.arange(len(gather))].T, _TIME_STEPS[usable[best]]
    chosen[delay] = 1000 * gather.start / step
    ends = np.floor(1000 * (gather.start + gather.dt * gather.live_mask.argmax(axis=1)) / step + 1e-6)
    chosen[mute, muted] = np.minimum(ends, _LARGEST_SIGNED)[muted]
    for byte, values in zip(fields.TIMES, chosen, strict=True):
        fields.put_word(raw, byte, values)
    if not su:
        fields.put_word(raw, fields.TIME_SCALAR, _TIME_SCALARS[usable[best]])
    return not errors.min(axis=0).any()


def _statics(gather: Gather) -> dict[int, Array]:
    """The corrections in seconds, by header byte. They are added to times, so oppose the delays."""
    if "source_delay" not in gather.headers:
        return {}
    source, receiver, floating = (
        gather.headers[f"{part}_delay"] for part in ("source", "receiver", "floating")
    )
    return {
        fields.SOURCE_STATIC: -source,
        fields.RECEIVER_STATIC: -receiver,
        fields.STATIC_APPLIED: floating - source - receiver,
    }


def _trace_headers(gather: Gather, units: Units, su: bool, first: int) -> Array:
    headers = dict(gather.headers)
    if units.name == "km":
        lengths = (*fields.LENGTHS, "cdp_x", "cdp_y")
        headers |= {name: 1000 * headers[name] for name in lengths if name in headers}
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
    fields.encode(raw, headers, su)
    fields.put_word(raw, fields.SAMPLES, _short(gather.samples.shape[1]))
    fields.put_word(raw, fields.INTERVAL, _short(gather.dt * 1e6))
    return raw


def _file_header(line: Line, units: Units, history: list[str]) -> bytes:
    second = _needs_revision_2(line)
    cards = [f"WRITTEN BY SEISDECK {VERSION}", *history][:38]
    cards += [""] * (38 - len(cards)) + ["SEG-Y_REV2.0" if second else "SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {to_ascii(card):76.76}" for number, card in enumerate(cards, 1))
    head = bytearray(text.encode("cp037") + bytes(FILE_HEADER_BYTES - TEXT_BYTES))
    values: list[tuple[int, str, float]] = [
        (3213, "H", len(line.groups[0]) if len(line.groups[0]) <= _LARGEST_SIGNED else 0),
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
