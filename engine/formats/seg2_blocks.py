"""The blocks of a SEG-2 file: where its whole traces lie, and why the others cannot be read."""

import math
import re
import struct
from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats.trace_file import cut_short

BYTE_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
DAMAGED = "The file is damaged: copy it again from the recorder."
CUT = "the file is cut short"
_TRACE_MARK = 0x4422
_PACKED = 3
_SAMPLE_TYPES = {1: "i2", 2: "i4", _PACKED: "i2", 4: "f4", 5: "f8"}
_FIXED_BYTES = 32  # of the file's block and of each trace's, before pointers or strings
_SECTOR_BYTES = 512
_MOST_STRING_BYTES = 2**20
# So many traces must agree before the one that differs is called garbled.
_WITNESSES = 3


@dataclass(frozen=True)
class Trace:
    """`position` is the byte of the first sample. `strings` include those given for the whole file."""

    position: int
    samples: int
    code: int
    strings: dict[str, str]

    @property
    def size(self) -> int:
        return _size(self.samples, self.code)

    def values(self, stream: BinaryIO, path: Path, order: str) -> Array:
        """The samples as they are stored."""
        content = _take(stream, path, self.position, self.size, "")
        values = np.frombuffer(content, order + _SAMPLE_TYPES[self.code])
        return _unpack(values)[: self.samples] if self.code == _PACKED else values


@dataclass(frozen=True)
class Record:
    """`traces` and the causes in `lost` are keyed by place in the file, from 1.

    `uncounted` says that the file points to more traces than it counts.
    """

    order: str
    strings: dict[str, str]
    traces: dict[int, Trace]
    lost: dict[int, str]
    uncounted: bool


def starts_trace(stream: BinaryIO, order: str, pointer: int) -> bool:
    stream.seek(pointer)
    return stream.read(2) == struct.pack(order + "H", _TRACE_MARK)


def odd_one_out(values: Mapping[int, Hashable]) -> int | None:
    """The key of the only value that differs from all the rest, if there is such a one."""
    counts = Counter(values.values()).most_common()
    if len(counts) != 2 or counts[0][1] < _WITNESSES or counts[1][1] > 1:
        return None
    return next(key for key, value in values.items() if value == counts[1][0])


def read_record(path: Path) -> Record:
    """Walk the blocks. Raises only if the file's own block is unusable."""
    with path.open("rb") as stream:
        head = _take(stream, path, 0, _FIXED_BYTES, "file header")
        order = BYTE_ORDERS[head[:2]]
        pointer_bytes, count = struct.unpack_from(order + "HH", head, 4)
        if 4 * count > pointer_bytes:
            cause = f"it claims {count} traces but has room to point to {pointer_bytes // 4}"
            raise SeisdeckError(cause, DAMAGED, file=path, place="file header")
        table = _take(stream, path, _FIXED_BYTES, pointer_bytes, "file header")
        slots = struct.unpack_from(f"{order}{pointer_bytes // 4}I", table)
        pointers, spare = slots[:count], slots[count : count + 1]
        uncounted = any(one not in pointers and starts_trace(stream, order, one) for one in spare)
        walk = _Walk(stream, path.stat().st_size, order, head[9 : 9 + min(head[8], 2)] or b"\0", pointers)
        first = _FIXED_BYTES + pointer_bytes
        stream.seek(first)
        room = min(max(0, walk.starts[0] - first), _MOST_STRING_BYTES)
        strings = _strings(stream.read(room), order, walk.ending)[0]
        traces, lost = walk.traces(strings)
    return Record(order, strings, traces, lost, uncounted)


