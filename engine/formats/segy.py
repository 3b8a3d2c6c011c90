"""Reading SEG-Y and SU files, a few traces at a time."""

import mmap
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.formats import segy_headers as fields
from seisdeck.engine.formats.ibm_float import from_ibm
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format
from seisdeck.engine.formats.segy_layout import (
    NAMED_TYPES,
    TEXT_BYTES,
    TRACE_HEADER_BYTES,
    Layout,
    decode_text,
    segy_layout,
    su_layout,
)
from seisdeck.engine.formats.trace_file import TraceFile, cut_short

_WINDOW_BYTES = 32_000_000
_TYPE_WORDS = {"ibm": "IBM float", "f": "IEEE float", "i": "integer", "u": "unsigned integer"}
_ANGULAR_UNITS = (2, 3, 4)


@trace_format("SEG-Y", ".sgy", ".segy", rank=1)
def recognise_segy(path: Path, head: bytes, sample_type: str | None = None) -> Claim | None:
    try:
        layout = segy_layout(path, head, sample_type)
    except SeisdeckError as damage:
        return Claim.refused(Evidence.FILE_HEADER, damage)
    return Claim(Evidence.FILE_FITS, partial(open_segy, path, layout)) if layout else None


@trace_format("SU", ".su", rank=2)
def recognise_su(path: Path, head: bytes, sample_type: str | None = None) -> Claim | None:
    try:
        layout = su_layout(path, head, sample_type)
    except SeisdeckError as damage:
        return Claim.refused(Evidence.TRACE_HEADER, damage)
    return Claim(Evidence.TRACES_FIT, partial(open_segy, path, layout)) if layout else None


def claim_with_format(path: Path, head: bytes, sample_format: str) -> Claim | None:
    """The better claim as SEG-Y or SU, with samples in the format that the user names."""
    claims = [
        recognise(path, head, NAMED_TYPES[sample_format]) for recognise in (recognise_segy, recognise_su)
    ]
    return max(filter(None, claims), key=lambda claim: claim.evidence, default=None)


def open_segy(path: Path, layout: Layout) -> TraceFile:
    """Index the trace headers of a SEG-Y or SU file."""
    blocks = [_index(raw, layout) for raw in _header_blocks(path, layout)]
    headers = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    headers["channel"] = np.arange(1, len(layout.lengths) + 1)
    intervals, findings = _intervals(path, headers.pop("interval"), layout)
    starts, bad_scalar = headers.pop("start"), headers.pop("bad_scalar")
    if bad_scalar.any():
        message = f"{path.name}: the header scalar {bad_scalar[bad_scalar != 0][0]} is not a power of ten"
        advice = "Coordinates are used unscaled; check them against the offsets."
        findings.append(Finding("warning", message, advice, Place(path.name), "files have an invalid scalar"))

    if len(np.unique(headers.pop("weighting"))) > 1 and layout.head:
        message = (
            f"{path.name}: the traces have different weighting factors (byte 169), which are not applied"
        )
        findings.append(
            Finding("warning", message, "Amplitude ratios, and so angles, may be wrong.", Place(path.name))
        )
    if layout.header_bytes > TRACE_HEADER_BYTES:
        message = f"{path.name}: the extra trace headers of revision 2 are skipped"
        findings.append(
            Finding("info", message, "Values in them do not override the usual ones.", Place(path.name))
        )
    if headers.pop("scaled_delay").any() and layout.revision == 0:
        message = f"{path.name}: byte 215, which revision 0 leaves free, scales the delay to {starts[0]:g} s"
        findings.append(Finding("warning", message, "Set data.start if that is wrong.", Place(path.name)))

    def header_word(byte: int) -> Array:
        return np.concatenate([fields.word(raw, byte, layout.order) for raw in _header_blocks(path, layout)])

    text = decode_text(layout.head[:TEXT_BYTES]).replace("\0", " ")
    cards = [card for at in range(0, len(text), 80) if (card := text[at : at + 80].rstrip())[3:].strip()]
    details = {
        "byte order": "big-endian" if layout.order == ">" else "little-endian",
        "sample type": f"{8 * layout.sample_bytes}-bit {_TYPE_WORDS[layout.sample_type[:-1]]}",
        **({"text header": "\n".join(cards)} if cards else {}),
    }
    return TraceFile(
        path,
        "SEG-Y" if layout.head else "SU",
        layout.lengths,
        intervals,
        starts,
        headers,
        partial(_read, path, layout),
        {1: "m", 2: "ft"}.get(layout.binary(3255, "h")),
        details,
        findings,
        header_word,
        0 if len(starts) else layout.binary(3221, "H"),
    )


