"""Where the traces lie in a file that has no file header: SU, or PASSCAL's single-trace SEG-Y."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisdeck.engine.formats.trace_file import cut_short
from seisdeck.engine.formats.trace_layout import TRACE_HEADER_BYTES, WRAP, Layout, Scanner

# PASSCAL's marks for a count and an interval that are too large for their usual fields.
_LONG_COUNT, _LONG_INTERVAL = 32767, 1


def su_layout(path: Path, head: bytes, sample_type: str | None = None) -> Layout | None:
    """The layout as SU, or None if the file is not that. Raises if it is, but holds no whole trace."""
    size, named = path.stat().st_size, path.suffix.lower() == ".su"
    if len(head) <= TRACE_HEADER_BYTES:
        return None
    if passcal := _passcal(head, size):
        if sample_type is None:
            return passcal
        if int(sample_type[-1]) == passcal.sample_bytes:
            return replace(passcal, sample_type=sample_type)
    with path.open("rb") as stream:
        scanners = [Scanner(stream, Layout(order, sample_type or "f4", end=size), 0) for order in "<>"]
        has_header = b"\0\0" in head[:TRACE_HEADER_BYTES]
        stated = [(one, one.unwrapped(one.count(0))) for one in scanners if has_header and one.count(0)]
        layouts = (
            [layout for scanner, samples in stated if (layout := _exactly(scanner, samples))]
            or [layout for one, samples in stated if (layout := one.salvage(samples, alone=False))]
            or [layout for scanner in scanners if (layout := _from_later_headers(scanner))]
            or [layout for one, samples in stated if (layout := one.salvage(samples, alone=named))]
        )
    if layouts:
        return min(layouts, key=lambda layout: (-len(layout.lengths), _wildness(head, layout)))
    strides = [scanner.blank.stride(samples) for scanner, samples in stated]
    if named and strides and size < min(strides):
        raise cut_short(path, "trace 1", f"this trace has {size} of its {min(strides)} bytes")
    return None


def passcal_interval(header: bytes, order: str) -> int:
    """Microseconds between samples: bytes 117-118, or 201-204 where those are too few."""
    (short,) = struct.unpack_from(order + "H", header, 116)
    return struct.unpack_from(order + "i", header, 200)[0] if short == _LONG_INTERVAL else short


def _passcal(head: bytes, size: int) -> Layout | None:
    """One trace of integers. Byte 205 gives their size; bytes 201 and 229 repeat the interval and count."""
    for order in "><":
        short, interval = struct.unpack_from(order + "HH", head, 114)
        long_interval, form = struct.unpack_from(order + "ih", head, 200)
        (long,) = struct.unpack_from(order + "i", head, 228)
        samples = long if long > 0 and (short >= _LONG_COUNT or short == long % WRAP) else short
        repeated = samples == long or (long_interval > 0 and interval in (long_interval, _LONG_INTERVAL))
        if form in (0, 1) and samples and repeated:
            layout = Layout(order, "i4" if form else "i2", np.array([0]), np.array([samples]), end=size)
            if layout.spare_bytes == 0:
                return replace(layout, passcal=True)
    return None


def _exactly(scanner: Scanner, samples: int) -> Layout | None:
    claims = scanner.claims(samples) if scanner.fills(samples) else []
    agreeing = claims.count(samples % WRAP)
    if claims and agreeing >= max(len(claims) - 1, min(len(claims), 2)):
        return scanner.evenly(samples)
    second = scanner.read(scanner.blank.stride(samples))
    shared = sum(ours == theirs for ours, theirs in zip(scanner.read(0), second, strict=False))
    if shared > TRACE_HEADER_BYTES / 2 and (walked := scanner.walk()):
        return walked
    return scanner.evenly(samples) if agreeing > max(1, len(claims) / 2) and claims[-1] == samples else None


def _from_later_headers(scanner: Scanner) -> Layout | None:
    """For a garbled first header: the length at which the second and third headers both claim that length."""
    blank = scanner.blank
    content = np.frombuffer(scanner.read(0, 2 * blank.stride(WRAP) + TRACE_HEADER_BYTES), np.uint8)
    counts = np.arange(1, min(WRAP, len(content) // (2 * blank.sample_bytes)))
    for row in (1, 2):
        # Every file of every format is tried, so the words are viewed where they lie, not gathered.
        first, step = row * blank.header_bytes + 114, row * blank.sample_bytes
        if len(content) < first + 2:
            return None
        words = np.ndarray(
            (len(content) - first - 2) // step + 1, blank.order + "u2", content, first, (step,)
        )
        counts = counts[: np.searchsorted(counts, len(words))]
        counts = counts[words[counts] == counts]
    for samples in counts[:1].tolist():
        second = blank.stride(samples)
        # Every real header has unused fields; a file of one repeated pattern has none.
        if bytes(8) in scanner.read(second) and scanner.are_fellows(second, 2 * second):
            return scanner.salvage(samples, alone=False)
    return None


def _wildness(head: bytes, layout: Layout) -> float:
    """Bytes read in the wrong order give huge header words, and exponents spread far and wide."""
    words = np.frombuffer(head, layout.order + "i4", 28).astype(float)
    count = min(int(layout.lengths[0]), (len(head) - TRACE_HEADER_BYTES) // 4)
    exponents = np.frombuffer(head, layout.order + "u4", count, TRACE_HEADER_BYTES) >> 23 & 0xFF
    spread = exponents[exponents > 0].std() if exponents.any() else 0.0
    return float(np.log2(1 + np.abs(words[:7])).mean() + spread)
