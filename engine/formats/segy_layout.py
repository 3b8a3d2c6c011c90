"""Where the traces lie in a SEG-Y file, worked out from its content.

Byte numbers count from 1, as in the SEG-Y standard (revision 2.0, 2017).
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from seisdeck.engine.core import limits
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats.trace_file import cut_short
from seisdeck.engine.formats.trace_layout import TRACE_HEADER_BYTES, Layout, Scanner

TEXT_BYTES, FILE_HEADER_BYTES = 3200, 3600
SAMPLE_TYPES = {
    1: "ibm4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 7: "i3", 8: "i1",
    9: "i8", 10: "u4", 11: "u2", 12: "u8", 15: "u3", 16: "u1",
}  # fmt: skip
NAMED_TYPES = {"ibm": "ibm4", "ieee": "f4", "ieee64": "f8"} | {
    f"{word}{8 * size}": f"{word[0]}{size}" for word in ("int", "uint") for size in (1, 2, 3, 4, 8)
}
_MOST_TEXT_BLOCKS = 10_000


def segy_layout(path: Path, head: bytes, sample_type: str | None = None) -> Layout | None:
    """The layout as SEG-Y, or None if the file is not that. Raises if it is, but has no whole trace.

    `sample_type` takes the place of the file header's.
    """
    head, size = head[:FILE_HEADER_BYTES], path.stat().st_size
    stated = {order: found for order in "><" if (found := _stated_type(head, order))}
    if sample_type and not stated and len(head) == FILE_HEADER_BYTES and _is_card_text(head[:TEXT_BYTES]):
        stated = dict.fromkeys("><", sample_type)
    blanks = [Layout(order, sample_type or own, head=head, end=size) for order, own in stated.items()]
    if blanks and size == FILE_HEADER_BYTES:
        return blanks[0]
    if blanks:
        with path.open("rb") as stream:
            candidates = [one for blank in blanks for one in _candidates(path, stream, blank)]
            if layout := _fit(candidates):
                limits.SAMPLES_PER_TRACE.check(layout.lengths.max(initial=0), path)
                return layout
        raise _fault(path, candidates)
    if _is_card_text(head[:TEXT_BYTES]):
        if size < FILE_HEADER_BYTES:
            raise cut_short(path, "file header", f"it has {size} of the header's 3600 bytes")
        cause = f"SEG-Y sample format {int.from_bytes(head[3224:3226])} is not one that can be read"
        fix = "If the code is wrong, set data.sample_format; or export the file with IEEE samples."
        raise SeisdeckError(cause, fix, file=path, place="bytes 3225-3226")
    return None


def decode_text(block: bytes) -> str:
    """A textual header, whether it is in ASCII or in EBCDIC."""
    readings = (block.decode("latin-1"), block.decode("cp037"))
    return max(readings, key=lambda text: len(re.findall(r"[A-Za-z0-9 ]", text)))


def _is_card_text(block: bytes) -> bool:
    return bool(re.match(r"C ?0?1\b", decode_text(block)))


def _stated_type(head: bytes, order: str) -> str | None:
    if len(head) < FILE_HEADER_BYTES:
        return None
    return SAMPLE_TYPES.get(struct.unpack_from(order + "h", head, 3224)[0])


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


def _candidates(path: Path, stream: BinaryIO, blank: Layout) -> Iterator[tuple[Scanner, int]]:
    """Where the traces may lie and their samples, as the headers give them, the most trusted first."""
    extra = extended = trailers = 0
    if blank.revision == 2:
        # The standard gives the count of extra headers four bytes; some writers use two.
        extra = blank.binary(3507, "H") or blank.binary(3507, "I")
        extended, trailers = blank.binary(3269, "i"), blank.binary(3529, "i")
    shaped = replace(blank, header_bytes=TRACE_HEADER_BYTES * (1 + extra))
    # Before revision 1 the count of text blocks was unassigned, and may hold anything.
    firsts = [_first_trace(path, blank)] + [FILE_HEADER_BYTES] * (blank.revision not in (1, 2))
    for first in dict.fromkeys(firsts):
        whole = Scanner(stream, shaped, first)
        counts = (whole.extended_count(first), extended, blank.binary(3221, "H"), whole.count(first))
        for samples in dict.fromkeys([count for count in counts if count > 0] or [0]):
            listed = first + blank.binary(3513, "Q") * shaped.stride(samples)
            end = blank.end - TEXT_BYTES * max(0, trailers)
            if trailers and listed > first:
                end = min(listed, blank.end)
            scanner = Scanner(stream, replace(shaped, end=end), first)
            if samples := scanner.unwrapped(samples):
                yield scanner, samples


def _fit(candidates: list[tuple[Scanner, int]]) -> Layout | None:
    for scanner, samples in candidates:
        fills, claims = scanner.fills(samples), scanner.claims(samples)
        dissenters = scanner.dissenters(samples)
        # Trace headers that disagree with the file header are right only if they fill the file.
        if not (fills and dissenters <= (len(claims) > 2)) and (walked := scanner.walk()):
            return walked
        if fills and (dissenters <= max(1, len(claims) / 2) or len(set(claims)) == 1):
            return scanner.evenly(samples)
    salvaged = [layout for one, samples in candidates if (layout := one.salvage(samples, alone=True))]
    if salvaged:
        return max(salvaged, key=lambda layout: len(layout.lengths))
    # Some writers leave rubbish where the trace headers should count the samples.
    return next((scanner.evenly(samples) for scanner, samples in candidates if scanner.fills(samples)), None)


def _fault(path: Path, candidates: list[tuple[Scanner, int]]) -> SeisdeckError:
    for scanner, samples in candidates:
        room, stride = max(0, scanner.blank.end - scanner.first), scanner.blank.stride(samples)
        if room < stride:
            return cut_short(path, "trace 1", f"this trace has {room} of its {stride} bytes")
        cause = f"no trace header follows {samples} samples of {scanner.blank.sample_bytes} bytes each"
        fix = "If the headers misname the samples, set data.sample_format; or export the file again."
        return SeisdeckError(cause, fix, file=path, place="trace 2")
    cause = "no header gives the number of samples"
    return SeisdeckError(cause, "Export the file again.", file=path, place="bytes 3221-3222")
