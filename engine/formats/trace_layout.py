"""Where traces with 240-byte headers lie in a file: what SEG-Y and SU share.

Byte numbers count from 1, as in the SEG-Y standard (revision 2.0, 2017). A layout must account for
the whole file, or else be borne out by trace headers that stand where it puts them. So a wrong
header cannot turn into plausible samples.
"""

import struct
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, BinaryIO

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array

TRACE_HEADER_BYTES = 240
WRAP = 65536
"""A two-byte count of samples starts again from 0 here."""
EXTENSION_NAMES = (b"SEG00001", "SEG00001".encode("cp037"), bytes(8))
"""What bytes 233-240 of trace header extension 1 may hold."""
# The sample count and interval, bytes 115-118, by which one trace header is known for another's fellow.
_MARK, _INTERVAL = slice(114, 118), slice(116, 118)
# What tapes, disks and transfers pad with: zeros, end marks, line ends, blanks and erased media.
_FILLERS = b"\x00\x04\x1a\r\n \x40\xe5\xf6\xff"
# Headers looked at to see whether the traces are evenly spaced. Enough for a majority; cheap on a long line.
_PROBES = 16
# Neighbouring headers share most of their bytes, whereas samples share few with a header.
_SHARED_BYTES = 160
_BLOCK_BYTES = 65536


@dataclass(frozen=True, eq=False)
class Layout:
    """Each trace's byte position and sample count. `head` is the file header: empty for SU.

    `end` is where the room for traces ends. `tail` says what lies between the last trace and there:
    "padding", "cut" (part of a trace), "unknown", or nothing. `gaps` count the traces that come before
    each stretch of bytes that had to be passed over.
    """

    order: str
    sample_type: str
    positions: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    lengths: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    header_bytes: int = TRACE_HEADER_BYTES
    head: bytes = b""
    end: int = 0
    tail: str = ""
    gaps: tuple[int, ...] = ()
    passcal: bool = False

    @property
    def sample_bytes(self) -> int:
        return int(self.sample_type[-1])

    @property
    def revision(self) -> int:
        major, minor = self.head[3500:3502] or (0, 0)
        # Little-endian writers often swap these two single bytes as though they were one word.
        return major or (minor if self.order == "<" else 0)

    @property
    def spare_bytes(self) -> int:
        """The bytes after the last whole trace."""
        return self.end - int(self.positions[-1]) - self.stride(int(self.lengths[-1]))

    def stride(self, samples: int) -> int:
        """The bytes in a trace of this many samples."""
        return self.header_bytes + samples * self.sample_bytes

    def binary(self, byte: int, code: str) -> Any:
        """A field of the binary file header; 0 for SU."""
        return struct.unpack_from(self.order + code, self.head, byte - 1)[0] if self.head else 0


