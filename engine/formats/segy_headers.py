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
SOURCE_UPHOLE, SOURCE_STATIC, RECEIVER_STATIC, STATIC_APPLIED = 95, 99, 101, 103
FOLD, CDP_X, CDP_Y = 33, 181, 185
# The other fields under each scalar: source depth and datum, water depths; and the midpoint.
_ALSO_SCALED = {
    ELEVATION_SCALAR: {"source_depth": 49, "source_datum": 57, "source_water": 61, "receiver_water": 65},
    COORDINATE_SCALAR: {"cdp_x": CDP_X, "cdp_y": CDP_Y},
}
_VELOCITIES = (91, 93)
_ANGULAR_UNITS = (2, 3, 4)
_LENGTH_SCALARS = np.array([-1000, -100, -10, 1, 10, 100, 1000, 10000])
TIMES = tuple(range(95, 115, 2))  # upholes, statics, lags, the delay and the mute
LENGTHS = ("header_unit", "offset", "depth", *SCALED[ELEVATION_SCALAR], *SCALED[COORDINATE_SCALAR])
SHARED_WITH_SU = 180
DEPTH_CODES = (25, 130)  # the trace codes of a section in depth: SEG-Y revision 2's, and Seismic Unix's


def word(raw: Array, byte: int, order: str = ">") -> Array:
    """The signed field that starts at `byte` in each row of header bytes."""
    width = WIDTHS.get(byte, 4)
    field = raw[:, byte - 1 : byte - 1 + width]
    if field.strides[1] != 1:
        field = np.ascontiguousarray(field)
    return field.view(f"{order}i{width}")[:, 0].astype(int)


def put_word(raw: Array, byte: int, values: Array | float) -> None:
    """Set a field of big-endian headers."""
    width = WIDTHS[byte]
    whole = np.rint(np.nan_to_num(np.broadcast_to(values, len(raw)))).astype(np.int64)
    if np.abs(whole).max() >= 2 ** (8 * width - (byte not in (SAMPLES, INTERVAL, FOLD))):
        raise SeisdeckError(f"a value is too large for trace header byte {byte}", "Check the geometry.")
    raw[:, byte - 1 : byte - 1 + width] = whole.astype(f">i{width}")[:, None].view(np.uint8)


def is_valid_scalar(scalar: Array) -> Array:
    size = np.abs(scalar)
    return (size <= 1) | (size == 10) | (size == 100) | (size == 1000) | (size == 10000)


def scaled(values: Array, scalar: Array) -> Array:
    """Values after a scalar: positive multiplies, negative divides, and an invalid one is ignored."""
    if np.size(scalar) > 1 and np.shape(values) == scalar.shape and (scalar == scalar[0]).all():
        # Most files have one scalar throughout, and a long line opens sooner for checking it once.
        one = int(scalar[0])
        factor = float(max(abs(one), 1)) if is_valid_scalar(scalar[:1])[0] else 1.0
        return values / factor if one < 0 else values * factor
    size = np.where(is_valid_scalar(scalar), np.maximum(np.abs(scalar), 1), 1).astype(float)
    return np.where(scalar < 0, values / size, values * size)


def decode(raw: Array, order: str = ">") -> dict[str, Array]:
    """Named headers, in the file's own length unit.

    `header_unit` is that unit itself: 1, or 0 in a header with no lengths. It is converted along with
    the other lengths, and so tells the writer how to convert the fields that have no name.
    """
    headers = {name: word(raw, byte, order) for name, byte in COUNTS.items()}
    headers["offset"] = word(raw, OFFSET, order).astype(float)
    for scalar_byte, fields in SCALED.items():
        scalar = word(raw, scalar_byte, order)
        headers |= {name: scaled(word(raw, byte, order), scalar) for name, byte in fields.items()}
    headers["header_unit"] = np.asarray(raw[:, np.r_[36:68, 72:88, 90:94, 180:188]].any(axis=1))
    return headers


