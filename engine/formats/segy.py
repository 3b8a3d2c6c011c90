"""Reading SEG-Y and SU files, a few traces at a time."""

import mmap
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.jobs import each
from seisdeck.engine.formats import segy_headers as fields
from seisdeck.engine.formats.garbled_headers import find_garbled, mend
from seisdeck.engine.formats.ibm_float import from_ibm
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format
from seisdeck.engine.formats.sample_check import suspect
from seisdeck.engine.formats.segy_findings import damage_findings, mislabelled, read_as_integers, type_words
from seisdeck.engine.formats.segy_layout import NAMED_TYPES, TEXT_BYTES, decode_text, segy_layout
from seisdeck.engine.formats.su_layout import passcal_interval, su_layout
from seisdeck.engine.formats.trace_file import TraceFile, cut_short
from seisdeck.engine.formats.trace_layout import EXTENSION_NAMES, TRACE_HEADER_BYTES, WRAP, Layout

_WINDOW_BYTES = 32_000_000
# Microseconds between which an extended sample interval is believed.
_EXTENDED_INTERVALS = (1e-6, 1e9)
_ANGULAR_UNITS = (2, 3, 4)


@trace_format("SEG-Y", ".sgy", ".segy", rank=1)
def recognise_segy(path: Path, head: bytes) -> Claim | None:
    return _claim(path, head, None, as_su=False)


@trace_format("SU", ".su", rank=2)
def recognise_su(path: Path, head: bytes) -> Claim | None:
    return _claim(path, head, None, as_su=True)


def claim_with_format(path: Path, head: bytes, sample_format: str) -> Claim | None:
    """The better claim as SEG-Y or SU, with samples in the format that the user names."""
    claims = [_claim(path, head, NAMED_TYPES[sample_format], as_su) for as_su in (False, True)]
    return max(filter(None, claims), key=lambda claim: claim.evidence, default=None)


def _claim(path: Path, head: bytes, sample_type: str | None, as_su: bool) -> Claim | None:
    weak = Evidence.TRACE_HEADER if as_su else Evidence.FILE_HEADER
    strong = Evidence.TRACES_FIT if as_su else Evidence.FILE_FITS
    try:
        layout = (su_layout if as_su else segy_layout)(path, head, sample_type)
    except SeisdeckError as damage:
        return Claim.refused(weak, damage)
    if layout is None:
        return None
    evidence = strong if _is_borne_out(layout) else weak
    return Claim(evidence, partial(open_segy, path, layout, sample_type is None))


