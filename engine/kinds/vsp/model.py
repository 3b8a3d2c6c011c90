"""A VSP's layout, records and times, as they pass from stage to stage.

Its traces carry the headers `level` (from 1), `depth`, `source` and `component` (from 0: Z, X, Y),
and `pilot` where there are recorded sweeps. Hammer blows have `side`: 1 and -1 are opposed, and 0 has no
opposite. `trigger` is the seconds by which a trace was made earlier, `trigger_error` what that leaves
uncertain at its level, and `zero_error` at all its source's levels alike.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, group_rows
from seisdeck.engine.core.findings import Place
from seisdeck.engine.core.stage import Dataset, Lacking, TimedOnTraces
from seisdeck.engine.core.traces import Gather, Headers, Line, consecutive_groups, take_rows
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.borehole.blows import subtracted
from seisdeck.engine.methods.borehole.velocities import rising_times
from seisdeck.engine.methods.borehole.well_path import WellPath
from seisdeck.engine.methods.signal.quality import DEAD_RATIO

TOOL_AXES = ("Z", "X", "Y")
_FINE_DEPTHS = 5000  # steps of a metre or two, over which a hole is straight to a millimetre
TRACE_CODES = np.array([12, 14, 13])


@dataclass(frozen=True)
class Well:
    """`depths` has one element for each level, NaN if unknown. `axes` name the components as they now are.

    `raw` says that the records came with pilots, as uncorrelated sweeps. Depths are vertical, below the
    datum, and so is `source_depth`. `offset` is from the well head. Where the well bends or the sources
    differ, `measured` has the depths along the hole, and `horizontal` the (source, level) distances on the
    map. `datum_velocity` is that between the datum and the source, if it is given.

    `stated` are the depths as the data give them, by which edits are kept. `path` is the deviation survey,
    whose zero is `reference_height` above the datum. `tangents` are the hole's (north, east, down) direction
    at each level, and `bearings` the (source, level) directions from source to tool, in degrees from north.
    A well is `tied` unless its depths came below the datum, with nothing to say where measured depth starts.
    """

    depths: Array
    offset: float
    sources: Sequence[str] = ()
    axes: tuple[str, str, str] = TOOL_AXES
    raw: bool = False
    measured: Array | None = None
    horizontal: Array | None = None
    source_depth: float = 0.0
    datum_velocity: float | None = None
    stated: Array | None = None
    path: WellPath | None = None
    reference_height: float | None = None
    tangents: Array | None = None
    bearings: Array | None = None
    tied: bool = True

    def depth_of_stated(self, stated: float) -> float:
        return stated + float(np.interp(stated, self.stated_depths, self.depths - self.stated_depths))

    def vertical_at(self, measured: Array) -> Array:
        """Depths below the datum, at any depths along the hole. They agree with the levels' own."""
        ours, theirs = (
            self.path.at(one)[0][:, 2] if self.path else one for one in (self.measured_depths, measured)
        )
        return theirs + np.interp(measured, self.measured_depths, self.depths - ours)

    def measured_at(self, depths: Array) -> Array:
        """The inverse of `vertical_at`, as far as the hole goes down."""
        ends = 0, 2 * max(float(self.measured_depths.max()), float(np.max(depths)))
        fine = np.union1d(np.linspace(*ends, _FINE_DEPTHS), self.measured_depths)
        return np.interp(depths, np.maximum.accumulate(self.vertical_at(fine)), fine, right=np.nan)

    @property
    def stated_depths(self) -> Array:
        return self.depths if self.stated is None else self.stated

    @property
    def measured_depths(self) -> Array:
        return self.depths if self.measured is None else self.measured

    def offsets(self, source: int = 0) -> Array:
        """The distance on the map from a source to each level."""
        return np.full(len(self.depths), self.offset) if self.horizontal is None else self.horizontal[source]

    def distances(self, source: int = 0) -> Array:
        """The straight distance from a source to each level."""
        return np.hypot(self.depths - self.source_depth, self.offsets(source))

    @property
    def has_depths(self) -> bool:
        return bool(np.isfinite(self.depths).all())

    @property
    def positions(self) -> Array:
        """The depths, or else the level numbers."""
        return self.depths if self.has_depths else np.arange(1.0, len(self.depths) + 1)

    def label(self, level: int, units: Units) -> str:
        """`level` counts from 0 here, and from 1 in the label."""
        return f"level {level + 1}" + (f", {self.depths[level]:.6g} {units.name}" if self.has_depths else "")

    def place(self, level: int, units: Units, panel: str = "") -> Place:
        label = self.label(level, units)
        return Place(
            depth=float(self.depths[level]) if self.has_depths else None,
            label=label,
            panel=panel,
            page=label,
            index=level,
        )