@dataclass
class Scanner:
    """Finds the traces from byte `first` to `blank.end`, in the form that `blank` gives them."""

    stream: BinaryIO
    blank: Layout
    first: int

    def read(self, position: int, count: int = TRACE_HEADER_BYTES) -> bytes:
        if position >= self.blank.end:
            return b""
        self.stream.seek(position)
        return self.stream.read(min(count, self.blank.end - position))

    def extended_count(self, position: int) -> int:
        """The samples that trace header extension 1 gives in its bytes 137-140, or 0."""
        if self.blank.header_bytes == TRACE_HEADER_BYTES:
            return 0
        block = self.read(position + TRACE_HEADER_BYTES)
        if len(block) < TRACE_HEADER_BYTES or block[232:] not in EXTENSION_NAMES:
            return 0
        return struct.unpack_from(self.blank.order + "I", block, 136)[0]

    def count(self, position: int) -> int:
        """The samples that the trace at a position claims, or 0."""
        word = self.read(position + _MARK.start, 2)
        usual = struct.unpack(self.blank.order + "H", word)[0] if len(word) == 2 else 0
        return self.extended_count(position) or usual

    def are_fellows(self, one: int, other: int) -> bool:
        """Whether trace headers of one file stand at both positions. Their traces may differ in length."""
        ours, theirs = self.read(one), self.read(other)
        if min(len(ours), len(theirs)) < _MARK.stop or not (ours.strip(_FILLERS) and theirs.strip(_FILLERS)):
            return False
        if ours[116:118] != theirs[116:118]:
            return False
        if ours[_MARK] == theirs[_MARK] and any(ours[114:116]) and any(ours[116:118]):
            return True
        shared = sum(a == b for a, b in zip(ours, theirs, strict=False))
        alike = shared * TRACE_HEADER_BYTES >= _SHARED_BYTES * len(theirs)
        return alike and (ours[_MARK] == theirs[_MARK] or any(ours[116:118]))

    def unwrapped(self, samples: int) -> int:
        """The true count, if the traces are longer than a two-byte count can say."""
        after = self.first + self.blank.stride(samples)
        if after >= self._content_end or self.are_fellows(self.first, after):
            return samples
        if samples and self.are_fellows(self.first, after + self.blank.stride(samples)):
            return samples
        for count in range(samples + WRAP, limits.SAMPLES_PER_TRACE.most, WRAP):
            after = self.first + self.blank.stride(count)
            if after == self.blank.end or self.are_fellows(self.first, after):
                return count
        return samples

    def fills(self, samples: int) -> bool:
        room = self.blank.end - self.first
        return room >= 0 and room % self.blank.stride(samples) == 0

    def claims(self, samples: int) -> list[int]:
        """The counts in a few headers, first to last, if every trace has this many samples."""
        stride = self.blank.stride(samples)
        last = (self._trace_end - self.first - 1) // stride
        last = min(last, (self.blank.end - self.first) // stride - 1)
        rows = sorted({round(last * probe / (_PROBES - 1)) for probe in range(_PROBES)}) if last >= 0 else []
        return [self.count(self.first + row * stride) for row in rows]

    def dissenters(self, samples: int) -> int:
        return sum(claim not in (0, samples, samples % WRAP) for claim in self.claims(samples))

    def evenly(self, samples: int) -> Layout:
        """As many whole traces of one length as there are before any padding."""
        stride = self.blank.stride(samples)
        positions = np.arange(self.first, min(self.blank.end - stride + 1, self._trace_end), stride)
        return self._finished(positions, np.full(len(positions), samples))

    def walk(self) -> Layout | None:
        """The layout of traces that each state their own length, if they fill the file exactly."""
        position, positions, lengths = self.first, [], []
        while position < self.blank.end:
            if not (samples := self.count(position)):
                return None
            positions.append(position)
            lengths.append(samples)
            position += self.blank.stride(samples)
        return self._finished(positions, lengths) if position == self.blank.end and positions else None

    def salvage(self, samples: int, alone: bool) -> Layout | None:
        """The whole traces of a file that they do not fill, the first having `samples`.

        None unless two headers bear that out. `alone` lets one trace do, if no other header could follow.
        """
        stride = self.blank.stride(samples)
        one, two, three = (self.first + row * stride for row in range(3))
        pairs = ((one, two), (one, three), (two, three))
        model = next((ours for ours, theirs in pairs if self.are_fellows(ours, theirs)), None)
        if model is None:
            lone = alone and two <= self.blank.end and self._content_end < two + _MARK.stop
            return self._finished([one], [samples]) if lone else None
        if two > self.blank.end:
            return None
        even = self.evenly(samples)
        last = int(even.positions[-1])
        if not self.dissenters(samples) and self.are_fellows(model, last) and even.tail != "unknown":
            return even
        return self._step_through(model, samples)

    def _step_through(self, model: int, usual: int) -> Layout | None:
        """Go from header to header, and where the chain breaks, search for the next."""
        positions: list[int] = []
        position, lengths, gaps = self.first, [], []
        while position < self._trace_end:
            samples = self._length_at(position, model, usual)
            if not samples:
                following = self._next_header(model, position + 1, self._trace_end)
                samples = self._garbled_length(position, following, model, usual)
                if not samples:
                    gaps += [len(positions)] * (following < self._trace_end)
                    position = following
                    continue
            positions.append(position)
            lengths.append(samples)
            usual, position = samples, position + self.blank.stride(samples)
        return replace(self._finished(positions, lengths), gaps=tuple(gaps)) if positions else None

    def _length_at(self, position: int, model: int, usual: int) -> int:
        """The samples in a whole trace at this position, or 0 if there is none."""
        own = self.count(position)
        own = usual if own in (0, usual % WRAP) else own
        ends = {samples: position + self.blank.stride(samples) for samples in (own, usual)}
        for samples in sorted(ends):
            if self.are_fellows(model, ends[samples]):
                return samples
        # No header follows: the trace is the last, or the next is garbled, or this one has lost bytes.
        after = ends[own]
        sound = self.are_fellows(model, position) and after <= self.blank.end
        if not sound:
            return 0
        beyond = after + self.blank.stride(own)
        borne_out = own == usual or beyond == self.blank.end or self.are_fellows(model, beyond)
        if borne_out or self._content_end < after + _MARK.stop:
            return own if self._next_header(model, position + 1, after) == after else 0
        return 0

    def _garbled_length(self, position: int, following: int, model: int, usual: int) -> int:
        """The samples behind a garbled header, if the room up to the next is just a neighbour's; or 0."""
        stop = following if following < self._trace_end else self.blank.end
        if self.are_fellows(model, position):
            return 0
        fitting = [one for one in (usual, self.count(stop)) if position + self.blank.stride(one) == stop]
        return max(fitting, default=0)

    def _next_header(self, model: int, start: int, stop: int) -> int:
        """The first position from `start` of a header like the model, or else `stop`."""
        header = self.read(model)
        mark = header[_INTERVAL]
        for block_start in range(start, stop, _BLOCK_BYTES) if any(mark) and self.count(model) else ():
            block = self.read(block_start + _INTERVAL.start, min(_BLOCK_BYTES, stop - block_start) + 1)
            at = -1
            while (at := block.find(mark, at + 1)) >= 0:
                place = block_start + at
                found = self.read(place)
                if sum(a == b for a, b in zip(header, found, strict=False)) < _SHARED_BYTES:
                    continue
                # A header that gives another length must lead on to the next, or to the end.
                after = place + self.blank.stride(self.count(place))
                if found[_MARK] == header[_MARK] or after == self.blank.end or self.are_fellows(model, after):
                    return place
        return stop

    def _finished(self, positions: Array | list[int], lengths: Array | list[int]) -> Layout:
        layout = replace(self.blank, positions=np.asarray(positions), lengths=np.asarray(lengths))
        if len(positions) == 0 or layout.spare_bytes == 0:
            return layout
        after = layout.end - layout.spare_bytes
        if after >= self._content_end:
            return replace(layout, tail="padding")
        begun = layout.spare_bytes < _MARK.stop or self.are_fellows(int(positions[-1]), after)
        return replace(layout, tail="cut" if begun else "unknown")

    @cached_property
    def _content_end(self) -> int:
        """Where any run of filler bytes at the end begins."""
        end = self.blank.end
        while end > self.first:
            start = max(self.first, end - _BLOCK_BYTES)
            if kept := len(self.read(start, end - start).rstrip(_FILLERS)):
                return start + kept
            end = start
        return self.first

    @cached_property
    def _trace_end(self) -> int:
        """No trace starts at or after this. Where headers are blank, silence cannot be told from padding."""
        return self._content_end if self.read(self.first).strip(_FILLERS) else self.blank.end
