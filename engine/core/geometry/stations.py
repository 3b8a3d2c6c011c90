"""Stations on a map, and their positions along the line. Lengths are in survey units; NaN is unknown."""

from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array, median
from seisdeck.engine.core.traces import Headers

_ENDS = ("source", "receiver")
# Positions are rounded to this many decimals, so that one station has one position in every record.
_DECIMALS = 6
# A line this close to the x axis, as a sine, is shortened by under 0.1% if x is taken as the position.
_ALONG_X = 0.04
# The most stations that a line's direction is fitted to.
_FITTED = 20_000


@dataclass(frozen=True)
class Stations:
    """One end of each trace: map coordinates `x` and `y`, and the elevation `z`, positive up."""

    x: Array
    y: Array
    z: Array

    @classmethod
    def on_line(cls, x: Array, z: Array | None = None) -> "Stations":
        return cls(x, np.zeros(len(x)), unknown(len(x)) if z is None else z)

    def take(self, rows: Array) -> "Stations":
        return Stations(self.x[rows], self.y[rows], self.z[rows])

    def scaled(self, factor: float) -> "Stations":
        return replace(self, x=self.x * factor, y=self.y * factor)

    @property
    def extent(self) -> float:
        """The diagonal of the box that holds every known station."""
        return float(np.hypot(span(self.x), span(self.y)))


@dataclass(frozen=True)
class Frame:
    """The straight line of a survey: the map point at position 0, and the unit vector toward +x."""

    origin: tuple[float, float] = (0.0, 0.0)
    direction: tuple[float, float] = (1.0, 0.0)

    @classmethod
    def through(cls, receivers: Stations, keep_x: bool = False) -> "Frame":
        """The best-fitting line, from its westmost geophone, or its southmost if it runs more to the north.

        Where y does not vary, x is the position as it stands. With `keep_x`, so it is where y is only a
        small distance from the line.
        """
        if span(receivers.y) == 0:
            return cls((0.0, float(np.nan_to_num(np.fmax.reduce(receivers.y)))))
        known = np.isfinite(receivers.x + receivers.y)
        x, y = (receivers.x, receivers.y) if known.all() else (receivers.x[known], receivers.y[known])
        step = 1 + len(x) // _FITTED
        centre, fitted = np.array([x.mean(), y.mean()]), np.column_stack([x[::step], y[::step]])
        along = np.linalg.eigh((fitted - centre).T @ (fitted - centre))[1][:, -1]
        along *= np.sign(along[np.abs(along).argmax()])
        if keep_x and abs(along[1]) < _ALONG_X and abs(centre[1]) < receivers.extent:
            return cls((0.0, float(np.median(y))))
        east, north = centre + along * ((x - centre[0]) * along[0] + (y - centre[1]) * along[1]).min()
        return cls((float(east), float(north)), (float(along[0]), float(along[1])))

    @property
    def projects(self) -> bool:
        """Whether positions along the line differ from x."""
        return self.direction != (1.0, 0.0) or self.origin[0] != 0

    @property
    def bearing(self) -> float:
        """Of +x, in degrees clockwise from the map's north."""
        return float(np.degrees(np.arctan2(*self.direction)) % 360)

    def along(self, stations: Stations) -> Array:
        if not self.projects:
            return stations.x
        return np.round(self._component(stations, *self.direction), _DECIMALS) + 0.0

    def across(self, stations: Stations) -> Array:
        """Distances from the line, positive to the left of +x."""
        return self._component(stations, -self.direction[1], self.direction[0])

    def stations_at(self, positions: Array, elevations: Array) -> Stations:
        x, y = (start + step * positions for start, step in zip(self.origin, self.direction, strict=True))
        return Stations(x, y, elevations)

    def _component(self, stations: Stations, east: float, north: float) -> Array:
        return (stations.x - self.origin[0]) * east + (stations.y - self.origin[1]) * north


