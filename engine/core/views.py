"""The four kinds of view: section, chart, hodogram and table. All are plain data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Table

Scaling = Literal["levelled", "trace", "true"]


@dataclass(frozen=True)
class Overlay:
    """Marks or a line over a section, at (fractional trace number from 0, vertical value).

    `symbol` is one ASCII character, so that overlays differ without colour. NaN breaks a line.
    """

    name: str
    traces: Array
    values: Array
    symbol: str = "o"
    line: bool = False


@dataclass(frozen=True)
class Fill:
    """What the values of a filled section are, such as velocity in m/s. NaN is left blank.

    `levels`, if given, are the only values that occur, and the legend names each. Otherwise the
    values fall into classes with round boundaries, in equal ratios if `logarithmic`. With `profile`,
    the screen shows the cursor's column as a chart beside the section.

    Rising `levels` that stand for words have `meanings`, and one of the `symbols` each to be drawn with.
    `describe(column, row)` takes the place of the cursor's read-out.
    """

    label: str
    unit: str = ""
    logarithmic: bool = False
    levels: Sequence[float] = ()
    profile: bool = True
    meanings: Sequence[str] = ()
    symbols: str = ""
    describe: Callable[[int, int], str] | None = None


@dataclass(frozen=True)
class Timing:
    """The picks of a section: their standard `errors` and the arrival's `period`, both in seconds.

    `manual` is true of the user's own picks. They time `onsets`, or else peaks. A section of envelopes,
    which rise ahead of an onset, gives the `waveforms` to judge by, (trace, sample).
    """

    errors: Array
    manual: Array
    period: float
    onsets: bool = True
    waveforms: Array | None = None


@dataclass(frozen=True)
class Plate:
    """What surrounds a section of rising `positions` when it has a page to itself.

    `ruler` is a second horizontal axis, with a rising value for each trace. `strips` are line charts above
    the traces, and `below` is a filled section. The horizontal values of both are the section's positions.
    """

    ruler: Array | None = None
    ruler_label: str = ""
    strips: Sequence["Chart"] = ()
    below: "Section | None" = None


@dataclass(frozen=True)
class Section:
    """Traces side by side, or a `panel` of values from 0 up, such as semblance.

    `samples` is (trace, sample); the vertical value of sample i is `start + i * step`, downward.
    `positions`, or else `ticks`, label the traces along the axis, and `names` in the cursor's
    read-out. `focus` is the vertical range worth opening on, and `scaling` how amplitudes are first
    drawn. A `polarity` of -1 fills troughs. The cursor follows `track`, a value or NaN for each
    trace. Sections `beside` this one share its vertical axis.

    `focus_traces` are the traces worth opening on: first, last + 1. `distances` are the traces' from
    the source, in `x_unit`, and `timing` says what is needed to judge the picks in `track`.
    `opposed` is a second trace for each of `samples`, drawn over it as a line, as in a butterfly plot.

    A panel with a `fill` holds physical values at evenly spaced `positions`. Its `step` may be
    negative, as for elevation; the first sample is still at the top. Nothing is drawn beside it.
    """

    title: str
    samples: Array
    start: float
    step: float
    positions: Array
    x_label: str
    x_unit: str = ""
    y_label: str = "time"
    y_unit: str = "s"
    names: Sequence[str] = ()
    ticks: Sequence[str] = ()
    panel: bool = False
    scaling: Scaling = "levelled"
    polarity: int = 1
    track: Array | None = None
    focus: tuple[float, float] | None = None
    overlays: Sequence[Overlay] = ()
    beside: Sequence["Section"] = ()
    fill: Fill | None = None
    focus_traces: tuple[int, int] | None = None
    distances: Array | None = None
    timing: Timing | None = None
    plate: Plate | None = None
    opposed: Array | None = None

    def tick(self, trace: int) -> str:
        return self.ticks[trace] if self.ticks else f"{self.positions[trace]:.6g}"

    @property
    def end(self) -> float:
        return self.start + self.step * max(0 if self.fill else 1, self.samples.shape[1] - 1)


@dataclass(frozen=True)
class Series:
    """Points or a line on a chart. Errors are half-lengths. NaN is a gap.

    The cursor visits the points of each series that has `labels`, one label to a point.
    Series with one `colour` number belong together; unnamed ones stay out of the legend.
    """

    name: str
    x: Array
    y: Array
    style: Literal["points", "line"] = "points"
    symbol: str = "o"
    colour: int = 0
    x_error: Array | None = None
    y_error: Array | None = None
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    """Series on two axes. Axis labels carry their units. Points past a limit are drawn at the edge."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    y_down: bool = False
    x_limits: tuple[float | None, float | None] = (None, None)
    y_limits: tuple[float | None, float | None] = (None, None)

    def stops(self) -> list[tuple[float, float, str]]:
        """The (x, y, label) of each point that the cursor visits, in order."""
        return [
            (float(x), float(y), label)
            for series in self.series
            if series.labels
            for x, y, label in zip(series.x, series.y, series.labels, strict=True)
        ]


@dataclass(frozen=True)
class Hodogram:
    """Particle motion of three components, (3, sample), over `window`: first sample, last + 1.

    `axis` is the fitted direction of motion as a unit vector in the same components, if any. In a
    picture, one with `cubes` is drawn on the faces of a cube, and a page has that many side by side. Unit
    `vectors`, (vector, 3), are drawn from the centre in place of the motion, earliest first.
    """

    title: str
    components: Array
    names: tuple[str, str, str]
    start: float
    step: float
    window: tuple[int, int]
    axis: Array | None = None
    caption: str = ""
    cubes: int = 0
    vectors: Array | None = None

    # (across, up) components of the three planes
    PLANES = ((1, 2), (1, 0), (2, 0))

    @property
    def motion(self) -> Array:
        """The windowed components with their means removed, scaled to fit a unit ball."""
        if self.vectors is not None:
            # Out along each vector and back.
            return self.vectors.repeat(2, axis=0).T * ([0, 1] * len(self.vectors))
        motion = self.components[:, self.window[0] : self.window[1]].astype(float)
        if motion.size == 0:
            return motion
        motion -= motion.mean(axis=1, keepdims=True)
        return motion / (float((motion**2).sum(axis=0).max()) ** 0.5 or 1.0)

    @property
    def surroundings(self) -> tuple[int, int]:
        """The samples worth showing as traces: the window and some way either side."""
        first, last = self.window
        margin = max(8, last - first)
        return max(0, first - margin), min(self.components.shape[1], last + margin)


View = Section | Chart | Hodogram | Table
