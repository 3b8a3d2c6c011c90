"""Where the traces lie in a SEG-Y or SU file, worked out from its content.

Byte numbers count from 1, as in the SEG-Y standard (revision 2.0, 2017). A layout is accepted only
if it accounts for the whole file, so a wrong header cannot turn into plausible samples.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats.trace_file import cut_short

TEXT_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240
SAMPLE_TYPES = {
    1: "ibm4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 7: "i3", 8: "i1",
    9: "i8", 10: "u4", 11: "u2", 12: "u8", 15: "u3", 16: "u1",
}  # fmt: skip
NAMED_TYPES = {"ibm": "ibm4", "ieee": "f4", "ieee64": "f8"} | {
    f"{word}{8 * size}": f"{word[0]}{size}" for word in ("int", "uint") for size in (1, 2, 3, 4, 8)
}
_MOST_TEXT_BLOCKS = 10_000


@dataclass(frozen=True, eq=False)
class Layout:
    """Each trace's byte position and sample count. `head` is the file header: empty for SU."""

    order: str
    sample_type: str
    positions: Array
    lengths: Array
    header_bytes: int = TRACE_HEADER_BYTES
    head: bytes = b""

    @property
    def sample_bytes(self) -> int:
        return int(self.sample_type[-1])

    @property
    def revision(self) -> int:
        major, minor = self.head[3500:3502] or (0, 0)
        # Little-endian writers often swap these two single bytes as though they were one word.
        return major or (minor if self.order == "<" else 0)

    def binary(self, byte: int, code: str) -> Any:
        """A field of the binary file header; 0 for SU."""
        return struct.unpack_from(self.order + code, self.head, byte - 1)[0] if self.head else 0


def segy_layout(path: Path, head: bytes, sample_type: str | None = None) -> Layout | None:
    """The layout as SEG-Y, or None if the file is not that. Raises if it is, but is damaged."""
    head, size = head[:FILE_HEADER_BYTES], path.stat().st_size
    blanks = [blank for order in "><" if (blank := _from_file_header(head, order))]
    blanks = [replace(blank, sample_type=sample_type or blank.sample_type) for blank in blanks]
    for blank in blanks:
        if layout := _fit_segy(path, size, blank):
            return layout
    if blanks:
        raise _segy_fault(path, size, blanks[0])
    if _is_card_text(head[:TEXT_BYTES]):
        if size < FILE_HEADER_BYTES:
            raise cut_short(path, "file header", f"it has {size} of the header's 3600 bytes")
        cause = f"SEG-Y sample format {int.from_bytes(head[3224:3226])} is not one that can be read"
        fix = "Export the file again with IEEE floating-point samples."
        raise SeisdeckError(cause, fix, file=path, place="bytes 3225-3226")
    return None


def su_layout(path: Path, head: bytes, sample_type: str | None = None) -> Layout | None:
    """The layout as SU, or None if the file is not that. Raises if it is, but is cut short."""
    head, size = head[:FILE_HEADER_BYTES], path.stat().st_size
    if layout := _fit_su(path, size, head):
        return replace(layout, sample_type=sample_type or layout.sample_type)
    _refuse_short_su(path, size, head)
    return None


def decode_text(block: bytes) -> str:
    """A textual header, whether it is in ASCII or in EBCDIC."""
    readings = (block.decode("latin-1"), block.decode("cp037"))
    return max(readings, key=lambda text: len(re.findall(r"[A-Za-z0-9 ]", text)))


def _is_card_text(block: bytes) -> bool:
    return bool(re.match(r"C ?0?1\b", decode_text(block)))


def _from_file_header(head: bytes, order: str) -> Layout | None:
    if len(head) < FILE_HEADER_BYTES:
        return None
    sample_type = SAMPLE_TYPES.get(struct.unpack_from(order + "h", head, 3224)[0])
    nothing = np.zeros(0, np.int64)
    return Layout(order, sample_type, nothing, nothing, head=head) if sample_type else None


def _samples_at(path: Path, position: int, order: str) -> int:
    with path.open("rb") as stream:
        stream.seek(position + 114)
        word = stream.read(2)
    return struct.unpack(order + "H", word)[0] if len(word) == 2 else 0


def _first_trace(path: Path, blank: Layout) -> int:
    if blank.revision == 2 and FILE_HEADER_BYTES <= blank.binary(3521, "Q") <= path.stat().st_size:
        return blank.binary(3521, "Q")
    count = blank.binary(3505, "h")
    if count == -1:
        with path.open("rb") as stream:
            stream.seek(FILE_HEADER_BYTES)
            for number in range(1, _MOST_TEXT_BLOCKS):
                if "((seg:endtext))" in decode_text(stream.read(TEXT_BYTES)).lower().replace(" ", ""):
                    return FILE_HEADER_BYTES + TEXT_BYTES * number
    return FILE_HEADER_BYTES + TEXT_BYTES * max(count, 0)


