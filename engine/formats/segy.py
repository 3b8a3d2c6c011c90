"""Recognising SEG-Y and SU files, and indexing their traces."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.formats import segy_headers as fields
from seisdeck.engine.formats.garbled_headers import find_garbled, mend
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format
from seisdeck.engine.formats.sample_check import suspect
from seisdeck.engine.formats.segy_bytes import header_blocks, read_rows
from seisdeck.engine.formats.segy_findings import damage_findings, mislabelled, read_as_integers, type_words
from seisdeck.engine.formats.segy_layout import NAMED_TYPES, TEXT_BYTES, decode_text, segy_layout
from seisdeck.engine.formats.su_layout import passcal_interval, su_layout
from seisdeck.engine.formats.trace_file import TraceFile
from seisdeck.engine.formats.trace_layout import EXTENSION_NAMES, TRACE_HEADER_BYTES, WRAP, Layout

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
        blocks = header_blocks(path, layout.positions, lambda raw: fields.word(raw, byte, layout.order))
        words = np.concatenate(list(blocks))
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
        partial(read_rows, path, layout, donors),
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

    def decode(raw: Array) -> Array:
        named = np.isin(raw[:, 232:].copy().view("S8")[:, 0], EXTENSION_NAMES)
        stated = raw[:, 144:152].copy().view(layout.order + "f8")[:, 0]
        with np.errstate(invalid="ignore"):
            believed = named & (stated > _EXTENDED_INTERVALS[0]) & (stated < _EXTENDED_INTERVALS[1])
        return np.where(believed, stated, np.nan) / 1e6

    return np.concatenate(list(header_blocks(path, layout.positions + TRACE_HEADER_BYTES, decode)))


def _whole_index(path: Path, layout: Layout) -> dict[str, Array]:
    """Every trace's headers. A field that is all zero is one read-only zero, which takes no memory."""
    headers: dict[str, Array] = {}
    first = 0
    for block in header_blocks(path, layout.positions, lambda raw: _index(raw, layout)):
        for name, values in block.items():
            if name not in headers:
                headers[name] = np.broadcast_to(values.dtype.type(0), len(layout.positions))
            if values.any():
                headers[name] = np.require(headers[name], requirements="W")
                headers[name][first : first + len(values)] = values
        first += len(block["count"])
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
        extended = passcal_interval(
            next(header_blocks(path, layout.positions, np.ndarray.tobytes)), layout.order
        )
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
