"""Fetching the trace headers and the samples of a SEG-Y or SU file, a few traces at a time."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import each
from seisdeck.engine.formats import segy_headers as fields
from seisdeck.engine.formats.ibm_float import from_ibm
from seisdeck.engine.formats.trace_file import cut_short
from seisdeck.engine.formats.trace_layout import TRACE_HEADER_BYTES, Layout

Decoded = TypeVar("Decoded")

# The headers within this much of a file are one core's work, and are decoded together.
_BLOCK_BYTES = 32_000_000
# One read fetches about this much, which stays in the processor's cache while it is taken apart.
_PIECE_BYTES = 1_600_000
# Between headers that lie closer than this, reading on is quicker than seeking.
_NEAR_BYTES = 32_000
_SHRUNK = "it has shrunk since it was opened"


def header_blocks(path: Path, positions: Array, decode: Callable[[Array], Decoded]) -> Iterator[Decoded]:
    """What `decode` makes of each block of the headers at these increasing positions, as rows of bytes."""
    if len(positions) == 0:
        yield decode(np.zeros((0, TRACE_HEADER_BYTES), np.uint8))
        return
    blocks = list(_runs(np.diff(positions // _BLOCK_BYTES) != 0))

    def read(number: int) -> Decoded:
        block = positions[slice(*blocks[number])]
        raw = np.empty((len(block), TRACE_HEADER_BYTES), np.uint8)
        piece = np.empty(_PIECE_BYTES + TRACE_HEADER_BYTES, np.uint8)
        starting_at = np.lib.stride_tricks.sliding_window_view(piece, TRACE_HEADER_BYTES)
        with path.open("rb", buffering=0) as stream:
            for first, last in _runs((np.diff(block // _PIECE_BYTES) != 0) | (np.diff(block) > _NEAR_BYTES)):
                within = block[first:last] - stream.seek(block[first])
                size = within[-1] + TRACE_HEADER_BYTES
                if stream.readinto(piece.data[:size]) != size:
                    raise cut_short(path, f"trace {blocks[number][0] + last}", _SHRUNK)
                raw[first:last] = starting_at[within]
        return decode(raw)

    yield from each(read, len(blocks), "reading headers")


def read_rows(
    path: Path, layout: Layout, donors: dict[int, int], rows: Array
) -> tuple[Array, dict[str, Array]]:
    """The samples and big-endian headers of some traces. `donors` give headers in place of garbled ones."""
    lengths, positions = layout.lengths[rows], layout.positions[rows]
    sizes = layout.header_bytes + lengths * layout.sample_bytes
    widest, even = int(sizes.max()), bool((sizes == sizes[0]).all())
    samples = (np.empty if even else np.zeros)((len(rows), int(lengths.max())), np.float32)
    raw = np.empty((len(rows), TRACE_HEADER_BYTES), np.uint8)
    most = min(len(rows), max(1, _PIECE_BYTES // widest)) if even else 1
    piece = np.empty((most, widest), np.uint8)
    breaks = (np.diff(positions) != widest) | (np.arange(1, len(rows)) % most == 0)
    with path.open("rb", buffering=0) as stream, np.errstate(over="ignore", invalid="ignore"):
        for first, last in _runs(breaks):
            traces = piece[: last - first, : sizes[first]]
            stream.seek(positions[first])
            if stream.readinto(traces.data) != traces.size:
                raise cut_short(path, f"trace {rows[first] + 1}", _SHRUNK)
            raw[first:last] = traces[:, :TRACE_HEADER_BYTES]
            samples[first:last, : lengths[first]] = _values(traces[:, layout.header_bytes :], layout)
        # A garbled header must not be written out again.
        for at in np.flatnonzero(np.isin(rows, list(donors))) if donors else ():
            stream.seek(layout.positions[donors[rows[at]]])
            stream.readinto(raw[at].data)
    raw = raw if layout.order == ">" else raw[:, fields.byte_swap(not layout.head)]
    return samples, {"segy": raw, "from_su": np.full(len(rows), not layout.head)}


def _runs(breaks: Array) -> Iterator[tuple[int, int]]:
    """The start and stop of each run of items, given for each pair of neighbours whether it is parted."""
    return pairwise([0, *(np.flatnonzero(breaks) + 1).tolist(), len(breaks) + 1])


def _values(data: Array, layout: Layout) -> Array:
    """Rows of sample bytes as numbers, of whatever type takes least work."""
    kind, order = layout.sample_type, layout.order
    if kind == "ibm4":
        return from_ibm(data.view(order + "u4"))
    if layout.sample_bytes == 3:
        triples = data.reshape(len(data), -1, 3).astype(np.int32)
        high, middle, low = np.moveaxis(triples if order == ">" else triples[..., ::-1], -1, 0)
        values = high << 16 | middle << 8 | low
        return values - (values >> 23 << 24) * (kind == "i3")
    return data.view(order + kind)
