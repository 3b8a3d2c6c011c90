"""The layered model of a well's picks, and the time curves that it corrects for bent rays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, where
from seisdeck.engine.kinds.vsp.model import Curve, Wave, Well, is_shear
from seisdeck.engine.methods.borehole.blocking import blunders
from seisdeck.engine.methods.borehole.layered_fit import WaveModel, WellTimes, fit_well
from seisdeck.engine.methods.borehole.velocities import Method, paths_and_times

# Chi-squared for each pick, up to which the model has all that the picks can tell.
_FITTING = 2.5
# In standard errors: a pick this near the model is no blunder.
_EXPLAINED = 4.0
# Offset over depth. A steeper ray gains nothing by running along a fast layer.
_OBLIQUE = 0.2
# Each such pick costs another fit.
_MOST_RETRIED = 4
# Seconds. No pick is better than this, and it keeps exact tables solvable.
_FINEST = 1e-6


@dataclass(frozen=True)
class WaveFit:
    """One wave's picks at every level, and their model. Its `depths` count down from the source.

    `used` flags the picks that the model rests on, `odd` the blunders that it left out, and `turned` the
    levels that it reaches from below. Times are seconds, and NaN is none.
    """

    wave: Wave
    depths: Array
    offsets: Array
    used: Array
    odd: Array
    model: WaveModel
    predicted: Array
    turned: Array

    @property
    def misses(self) -> Array:
        return np.asarray(self.wave.times - self.predicted)

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.misses[self.used] ** 2)))

    @property
    def chi_squared(self) -> float:
        """For each pick."""
        return float(np.mean((self.misses / np.maximum(self.wave.errors, _FINEST))[self.used] ** 2))

    @property
    def overtaken(self) -> Array:
        """The levels that the model reaches no sooner than the next one down."""
        return np.asarray(self.turned | (np.diff(self.predicted, append=np.inf) < 0))

    def vertical_times(self) -> Array:
        """From the source's depth. Each pick gets a layer of its own, or else the model's correction."""
        times = np.where((self.wave.times > 0) & (self.depths > 0), self.wave.times, np.nan)
        corrected = times * self.model.vertical_shares(self.depths.clip(0), self.offsets)
        if self.turned.any():
            return corrected
        stripped = paths_and_times(self.depths, np.where(self.used, times, np.nan), self.offsets, "ray")[1]
        # A pick that no layer explains shows that noise is steering the rays, and those below it too.
        if np.isnan(stripped[self.used]).any() and self.chi_squared <= _FITTING:
            return corrected
        return np.where(np.isnan(stripped), corrected, stripped)


Fits = Mapping[str, WaveFit]


def fit_waves(well: Well, waves: Mapping[str, Wave], boundaries: Sequence[float]) -> dict[str, WaveFit]:
    """`boundaries` are depths below the datum; with none they are found. Waves with no pick get no model."""
    depths, odd, oblique = well.depths - well.source_depth, {}, {}
    for name, wave in waves.items():
        picked, odd[name] = (wave.times > 0) & (depths > 0), np.zeros(len(depths), bool)
        odd[name][picked] = blunders(
            depths[picked], wave.times[picked], np.fmax(wave.errors[picked], _FINEST)
        )
        oblique[name] = odd[name] & (well.offsets(wave.source) > _OBLIQUE * depths)
    fits = _fitted(well, waves, boundaries, odd)
    # An oblique pick just above a fast layer stands off its neighbours too, but costs the model nothing.
    retried = [(name, level) for name in fits for level in where(oblique[name])]
    for name, level in retried[:_MOST_RETRIED]:
        fewer = {**odd, name: odd[name] & (np.arange(len(depths)) != level)}
        fuller = _fitted(well, waves, boundaries, fewer)
        simple = len(fuller[name].model.layers.tops) <= len(fits[name].model.layers.tops)
        if simple and abs(fuller[name].misses[level]) < _EXPLAINED * waves[name].errors[level]:
            fits, odd = fuller, fewer
    return fits


def _fitted(
    well: Well, waves: Mapping[str, Wave], boundaries: Sequence[float], odd: Mapping[str, Array]
) -> dict[str, WaveFit]:
    depths, picks, flags = well.depths - well.source_depth, {}, {}
    for name, wave in waves.items():
        if (used := (wave.times > 0) & (depths > 0) & ~odd[name]).any():
            own = depths, well.offsets(wave.source), wave.times, np.fmax(wave.errors, _FINEST)
            picks[name] = WellTimes._make([*(values[used] for values in own), wave.shared_error])
            flags[name] = used
    given = np.unique(boundaries) - well.source_depth if boundaries else None
    fits = {}
    for name, model in zip(picks, fit_well(list(picks.values()), given) if picks else (), strict=True):
        offsets, below, used = well.offsets(waves[name].source), depths.clip(0), flags[name]
        predicted, turned = model.times(below, offsets), (model.ground.trace(below, offsets)[1] >= 0) & used
        fits[name] = WaveFit(waves[name], depths, offsets, used, odd[name], model, predicted, turned)
    return fits


def datum_time(well: Well, name: str, fit: WaveFit) -> float:
    """Seconds from the datum down to the source, at the datum's velocity or else the top layer's."""
    given = None if is_shear(name) else well.datum_velocity
    return well.source_depth * (1 / given if given else float(fit.model.ground.slownesses[0]))


def time_curve(well: Well, name: str, fit: WaveFit, method: Method) -> Curve:
    """`slant` paths start at the source, and the others at the datum. Vertical times follow bent rays."""
    wave, above = fit.wave, datum_time(well, name, fit)
    vertical = fit.vertical_times() + above
    if method == "ray":
        return Curve(well.depths, well.depths, vertical, vertical, wave.errors)
    paths, times = paths_and_times(
        fit.depths, np.where(wave.times > 0, wave.times, np.nan), fit.offsets, method
    )
    if method == "vertical":
        paths, times = well.depths, times + above
    return Curve(well.depths, paths, times, vertical, wave.errors)


def bending(fit: WaveFit) -> float:
    """The largest share by which straight rays would misread an interval velocity of this model."""
    depths, offsets, times = (values[fit.used] for values in (fit.depths, fit.offsets, fit.predicted))
    true = divide(np.diff(depths), np.diff(fit.model.times(depths, 0 * offsets)), np.nan)
    straight = divide(np.diff(np.hypot(depths, offsets)), np.diff(times), np.nan)
    return float(np.max(np.nan_to_num(np.abs(straight / true - 1)), initial=0))