@dataclass(frozen=True)
class Geometry:
    """The source and receiver of each trace.

    `offset` is their true horizontal distance, wherever they lie off the line. It is positive where the
    receiver is toward +x, unless it came from headers with a convention of their own.
    """

    source: Stations
    receiver: Stations
    offset: Array
    frame: Frame = Frame()

    @classmethod
    def between(cls, source: Stations, receiver: Stations, frame: Frame | None = None) -> "Geometry":
        frame = frame or Frame.through(receiver, keep_x=True)
        ahead = frame.along(receiver) - frame.along(source)
        return cls(source, receiver, np.copysign(horizontal_distances(source, receiver), ahead), frame)

    @classmethod
    def of(cls, headers: Headers) -> "Geometry":
        """The geometry that loading left on a line or a gather."""
        count = len(headers["channel"])
        source, receiver = (
            Stations(
                headers.get(f"{end}_x", unknown(count)),
                _zero_if_unknown(headers.get(f"{end}_y", np.broadcast_to(0.0, count))),
                headers.get(f"{end}_z", unknown(count)),
            )
            for end in _ENDS
        )
        frame = Frame((0.0, median(receiver.y[:: 1 + count // _FITTED])))
        if "line_east" in headers:
            east, north, bearing = (float(headers[f"line_{key}"][0]) for key in ("east", "north", "bearing"))
            frame = Frame((east, north), (np.sin(np.radians(bearing)), np.cos(np.radians(bearing))))
        return cls(source, receiver, headers.get("offset", unknown(count)), frame)

    def headers(self) -> dict[str, Array]:
        """The trace headers from which `of` gives this geometry again, for any choice of the traces."""
        headers = {f"{end}_{axis}": getattr(getattr(self, end), axis) for end in _ENDS for axis in "xyz"}
        if self.frame.projects:
            line = zip(("east", "north", "bearing"), (*self.frame.origin, self.frame.bearing), strict=True)
            headers |= {f"line_{key}": np.broadcast_to(value, len(self.offset)) for key, value in line}
        return {**headers, "offset": self.offset}

    def take(self, rows: Array) -> "Geometry":
        return Geometry(self.source.take(rows), self.receiver.take(rows), self.offset[rows], self.frame)

    def without(self, garbled: Array) -> "Geometry":
        """The geometry with these traces' values unknown, and its line fitted to the rest."""
        if not garbled.any():
            return self
        source, receiver = (
            Stations(
                np.where(garbled, np.nan, one.x),
                np.where(garbled, np.median(one.y[~garbled]), one.y),
                np.where(garbled, np.nan, one.z),
            )
            for one in (self.source, self.receiver)
        )
        return Geometry(source, receiver, np.where(garbled, np.nan, self.offset), Frame.through(receiver))

    @property
    def has_positions(self) -> bool:
        """Whether the stations are known, and not just the offsets between them."""
        return bool(np.nan_to_num(self.receiver.x).any() or self.receiver.y.any())

    @property
    def source_x(self) -> Array:
        """Positions along the line."""
        return self.frame.along(self.source)

    @property
    def receiver_x(self) -> Array:
        """Positions along the line."""
        return self.frame.along(self.receiver)

    @property
    def midpoint_x(self) -> Array:
        """Positions along the line."""
        return (self.source_x + self.receiver_x) / 2

    def with_elevations(self, source_z: Array, receiver_z: Array) -> "Geometry":
        source, receiver = replace(self.source, z=source_z), replace(self.receiver, z=receiver_z)
        return replace(self, source=source, receiver=receiver)

    def with_gaps_filled(self) -> "Geometry":
        """Elevations everywhere, interpolated along the line from those that are known; or nowhere."""
        x = np.concatenate([self.receiver_x, self.source_x])
        z = np.concatenate([self.receiver.z, self.source.z])
        known = np.isfinite(x + z)
        if not known.any():
            return self
        positions, first = np.unique(x[known], return_index=True)
        receiver_z, source_z = np.split(np.where(np.isnan(z), np.interp(x, positions, z[known][first]), z), 2)
        return self.with_elevations(source_z, receiver_z)


def horizontal_distances(source: Stations, receiver: Stations) -> Array:
    return np.hypot(receiver.x - source.x, receiver.y - source.y)


def usual_step(stations: Stations) -> float:
    """The median distance from one trace's station to the next that differs; 0 if none does."""
    steps = np.hypot(np.diff(stations.x[:_FITTED]), np.diff(stations.y[:_FITTED]))
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def span(values: Array) -> float:
    """The range of the known values; 0 if there are none."""
    return float(np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values)))


def unknown(count: int) -> Array:
    """NaN for each trace, taking no memory."""
    return np.broadcast_to(np.nan, count)


def _zero_if_unknown(values: Array) -> Array:
    return np.nan_to_num(values) if np.isnan(values).any() else values