def _header_blocks(path: Path, layout: Layout) -> Iterator[Array]:
    """Trace headers as rows of bytes. The file is mapped a window at a time, to keep memory low."""
    positions = layout.positions
    if len(positions) == 0:
        yield np.zeros((0, TRACE_HEADER_BYTES), np.uint8)
        return
    with path.open("rb") as stream:
        for block in np.split(positions, np.flatnonzero(np.diff(positions // _WINDOW_BYTES)) + 1):
            first = int(block[0]) // mmap.ALLOCATIONGRANULARITY * mmap.ALLOCATIONGRANULARITY
            size = int(block[-1]) + TRACE_HEADER_BYTES - first
            with mmap.mmap(stream.fileno(), size, access=mmap.ACCESS_READ, offset=first) as window:
                every: Array = np.ndarray((size - 239, 240), np.uint8, window, strides=(1, 1))
                raw = every[block - first]
                del every
            yield raw


def _index(raw: Array, layout: Layout) -> dict[str, Array]:
    word = partial(fields.word, raw, order=layout.order)
    headers = fields.decode(raw, layout.order)
    delay = word(fields.DELAY).astype(float)
    # Seismic Unix keeps other things where SEG-Y has the time scalar.
    headers["start"] = (fields.scaled(delay, word(fields.TIME_SCALAR)) if layout.head else delay) / 1000
    headers["scaled_delay"], headers["weighting"] = headers["start"] != delay / 1000, word(fields.WEIGHTING)
    headers["interval"] = word(fields.INTERVAL)
    headers["bad_scalar"] = np.zeros(len(raw), int)
    for byte, names in fields.SCALED.items():
        matters = np.any([headers[name] != 0 for name in names], axis=0)
        invalid = matters & ~fields.is_valid_scalar(word(byte))
        headers["bad_scalar"][invalid] = word(byte)[invalid]
    headers["angular"] = np.isin(word(fields.COORDINATE_UNIT), _ANGULAR_UNITS)
    return headers


def _intervals(path: Path, stated: Array, layout: Layout) -> tuple[Array, list[Finding]]:
    """Seconds per sample. A negative count is unsigned only if no other header contradicts it."""
    extended = layout.binary(3273, "d") if layout.revision == 2 else 0.0
    if 1e-3 < extended < 1e9:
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
        findings.append(Finding("warning", message, advice, Place(path.name), "files give two intervals"))
    return np.where(microseconds > 0, microseconds / 1e6, np.nan), findings


def _read(path: Path, layout: Layout, rows: Array) -> tuple[Array, dict[str, Array]]:
    lengths = layout.lengths[rows]
    sizes = layout.header_bytes + lengths * layout.sample_bytes
    even = bool((sizes == sizes[0]).all())
    block = (np.empty if even else np.zeros)((len(rows), int(sizes.max())), np.uint8)
    breaks = np.flatnonzero(np.diff(rows) != 1) + 1 if even else np.arange(1, len(rows))
    with path.open("rb", buffering=0) as stream:
        for first, last in zip([0, *breaks], [*breaks, len(rows)], strict=True):
            stream.seek(layout.positions[rows[first]])
            target = block[first:last].reshape(-1)[: (last - first) * sizes[first]]
            if stream.readinto(target.data) != len(target):
                raise cut_short(path, f"trace {rows[first] + 1}", "it has shrunk since it was opened")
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