def open_segy(path: Path, layout: Layout, check_samples: bool = True) -> TraceFile:
    """Index the trace headers of a SEG-Y or SU file. `check_samples` asks whether their format is true."""
    layout, findings = _checked(path, layout) if check_samples else (layout, [])
    headers = _whole_index(path, layout)
    counts = headers.pop("count")
    headers["miscounted"] = (counts != 0) & (counts != layout.lengths) & (layout.lengths < WRAP // 2)
    donors = mend(headers, *find_garbled(headers, layout.lengths))
    for name in ("miscounted", "blank", "faults"):
        del headers[name]
    headers["channel"] = np.arange(1, len(layout.lengths) + 1)
    intervals, doubts = _intervals(path, headers.pop("interval"), layout)
    if layout.header_bytes > TRACE_HEADER_BYTES:
        own = _extension_intervals(path, layout)
        own[list(donors)] = own[list(donors.values())]
        intervals, doubts = np.where(np.isnan(own), intervals, own), doubts if np.isnan(own).any() else []
    findings += [*damage_findings(path.name, layout, list(donors)), *doubts]
    starts, bad_scalar = headers.pop("start"), headers.pop("bad_scalar")
    if bad_scalar.any():
        message = f"{path.name}: the header scalar {bad_scalar[bad_scalar != 0][0]} is not a power of ten"
        advice = "Coordinates are used unscaled; check them against the offsets."
        findings.append(Finding("warning", message, advice, Place(path.name), "files have an invalid scalar"))

    if (headers.get("trace_code", np.zeros(1)) == fields.DEPTH_CODES[not layout.head]).all():
        message = f"{path.name} is a section in depth, but is read as one in time"
        findings.append(Finding("warning", message, "Read milliseconds as metres or feet.", Place(path.name)))
    if (np.diff(headers.pop("weighting")) != 0).any() and layout.head:
        message = (
            f"{path.name}: the traces have different weighting factors (byte 169), which are not applied"
        )
        findings.append(
            Finding("warning", message, "Amplitude ratios, and so angles, may be wrong.", Place(path.name))
        )
    if layout.header_bytes > TRACE_HEADER_BYTES:
        message = f"{path.name}: of the extra trace headers, only the sample count and interval are used"
        findings.append(Finding("info", message, "Positions come from the usual header.", Place(path.name)))
    if headers.pop("scaled_delay").any() and layout.revision == 0:
        message = f"{path.name}: byte 215, which revision 0 leaves free, scales the delay to {starts[0]:g} s"
        findings.append(Finding("warning", message, "Set data.start if that is wrong.", Place(path.name)))

    def header_word(byte: int) -> Array:
        blocks = _header_blocks(path, layout.positions)
        words = np.concatenate([fields.word(raw, byte, layout.order) for raw in blocks])
        words[list(donors)] = words[list(donors.values())]
        return words

    text = decode_text(layout.head[:TEXT_BYTES]).replace("\0", " ")
    cards = [card for at in range(0, len(text), 80) if (card := text[at : at + 80].rstrip())[3:].strip()]
    details = {
        "byte order": "big-endian" if layout.order == ">" else "little-endian",
        "sample type": type_words(layout),
        **({"text header": "\n".join(cards)} if cards else {}),
    }
    return TraceFile(
        path,
        "SEG-Y" if layout.head else "PASSCAL SEG-Y" if layout.passcal else "SU",
        layout.lengths,
        intervals,
        starts,
        headers,
        partial(_read, path, layout, donors),
        {1: "m", 2: "ft"}.get(layout.binary(3255, "h")),
        details,
        findings,
        header_word,
        0 if len(starts) else layout.binary(3221, "H"),
        bool(layout.tail) or (layout.revision == 2 and len(starts) < layout.binary(3513, "Q") < 2**32),
    )


def _is_borne_out(layout: Layout) -> bool:
    return not layout.tail or len(layout.lengths) > 1


def _checked(path: Path, layout: Layout) -> tuple[Layout, list[Finding]]:
    """A label is obeyed even when it is doubted. SU has none, so its samples may speak for themselves."""
    if layout.passcal:
        return layout, [read_as_integers(path.name, layout)]
    suspicion = suspect(path, layout)
    if suspicion and suspicion.sample_format == "int32" and not layout.head:
        layout = replace(layout, sample_type="i4")
        return layout, [read_as_integers(path.name, layout)]
    return layout, [mislabelled(path.name, layout, suspicion)] if suspicion else []


def _extension_intervals(path: Path, layout: Layout) -> Array:
    """Seconds per sample from bytes 145-152 of trace header extension 1; NaN where it gives none."""
    parts = []
    for raw in _header_blocks(path, layout.positions + TRACE_HEADER_BYTES):
        named = np.isin(raw[:, 232:].copy().view("S8")[:, 0], EXTENSION_NAMES)
        stated = raw[:, 144:152].copy().view(layout.order + "f8")[:, 0]
        with np.errstate(invalid="ignore"):
            believed = named & (stated > _EXTENDED_INTERVALS[0]) & (stated < _EXTENDED_INTERVALS[1])
        parts.append(np.where(believed, stated, np.nan) / 1e6)
    return np.concatenate(parts)


def _header_blocks(path: Path, positions: Array) -> Iterator[Array]:
    """Trace headers as rows of bytes. The file is mapped a window to a core at a time, to keep memory low."""
    if len(positions) == 0:
        yield np.zeros((0, TRACE_HEADER_BYTES), np.uint8)
        return
    blocks = np.split(positions, np.flatnonzero(np.diff(positions // _WINDOW_BYTES)) + 1)

    def read(number: int) -> Array:
        block = blocks[number]
        first = int(block[0]) // mmap.ALLOCATIONGRANULARITY * mmap.ALLOCATIONGRANULARITY
        size = int(block[-1]) + TRACE_HEADER_BYTES - first
        with mmap.mmap(stream.fileno(), size, access=mmap.ACCESS_READ, offset=first) as window:
            every: Array = np.ndarray((size - 239, 240), np.uint8, window, strides=(1, 1))
            raw = every[block - first]
            del every
        return raw

    with path.open("rb") as stream:
        yield from each(read, len(blocks), "reading headers")


def _whole_index(path: Path, layout: Layout) -> dict[str, Array]:
    """Every trace's headers. Fields that are all zero are never written, so they take no time or memory."""
    headers: dict[str, Array] = {}
    first = 0
    for raw in _header_blocks(path, layout.positions):
        for name, values in _index(raw, layout).items():
            if name not in headers:
                headers[name] = np.zeros(len(layout.positions), values.dtype)
            if values.any():
                headers[name][first : first + len(raw)] = values
        first += len(raw)
    return headers


def _index(raw: Array, layout: Layout) -> dict[str, Array]:
    word = partial(fields.word, raw, order=layout.order)
    headers = fields.decode(raw, layout.order)
    delay = word(fields.DELAY).astype(float)
    # Seismic Unix keeps other things where SEG-Y has the time scalar.
    headers["start"] = (fields.scaled(delay, word(fields.TIME_SCALAR)) if layout.head else delay) / 1000
    headers["scaled_delay"], headers["weighting"] = headers["start"] != delay / 1000, word(fields.WEIGHTING)
    headers["interval"] = word(fields.INTERVAL)
    headers["count"] = word(fields.SAMPLES).astype(np.uint16)
    headers["blank"] = (headers["count"] == 0) & (headers["interval"] == 0)
    unit = word(fields.COORDINATE_UNIT)
    headers["faults"] = ((unit < 0) | (unit > max(_ANGULAR_UNITS))).astype(np.int8)
    headers["bad_scalar"] = np.zeros(len(raw), np.int16)
    for byte in (fields.ELEVATION_SCALAR, fields.COORDINATE_SCALAR, fields.TIME_SCALAR):
        invalid = ~fields.is_valid_scalar(word(byte))
        headers["faults"] += invalid
        if invalid.any() and byte in fields.SCALED:
            invalid &= np.any([headers[name] != 0 for name in fields.SCALED[byte]], axis=0)
            headers["bad_scalar"][invalid] = word(byte)[invalid]
    headers["angular"] = (unit >= min(_ANGULAR_UNITS)) & (unit <= max(_ANGULAR_UNITS))
    return headers


def _intervals(path: Path, stated: Array, layout: Layout) -> tuple[Array, list[Finding]]:
    """Seconds per sample. A negative count is unsigned only if no other header contradicts it."""
    extended = layout.binary(3273, "d") if layout.revision == 2 else 0.0
    if layout.passcal:
        extended = passcal_interval(next(_header_blocks(path, layout.positions)).tobytes(), layout.order)
    if _EXTENDED_INTERVALS[0] < extended < _EXTENDED_INTERVALS[1]:
        return np.full(len(stated), extended / 1e6), []
    binary = layout.binary(3217, "h")
    unsigned = (stated < 0) & ((stated == binary) | (not layout.head))
    microseconds = np.where(unsigned, stated + 65536, np.where(stated > 0, stated, binary)).astype(float)
    if not layout.head and (microseconds > 0).any():
        microseconds[microseconds <= 0] = microseconds[microseconds > 0][0]
    findings = []
    if binary > 0 and (microseconds != binary).any():
        used = microseconds[microseconds != binary][0]
        message = f"{path.name}: the file header gives {binary} us a sample, the trace headers {used:g} us"
        advice = "The trace headers are used; set data.dt if they are wrong."
        fix = (f"data.dt={binary / 1e6:g}",)
        findings.append(
            Finding("warning", message, advice, Place(path.name), "files give two intervals", fix=fix)
        )
    return np.where(microseconds > 0, microseconds / 1e6, np.nan), findings


def _read(path: Path, layout: Layout, donors: dict[int, int], rows: Array) -> tuple[Array, dict[str, Array]]:
    lengths = layout.lengths[rows]
    sizes = layout.header_bytes + lengths * layout.sample_bytes
    even = bool((sizes == sizes[0]).all())
    block = (np.empty if even else np.zeros)((len(rows), int(sizes.max())), np.uint8)
    apart = np.diff(layout.positions[rows]) != sizes[0]
    breaks = np.flatnonzero(apart) + 1 if even else np.arange(1, len(rows))
    with path.open("rb", buffering=0) as stream:
        for first, last in zip([0, *breaks], [*breaks, len(rows)], strict=True):
            stream.seek(layout.positions[rows[first]])
            target = block[first:last].reshape(-1)[: (last - first) * sizes[first]]
            if stream.readinto(target.data) != len(target):
                raise cut_short(path, f"trace {rows[first] + 1}", "it has shrunk since it was opened")
        # A garbled header must not be written out again.
        for at in np.flatnonzero(np.isin(rows, list(donors))) if donors else ():
            stream.seek(layout.positions[donors[rows[at]]])
            stream.readinto(block[at, :TRACE_HEADER_BYTES].data)
    raw = block[:, :TRACE_HEADER_BYTES]
    raw = raw.copy() if layout.order == ">" else raw[:, fields.byte_swap(not layout.head)]
    samples = _convert(block[:, layout.header_bytes :], layout)
    return samples, {"segy": raw, "from_su": np.full(len(rows), not layout.head)}


def _convert(data: Array, layout: Layout) -> Array:
    kind, order = layout.sample_type, layout.order
    with np.errstate(over="ignore", invalid="ignore"):
        if kind == "ibm4":
            return from_ibm(data.view(order + "u4"))
        if layout.sample_bytes == 3:
            triples = data.reshape(len(data), -1, 3).astype(np.int32)
            high, middle, low = np.moveaxis(triples if order == ">" else triples[..., ::-1], -1, 0)
            values = high << 16 | middle << 8 | low
            return (values - (values >> 23 << 24) * (kind == "i3")).astype(np.float32)
        return data.view(order + kind).astype(np.float32)