@dataclass(frozen=True)
class Wave:
    """One arrival's one-way times in seconds at each level; NaN is no pick.

    If it was picked from traces: its `source`, dominant `period`, and the `feature` that was timed.
    `errors` are each level's own. `shared_error`, in seconds, is that of a shift of all the levels together.
    A hammer's wave has the `motion` of its first swing, (level, component), with errors in radians.
    """

    times: Array
    errors: Array
    source: int = 0
    period: float = np.nan
    feature: str = "onset"
    manual: Array | None = None
    shared_error: float = 0.0
    motion: Array | None = None
    motion_errors: Array | None = None

    def window_start(self, length: float) -> Array:
        """Where a window of this length holds the arrival: from an onset, or about a peak."""
        return self.times - {"onset": 0.0, "centre": length / 2}.get(self.feature, self.period / 4)


@dataclass(frozen=True)
class Arrivals(TimedOnTraces):
    """The waves by name. Shear waves' names start with S."""

    waves: Mapping[str, Wave] = field(default_factory=dict)

    @property
    def shear(self) -> list[str]:
        return [name for name in self.waves if is_shear(name)]

    @property
    def compressional(self) -> str | None:
        others = [name for name in self.waves if not is_shear(name)]
        return next((name for name in others if name.upper().startswith("P")), others[0] if others else None)


@dataclass(frozen=True)
class Window:
    """A window on a wave. Its stage's parameters are `prefix` + `window` and `prefix` + `shift`."""

    wave: Wave
    length: float
    shift: float
    prefix: str

    @classmethod
    def of(
        cls, wave: Wave, length: float | None, shift: float, periods: float, dt: float, prefix: str
    ) -> "Window":
        return cls(wave, length or dt * max(2, round(periods * wave.period / dt)), shift, prefix)

    @property
    def starts(self) -> Array:
        return self.wave.window_start(self.length) + self.shift


@dataclass(frozen=True)
class Curve:
    """One wave down the well: the method's `paths` and `times`, the `vertical` times, and the pick errors."""

    depths: Array
    paths: Array
    times: Array
    vertical: Array
    errors: Array

    def rising(self) -> tuple[Array, Array]:
        """Depths and vertical times from the surface, without picks that run back or repeat a depth."""
        return rising_times(self.depths, self.vertical)


Curves = Mapping[str, Curve]


@dataclass(frozen=True)
class Orientation:
    """`matrices` is (source, level, 3, 3): what took the tool's components to the current ones.

    `incidence` is the φ, in degrees, that the most oblique quarter of the levels reach.
    """

    thetas: Array
    matrices: Array
    incidence: float


def is_shear(name: str) -> bool:
    return name.upper().startswith(("S", "TS", "T_S", "TIME S", "TIME_S"))