def stated_times(headers: Mapping[str, Array], byte: int) -> Array:
    """One of the `TIMES` of a gather's stored headers, in milliseconds. SU has no scalar for them."""
    raw = headers["segy"]
    return scaled(word(raw, byte), np.where(headers["from_su"], 0, word(raw, TIME_SCALAR)))


def stated_holes(headers: Mapping[str, Array]) -> tuple[Array, Array]:
    """Source depths in survey units, and uphole times in seconds, of a gather's stored headers."""
    raw = headers["segy"]
    depths = scaled(word(raw, _ALSO_SCALED[ELEVATION_SCALAR]["source_depth"]), word(raw, ELEVATION_SCALAR))
    return depths * headers.get("header_unit", 1.0), stated_times(headers, SOURCE_UPHOLE) / 1000


def stated_midpoints(headers: Mapping[str, Array]) -> Array:
    """CDP X and Y of a gather's stored headers, as (trace, 2) in survey units; zero where there are none."""
    raw = headers["segy"]
    usable = ~headers["from_su"] & ~np.isin(word(raw, COORDINATE_UNIT), _ANGULAR_UNITS)
    scalar, unit = word(raw, COORDINATE_SCALAR), headers.get("header_unit", 1.0) * usable
    return np.column_stack([unit * scaled(word(raw, byte), scalar) for byte in (CDP_X, CDP_Y)])


def encode(raw: Array, headers: Mapping[str, Array], su: bool = False) -> None:
    """Write into big-endian headers whatever differs from what they already say.

    Fields that `headers` do not name keep their meaning, through a change of scalar or of unit.
    """
    for name, byte in {**COUNTS, "offset": OFFSET, "fold": FOLD}.items():
        if name in headers:
            put_word(raw, byte, headers[name])
    unit = headers.get("header_unit", np.ones(len(raw)))
    for byte in _VELOCITIES:
        velocities = np.rint(word(raw, byte) * unit)
        put_word(raw, byte, np.where(np.abs(velocities) < 2**15, velocities, 0))
    for scalar_byte, named in SCALED.items():
        fields = {
            name: byte
            for name, byte in (named | _ALSO_SCALED[scalar_byte]).items()
            if not su or byte <= SHARED_WITH_SU
        }
        scalar = word(raw, scalar_byte)
        stored = np.array([scaled(word(raw, byte), scalar) for byte in fields.values()])
        angular = np.isin(word(raw, COORDINATE_UNIT), _ANGULAR_UNITS) & (scalar_byte == COORDINATE_SCALAR)
        kept = stored * unit * ~angular
        given = np.array([headers.get(name, values) for name, values in zip(fields, kept, strict=True)])
        # A value that the survey holds unknown stays as it was, since a zero would pass for a measurement.
        wanted = np.where(np.isnan(given), kept, given)
        # Latitudes and longitudes stay as they are, unless the survey has given positions in their place.
        changed = np.where(angular, wanted.any(axis=0), (wanted != stored).any(axis=0))
        if changed.any():
            rows = changed | ~angular
            part = raw[rows]
            _put_lengths(part, scalar_byte, list(fields.values()), wanted[:, rows])
            put_word(part, COORDINATE_UNIT, np.where(angular[rows], 1, word(part, COORDINATE_UNIT)))
            raw[rows] = part


def _put_lengths(raw: Array, scalar_byte: int, places: list[int], lengths: Array) -> None:
    """Set all the fields under a scalar, which is the finest that holds each trace's values."""
    steps = scaled(np.ones(len(_LENGTH_SCALARS)), _LENGTH_SCALARS)
    choice = (np.abs(lengths).max(axis=0) / steps[:, None] < 2**31 - 1).argmax(axis=0)
    put_word(raw, scalar_byte, _LENGTH_SCALARS[choice])
    for byte, values in zip(places, lengths, strict=True):
        put_word(raw, byte, values / steps[choice])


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