def _candidates(path: Path, blank: Layout) -> Iterator[tuple[int, int, int]]:
    """(first trace, header bytes, samples) as the headers give them, the most trusted first."""
    extra = trusted = 0
    if blank.revision == 2:
        # The standard gives the count of extra headers four bytes; some writers use two.
        extra = blank.binary(3507, "H") or blank.binary(3507, "I")
        trusted = blank.binary(3269, "i")
    # Before revision 1 the count of text blocks was unassigned, and may hold anything.
    firsts = [_first_trace(path, blank)] + [FILE_HEADER_BYTES] * (blank.revision not in (1, 2))
    for first in firsts:
        for samples in (trusted, blank.binary(3221, "H"), _samples_at(path, first, blank.order)):
            if samples > 0:
                yield first, TRACE_HEADER_BYTES * (1 + extra), samples


def _fit_segy(path: Path, size: int, blank: Layout) -> Layout | None:
    if size == FILE_HEADER_BYTES:
        return blank
    end = size - TEXT_BYTES * max(0, blank.binary(3529, "i")) * (blank.revision == 2)
    for first, header_bytes, samples in _candidates(path, blank):
        shaped = replace(blank, header_bytes=header_bytes)
        stride = header_bytes + samples * blank.sample_bytes
        if (
            blank.revision == 2
            and 0 < blank.binary(3513, "Q") * stride <= size - first
            and blank.binary(3529, "i")
        ):
            end = first + blank.binary(3513, "Q") * stride
        fits = end >= first and (end - first) % stride == 0
        stated = {_samples_at(path, max(first, at), blank.order) for at in (first, end - stride)}
        # Trace headers that disagree with the file header are right only if they fill the file.
        if not (fits and stated <= {0, samples}) and (walked := _walk(path, shaped, first, end)):
            return walked
        if fits:
            limits.SAMPLES_PER_TRACE.check(samples, path)
            positions = np.arange(first, end, stride)
            return replace(shaped, positions=positions, lengths=np.full(len(positions), samples))
    return None


def _walk(path: Path, blank: Layout, position: int, end: int) -> Layout | None:
    """The layout of traces that each state their own length, if they fill the file exactly."""
    positions, lengths = [], []
    with path.open("rb") as stream:
        while position + blank.header_bytes < end:
            stream.seek(position + 114)
            (samples,) = struct.unpack(blank.order + "H", stream.read(2))
            if samples == 0:
                return None
            positions.append(position)
            lengths.append(samples)
            position += blank.header_bytes + samples * blank.sample_bytes
    if position != end or not positions:
        return None
    return replace(blank, positions=np.array(positions), lengths=np.array(lengths))


def _segy_fault(path: Path, size: int, blank: Layout) -> SeisdeckError:
    for first, header_bytes, samples in _candidates(path, blank):
        return _ends_inside(path, max(0, size - first), header_bytes + samples * blank.sample_bytes)
    cause = "no header gives the number of samples"
    return SeisdeckError(cause, "Export the file again.", file=path, place="bytes 3221-3222")


def _ends_inside(path: Path, size: int, stride: int) -> SeisdeckError:
    whole, left = divmod(size, stride)
    return cut_short(path, f"trace {whole + 1}", f"this trace has {left} of its {stride} bytes")


def _su_shapes(head: bytes) -> Iterator[tuple[str, int, int]]:
    """(byte order, samples, bytes per trace) that the first trace header could mean."""
    if len(head) > TRACE_HEADER_BYTES and b"\0\0" in head[:TRACE_HEADER_BYTES]:
        for order in "<>":
            if samples := struct.unpack_from(order + "H", head, 114)[0]:
                yield order, samples, TRACE_HEADER_BYTES + 4 * samples


def _fit_su(path: Path, size: int, head: bytes) -> Layout | None:
    layouts = []
    for order, samples, stride in _su_shapes(head):
        probes = (min(stride, size - stride), size - stride)
        if size % stride == 0 and all(_samples_at(path, at, order) == samples for at in probes):
            layouts.append(Layout(order, "f4", np.arange(0, size, stride), np.full(size // stride, samples)))
    return min(layouts, key=lambda layout: _wildness(head, layout), default=None)


def _wildness(head: bytes, layout: Layout) -> float:
    """Bytes read in the wrong order give huge header words, and exponents spread far and wide."""
    words = np.frombuffer(head, layout.order + "i4", 28).astype(float)
    count = min(int(layout.lengths[0]), (len(head) - TRACE_HEADER_BYTES) // 4)
    exponents = np.frombuffer(head, layout.order + "u4", count, TRACE_HEADER_BYTES) >> 23 & 0xFF
    spread = exponents[exponents > 0].std() if exponents.any() else 0.0
    return float(np.log2(1 + np.abs(words[:7])).mean() + spread)


def _refuse_short_su(path: Path, size: int, head: bytes) -> None:
    for order, samples, stride in _su_shapes(head):
        if _samples_at(path, stride, order) == samples or (size < stride and path.suffix.lower() == ".su"):
            raise _ends_inside(path, size, stride)