@dataclass(frozen=True)
class Records:
    """All the traces at once, (source, level, component, sample). Those not `alive` are zero.

    A source of opposed blows has their difference, and `sides` has the two as they were recorded.
    """

    samples: Array
    alive: Array
    rows: Array
    line: Line
    sides: Array | None = None

    @classmethod
    def of(cls, line: Line, well: Well) -> "Records":
        """Any repeats still in the line are averaged."""
        return line.remember("records", lambda: cls._gathered(line, well))

    @classmethod
    def _gathered(cls, line: Line, well: Well) -> "Records":
        # The blows from the far side are gathered as one more source.
        far = line.headers["source"][line.headers.get("side", np.zeros(line.trace_count)) < 0]
        shape = len(well.sources) + bool(len(far)), len(well.depths), 3
        samples, counts, rows = (
            np.zeros((*shape, line.length), np.float32),
            np.zeros(shape),
            np.full(shape, -1),
        )
        for gather, numbers in zip(line.stream("reading"), line.groups, strict=True):
            sources = np.where(gather.headers.get("side", 0) < 0, -1, gather.headers["source"])
            at = sources, gather.headers["level"] - 1, gather.headers["component"]
            for trace, *index in zip(gather.samples, *at, strict=True):
                samples[tuple(index)] += trace
            np.add.at(counts, at, gather.samples.any(axis=1))
            rows[tuple(index[::-1] for index in at)] = numbers[::-1]
        swings = np.ptp(samples, axis=-1)
        alive = swings > DEAD_RATIO * (np.median(swings[swings > 0]) if swings.any() else 0)
        samples *= divide(alive, counts).astype(np.float32)[..., None]
        if not len(far):
            return cls(samples, alive, rows, line)
        source, sides = far[0], samples[[far[0], -1]]
        samples[source], alive[source] = subtracted(sides), alive[source] | alive[-1]
        rows[source] = np.where(rows[source] < 0, rows[-1], rows[source])
        return cls(samples[:-1], alive[:-1], rows[:-1], line, sides)

    @property
    def dt(self) -> float:
        return self.line.dt

    def in_samples(self, times: Array) -> Array:
        return (times - self.line.start) / self.line.dt

    def cut(self, start: float, length: float) -> tuple[int, int]:
        """First and last + 1 of the samples nearest a window's ends, both ends included."""
        first = round(float(self.in_samples(np.array(start))))
        return max(0, first), max(0, min(self.line.length, first + round(length / self.dt) + 1))

    def as_line(self, section: Callable[[int, int], Array], well: Well) -> Line:
        """A line whose gathers are `section(source, component)`, (level, sample), computed when asked for."""
        present = (self.rows >= 0).any(axis=1)
        pairs = [(int(source), int(component)) for source, component in np.argwhere(present)]
        rows = np.concatenate(
            [
                np.where(
                    self.rows[source, :, component] >= 0,
                    self.rows[source, :, component],
                    self.rows[source].max(),
                )
                for source, component in pairs
            ]
        )
        count, groups = len(well.depths), consecutive_groups([len(well.depths)] * len(pairs))
        sources, components = np.repeat(pairs, count, axis=0).T
        headers = take_rows(self.line.headers, rows) | level_headers(
            well, np.tile(np.arange(1, count + 1), len(pairs)), sources, components
        )
        if "side" in headers:
            headers["side"] = np.zeros(len(rows), int)

        def make(number: int) -> Gather:
            return Gather(
                np.ascontiguousarray(section(*pairs[number]), np.float32),
                self.dt,
                self.line.start,
                take_rows(headers, groups[number]),
            )

        return Line(
            headers,
            groups,
            [section_label(well, *pair) for pair in pairs],
            self.dt,
            self.line.start,
            self.line.length,
            make,
        )


def level_headers(well: Well, levels: Array, sources: Array, components: Array) -> dict[str, Array]:
    """The mapping as headers, also where a SEG-Y reader will look for it."""
    headers = {
        "level": levels,
        "source": sources,
        "component": components,
        "trace_code": TRACE_CODES[components],
        "source_point": sources + 1,
        "cdp": levels,
    }
    return headers | ({"depth": well.depths[levels - 1]} if well.has_depths else {})


def has_repeats(headers: Headers) -> bool:
    return len(repeats_in(headers)) < len(headers["level"])


def repeats_in(headers: Headers) -> list[Array]:
    """The rows of each set of traces that repeat one another. Opposed blows do not."""
    return group_rows(
        *(headers[name] for name in ("source", "level", "component", "side") if name in headers)
    )


def source_label(well: Well, source: int, side: int = 0) -> str:
    return well.sources[source] + ("", "+", "-")[side]


def section_label(well: Well, source: int, component: int, side: int = 0) -> str:
    if len(well.sources) == 1 and not side:
        return well.axes[component]
    return f"{source_label(well, source, side)} source {well.axes[component]}"


def in_sections(line: Line, well: Well, **headers: Array) -> Line:
    """A line regrouped into one gather for each source and component, shallowest first."""
    known = {**line.headers, **headers}
    sides = known.get("side", np.zeros(len(known["level"]), int))
    groups = [
        rows[np.argsort(known["level"][rows], kind="stable")]
        for rows in group_rows(known["source"], -sides, known["component"])
    ]
    labels = [
        section_label(well, known["source"][rows[0]], known["component"][rows[0]], sides[rows[0]])
        for rows in groups
    ]
    return line.regroup(groups, labels, **headers)


def well_of(data: Dataset) -> Well:
    well = data.get(Well)
    assert well, "every VSP source stage gives a Well"
    return well


def arrivals_of(data: Dataset) -> Arrivals:
    arrivals = data.get(Arrivals)
    if not arrivals or not any(np.isfinite(wave.times).any() for wave in arrivals.waves.values()):
        raise Lacking(
            "This stage needs picks, and there are none",
            "Add a pick stage before it, or see that stage's findings.",
            ("pick.enabled=true",),
        )
    return arrivals


def three_components(data: Dataset) -> Records:
    records = Records.of(data.traces(), well_of(data))
    if not records.alive.all(axis=2).any():
        raise Lacking(
            "This stage needs three components, and no level has them all",
            "Check data.component_by, or remove the stage.",
        )
    return records


def with_same_levels(data: Dataset, line: Line) -> Dataset:
    """The data with traces that are regrouped but not moved in time. Arrivals go by level, so they hold."""
    return Dataset(line, data.facts)
