"""The 240-byte SEG-Y trace header: reading it into named values, and writing them back."""

from collections.abc import Mapping
from functools import cache

import numpy as np
from segyio.tracefield import keys as segyio_fields

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError

_STARTS = sorted(segyio_fields.values())
WIDTHS: dict[int, int] = {
    start: 2 if after - start == 2 else 4 for start, after in zip(_STARTS, [*_STARTS[1:], 241], strict=True)
}
COUNTS = {"record": 9, "source_point": 17, "cdp": 21, "trace_code": 29}
ELEVATION_SCALAR, COORDINATE_SCALAR, COORDINATE_UNIT, TIME_SCALAR = 69, 71, 89, 215
OFFSET, DELAY, MUTE_END, SAMPLES, INTERVAL, WEIGHTING = 37, 109, 113, 115, 117, 169
SCALED = {
    ELEVATION_SCALAR: {"receiver_z": 41, "source_z": 45, "receiver_datum": 53},
    COORDINATE_SCALAR: {"source_x": 73, "source_y": 77, "receiver_x": 81, "receiver_y": 85},
}
LENGTHS = ("offset", "depth", *SCALED[ELEVATION_SCALAR], *SCALED[COORDINATE_SCALAR])
SHARED_WITH_SU = 180


def word(raw: Array, byte: int, order: str = ">") -> Array:
    """The signed field that starts at `byte` in each row of header bytes."""
    width = WIDTHS.get(byte, 4)
    return (
        np.ascontiguousarray(raw[:, byte - 1 : byte - 1 + width]).view(f"{order}i{width}")[:, 0].astype(int)
    )


def put_word(raw: Array, byte: int, values: Array | float) -> None:
    """Set a field of big-endian headers."""
    width = WIDTHS[byte]
    whole = np.rint(np.nan_to_num(np.broadcast_to(values, len(raw)))).astype(np.int64)
    if np.abs(whole).max() >= 2 ** (8 * width - (byte not in (SAMPLES, INTERVAL))):
        raise SeisdeckError(f"a value is too large for trace header byte {byte}", "Check the geometry.")
    raw[:, byte - 1 : byte - 1 + width] = whole.astype(f">i{width}")[:, None].view(np.uint8)


def is_valid_scalar(scalar: Array) -> Array:
    size = np.abs(scalar)
    return (size <= 1) | (size == 10) | (size == 100) | (size == 1000) | (size == 10000)


def scaled(values: Array, scalar: Array) -> Array:
    """Values after a scalar: positive multiplies, negative divides, and an invalid one is ignored."""
    size = np.where(is_valid_scalar(scalar), np.maximum(np.abs(scalar), 1), 1).astype(float)
    return np.where(scalar < 0, values / size, values * size)


def decode(raw: Array, order: str = ">") -> dict[str, Array]:
    """Named headers, in the file's own length unit."""
    headers = {name: word(raw, byte, order) for name, byte in COUNTS.items()}
    headers["offset"] = word(raw, OFFSET, order).astype(float)
    for scalar_byte, fields in SCALED.items():
        scalar = word(raw, scalar_byte, order)
        headers |= {name: scaled(word(raw, byte, order), scalar) for name, byte in fields.items()}
    return headers


def encode(raw: Array, headers: Mapping[str, Array]) -> None:
    """Write into big-endian headers whatever differs from what they already say."""
    for name, byte in {**COUNTS, "offset": OFFSET, "fold": 33}.items():
        if name in headers:
            put_word(raw, byte, headers[name])
    for scalar_byte, fields in SCALED.items():
        scalar = word(raw, scalar_byte)
        stored = {name: scaled(word(raw, byte), scalar) for name, byte in fields.items()}
        wanted = {name: np.nan_to_num(headers.get(name, stored[name])) for name in fields}
        if all(np.array_equal(wanted[name], stored[name]) for name in fields):
            continue
        largest = max(np.abs(values).max() for values in wanted.values())
        divisor = next((size for size in (1000, 100, 10) if largest * size < 2**31), 1)
        put_word(raw, scalar_byte, -divisor)
        for name, byte in fields.items():
            put_word(raw, byte, wanted[name] * divisor)


@cache
def byte_swap(su: bool) -> Array:
    """The byte permutation that turns a header from one byte order to the other."""
    widths = WIDTHS
    if su:
        # Past byte 180 Seismic Unix has seven 4-byte fields of its own, then 2-byte ones.
        widths = {start: width for start, width in WIDTHS.items() if start <= SHARED_WITH_SU}
        widths |= dict.fromkeys(range(181, 209, 4), 4) | dict.fromkeys(range(209, 241, 2), 2)
    order = np.arange(240)
    for start, width in widths.items():
        order[start - 1 : start - 1 + width] = order[start - 1 : start - 1 + width][::-1].copy()
    return order
