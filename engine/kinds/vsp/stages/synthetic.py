"""The VSP `synthetic` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, consecutive_groups, numbered, take_rows
from seisdeck.engine.kinds.vsp.loading.arranging import arranged
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.stages.synthetic_blows import struck_survey
from seisdeck.engine.kinds.vsp.views.truth import truth_table
from seisdeck.engine.methods.borehole.forward_model import SOURCES, Earth
from seisdeck.engine.methods.borehole.hammer_model import Hammer
from seisdeck.engine.methods.signal.sweeps import linear_sweep
from seisdeck.engine.methods.signal.wavelets import ricker

# Hertz and seconds: the sweep of Daley (1987), and a Ricker wavelet in the middle of its band.
_SWEEP, _TAPER, _RICKER = (8.0, 55.0), 0.5, 30.0
# A spike's height in sweep amplitudes, enough to survive correlation, and the share of traces with one.
_SPIKE, _SPIKED_SHARE = 400.0, 0.15


class Synthetic(Stage):
    """Make a three-component VSP with P, SV and SH sources, in place of data files.

    The tool spins at random between levels. There is one reflector, the shear waves are split, and
    one level is dead. Raw records are 8 to 55 Hz sweeps with spikes; others have a 30 Hz Ricker
    wavelet. The table `model` gives the true angles and times.

    With `blows` it is a downhole survey instead, with a reference geophone and a trigger that
    wanders. That has no reflector, splitting or dead level, and its noise is over the last level's wave.
    """

    name = "synthetic"
    rank = 0
    source = True
    reads = ("kill", "reverse")
    gives = ("model",)

    raw: Annotated[bool, About("Uncorrelated sweeps, with a pilot")] = False
    repeats: Annotated[int, About("Sweeps of each source at each level, if raw", least=1, most=50)] = 3
    sweep_length: Annotated[float, About("If raw", "s", least=2, most=60)] = 16.0
    listen: Annotated[float, About("Record length after correlation", "s", least=0.1, most=20)] = 2.0
    dt: Annotated[float, About("Sample interval", "s", least=1e-4, most=0.006)] = 0.002
    first_depth: Annotated[float, About("Of level 1", "length", 0)] = 400.0
    spacing: Annotated[float, About("From level to level", "length", 0)] = 20.0
    levels: Annotated[int, About("Number of levels", least=1, most=1000)] = 24
    source_offset: Annotated[float, About("From the well to the sources", "length", least=0)] = 100.0
    boundaries: Annotated[tuple[float, ...], About("Depths between the layers", "length", 0)] = (560.0, 720.0)
    vp: Annotated[tuple[float, ...], About("P velocity of each layer", "length/s", 0)] = (
        2000.0,
        2500.0,
        3000.0,
    )
    vs: Annotated[tuple[float, ...], About("S velocity of each layer", "length/s", 0)] = (
        900.0,
        1250.0,
        1600.0,
    )
    reflector: Annotated[float, About("Its depth", "length", 0)] = 950.0
    fast: Annotated[float, About("Fast direction, from the source's azimuth", "deg")] = 30.0
    delay: Annotated[float, About("Of the slow shear wave", "s", least=0)] = 0.008
    dead_level: Annotated[int, About("0 for none", least=0)] = 5
    noise: Annotated[
        float, About("RMS noise over the P wave's amplitude, in a correlated record", least=0)
    ] = 0.002
    blows: Annotated[tuple[str, ...], About('Hammer blows at each level, as ["P", "S+", "S-"]')] = ()
    frequency: Annotated[float, About("Of a hammer's shear wave", "Hz", 0)] = 60.0
    wander: Annotated[float, About("Deviation of a hammer's trigger", "s", least=0)] = 0.001
    seed: Annotated[int, About("Of the noise, the spikes and the tool's turns", least=0)] = 1

    def run(self, data: Dataset, context: Context) -> Result:
        require(
            len(self.vp) == len(self.vs) == len(self.boundaries) + 1,
            "vp and vs need one value for each layer",
            "Give one more than there are boundaries.",
        )
        require(
            (np.diff(self.boundaries) > 0).all(),
            "the boundaries are out of order",
            "List them from the top down.",
        )
        earth = Earth(
            np.array([0.0, *self.boundaries]),
            np.array(self.vp),
            np.array(self.vs),
            self.reflector,
            self.fast,
            self.delay,
        )
        depths = self.first_depth + self.spacing * np.arange(self.levels)
        thetas = np.random.default_rng(self.seed).uniform(-180, 180, self.levels)
        if self.blows:
            require(not self.raw, "hammer blows are not sweeps", "Remove raw or blows.")
            hammer, times = (
                Hammer(earth, self.source_offset, self.frequency),
                np.arange(0, self.listen, self.dt),
            )
            result = struck_survey(
                hammer, self.blows, depths, thetas, times, self.wander, self.noise, self.seed, context
            )
        else:
            result = self._vibrated(earth, depths, thetas, context)
        truth = truth_table(earth, depths, self.source_offset, thetas, context.units)
        return Result(result.data, [*result.panels, fixed("model", truth)], result.findings, {"model": truth})

    def _vibrated(self, earth: Earth, depths: Array, thetas: Array, context: Context) -> Result:
        repeats = self.repeats if self.raw else 1
        times = self.dt * np.arange(round((self.listen + self.sweep_length * self.raw) / self.dt))
        limits.SAMPLES_PER_GATHER.check(30 * repeats * len(times))
        sources, levels, _, components = (
            axis.ravel() for axis in np.indices((len(SOURCES), self.levels, repeats, 3))
        )
        headers, groups = (
            numbered(len(levels), "synthetic", offset=np.full(len(levels), self.source_offset)),
            consecutive_groups([3 * repeats] * (len(levels) // (3 * repeats))),
        )

        def make(number: int) -> Gather:
            source, level = divmod(number, self.levels)
            arrivals = earth.arrivals(source, depths[level], self.source_offset, thetas[level])
            clean = sum(
                (np.outer(motion, self._pulse(times - time)) for time, motion in arrivals),
                np.zeros((3, len(times))),
            )
            samples = self._noisy(
                np.tile(clean, (repeats, 1)), np.random.default_rng([self.seed, number])
            ) * (level + 1 != self.dead_level)
            return Gather(samples.astype(np.float32), self.dt, 0.0, take_rows(headers, groups[number]))

        line = Line(headers, groups, [""] * len(groups), self.dt, 0.0, len(times), make)
        pilot = Line.of(
            [Gather(self._pulse(times)[None].astype(np.float32), self.dt, 0.0, numbered(1, "pilot"))],
            ["pilot"],
        )
        mapped = {
            "level": levels + 1,
            "source": sources,
            "component": components,
            "pilot": np.zeros(len(levels), int),
        }
        return arranged(
            line,
            mapped,
            Well(depths, self.source_offset, SOURCES, raw=self.raw),
            context,
            [],
            pilot if self.raw else None,
        )

    def _pulse(self, ages: Array) -> Array:
        return linear_sweep(ages, *_SWEEP, self.sweep_length, _TAPER) if self.raw else ricker(ages, _RICKER)

    def _noisy(self, samples: Array, random: np.random.Generator) -> Array:
        # Correlation gains the square root of the sweep's energy.
        level = self.noise * (np.sqrt(self.sweep_length / self.dt / 2) if self.raw else 1)
        samples = samples + level * random.standard_normal(samples.shape)
        for row in np.flatnonzero(random.random(len(samples)) < _SPIKED_SHARE * self.raw):
            samples[row, random.integers(samples.shape[1])] += _SPIKE
        return samples
