"""Where a VSP's levels and sources are, and which way its tool points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Place
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.borehole.well_path import WellPath

TOOL_AXES = ("Z", "X", "Y")
_FINE_DEPTHS = 5000  # steps of a metre or two, over which a hole is straight to a millimetre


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
class Orientation:
    """`matrices` is (source, level, 3, 3): what took the tool's components to the current ones.

    `incidence` is the φ, in degrees, that the most oblique quarter of the levels reach. `checked` is
    whether a finding already speaks of X and Y against the shear source.
    """

    thetas: Array
    matrices: Array
    incidence: float
    checked: bool = False


def well_of(data: Dataset) -> Well:
    well = data.get(Well)
    assert well, "every VSP source stage gives a Well"
    return well