class _Walk:
    """The trace blocks of one open file."""

    def __init__(
        self, stream: BinaryIO, size: int, order: str, ending: bytes, pointers: tuple[int, ...]
    ) -> None:
        self.stream, self.size, self.order, self.ending, self.pointers = stream, size, order, ending, pointers
        self.uses = Counter(pointers)
        self.starts = [*sorted(one for one in self.uses if starts_trace(stream, order, one)), size]

    def traces(self, shared: dict[str, str]) -> tuple[dict[int, Trace], dict[int, str]]:
        traces, shapes, lost = {}, {}, {}
        for number, pointer in enumerate(self.pointers, 1):
            try:
                traces[number], shapes[number] = self._trace(pointer, shared)
            except SeisdeckError as error:
                lost[number] = error.cause
        odd = odd_one_out(shapes)
        if odd and (any(shapes[odd][1:]) or odd_one_out({key: one.code for key, one in traces.items()})):
            del traces[odd]
            lost[odd] = "its block is not laid out as the others are"
        return traces, lost

    def _trace(self, pointer: int, shared: dict[str, str]) -> tuple[Trace, tuple[int, ...]]:
        """A trace; and its sample format and its block's flaws, which are habits if others share them."""
        self.stream.seek(pointer)
        head = self.stream.read(_FIXED_BYTES)
        if len(head) < _FIXED_BYTES:
            raise SeisdeckError(f"{CUT}: it ends before byte {pointer + _FIXED_BYTES}")
        mark, block_bytes, data_bytes, samples, code = struct.unpack_from(self.order + "HHIIB", head)
        if mark != _TRACE_MARK or block_bytes < _FIXED_BYTES or self.uses[pointer] > 1:
            raise SeisdeckError(f"no trace of its own starts at byte {pointer}")
        if code not in _SAMPLE_TYPES:
            raise SeisdeckError(f"sample format {code} is not in the standard")
        size = _size(samples, code)
        if 0 < data_bytes < size:
            raise SeisdeckError(f"it claims {samples} samples in a block of {data_bytes} bytes")
        end, following = pointer + block_bytes + size, self.starts[bisect_right(self.starts, pointer)]
        if end > following:
            cause = CUT if following == self.size else "it runs into the next trace"
            raise SeisdeckError(f"{cause}: its {samples} samples are not all there")
        limits.SAMPLES_PER_TRACE.check(samples)
        own, whole = _strings(self.stream.read(block_bytes - _FIXED_BYTES), self.order, self.ending)
        # A block may be padded to four bytes or to whole sectors, and anything may follow the last.
        abuts = (
            following == self.size
            or following % _SECTOR_BYTES == 0
            or any(
                at in self.uses or starts_trace(self.stream, self.order, at) for at in (end, end + -end % 4)
            )
        )
        shape = (code, data_bytes - size >= 4, not whole, not abuts)
        return Trace(pointer + block_bytes, samples, code, shared | own), shape


def _size(samples: int, code: int) -> int:
    return 10 * math.ceil(samples / 4) if code == _PACKED else samples * int(_SAMPLE_TYPES[code][1])


def _take(stream: BinaryIO, path: Path, position: int, count: int, place: str) -> bytes:
    stream.seek(position)
    content = stream.read(count)
    if len(content) < count:
        raise cut_short(path, place, f"it ends before byte {position + count}")
    return content


def _strings(block: bytes, order: str, ending: bytes) -> tuple[dict[str, str], bool]:
    """Each keyword's text, and whether the last string ends within the block."""
    strings: dict[str, str] = {}
    position = 0
    while position + 2 <= len(block):
        (length,) = struct.unpack_from(order + "H", block, position)
        if length < 2:
            break
        text = block[position + 2 : position + length].partition(b"\0")[0].removesuffix(ending)
        if words := re.sub(r"[\x00-\x1f]", " ", text.decode("latin-1")).split():
            strings.setdefault(words[0].upper(), " ".join(words[1:]))
        position += length
    return strings, position <= len(block)


def _unpack(words: Array) -> Array:
    """Groups of five words: four 4-bit exponents, then four one's-complement mantissas."""
    groups = words.reshape(-1, 5).astype(np.int64)
    exponents = groups[:, :1] >> np.array([0, 4, 8, 12]) & 0xF
    mantissas = groups[:, 1:]
    return ((mantissas + (mantissas < 0)) << exponents).ravel()
