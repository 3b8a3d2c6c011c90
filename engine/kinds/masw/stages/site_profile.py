"""One sounding's profile, in the survey's units."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.masw.model import Sounding
from seisdeck.engine.methods.near_surface.site_class import VS30_DEPTH, time_averaged
from seisdeck.engine.methods.surface_waves.inversion import Profile, find_profile, unfit_to_invert
from seisdeck.engine.methods.surface_waves.materials import Known
from seisdeck.engine.methods.surface_waves.prediction import Modes, predict_modes
from seisdeck.engine.methods.surface_waves.rayleigh import Ground
from seisdeck.engine.stages.velocities.site import Site

# Modes that are predicted and drawn. A higher one is seldom seen, and would lie near any pick by chance.
_MODES, _FREQUENCIES = 4, 80


@dataclass(frozen=True)
class SiteProfile:
    """A sounding, and the ground that was found under it."""

    sounding: Sounding
    profile: Profile
    units: Units

    @property
    def site(self) -> Site:
        return Site(
            self.profile.vs30, self.profile.vs30_error, self.profile.tops, self.profile.vs, self.units
        )

    @property
    def extrapolated(self) -> tuple[float, float]:
        """The shares of the 30 m, and of the vertical time through it, that lie below the depth resolved."""
        found, whole = self.profile, VS30_DEPTH * self.units.metre
        known = min(found.depth_resolved, whole)
        time = known / float(time_averaged(found.tops, found.vs, known))
        return 1 - known / whole, max(0.0, 1 - time * found.vs30 / whole) * (known < whole)

    @cached_property
    def modes(self) -> Modes:
        """Over the frequencies of the image and the picks."""
        every = np.concatenate([self.sounding.image.frequencies, self.sounding.curve.frequencies])
        frequencies = np.geomspace(every[every > 0].min(), every.max(), _FREQUENCIES)
        return kept(predict_modes, self.profile.ground, frequencies, _MODES)

    def predicted(self, frequencies: Array) -> Array:
        """Phase velocities, as (mode, frequency)."""
        return np.array(
            [np.interp(frequencies, self.modes.frequencies, mode) for mode in self.modes.velocities]
        )


def invert_sounding(
    sounding: Sounding, known: Known, inversions: bool | None, size: int, seed: int, units: Units
) -> SiteProfile | str:
    """The profile, or why there is none. `known` is in metres."""
    curve, metre = sounding.curve.fundamental, units.metre
    picks = curve.frequencies.astype(float), curve.velocities / metre, np.nan_to_num(curve.errors / metre)
    if reason := unfit_to_invert(*picks[:2]):
        return reason
    found = kept(find_profile, *picks, known, inversions, size, seed)
    if found is None:
        return "no layered ground has such a curve"
    lengths = (
        "tops",
        "vs",
        "errors",
        "vs30",
        "vs30_error",
        "depth_resolved",
        "water_table",
        "depths",
        "band",
    )
    tops, vs, vp, density = found.ground
    ground = Ground(tops * metre, vs * metre, vp * metre, density)
    scaled = replace(found, ground=ground, **{name: getattr(found, name) * metre for name in lengths})
    return SiteProfile(sounding, scaled, units)
