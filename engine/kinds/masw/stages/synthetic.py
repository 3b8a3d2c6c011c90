"""The surface-wave `synthetic` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import report_progress
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.methods.surface_waves.rayleigh import Ground
from seisdeck.engine.methods.surface_waves.records import ringing_time, shot_records, with_noise
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit

# Vp over Vs where no Vp is given: a Poisson's ratio of 1/3, usual in soil above the water table.
_VP_OVER_VS = 2.0

Values = tuple[float, ...]


class Synthetic(Stage):
    """Make records of ground roll over flat layers, with noise, in place of data files.

    The records are a sum of Rayleigh modes, each as strong as a vertical blow makes it. They hold no body
    waves. With `positions` above 1, the spread and its shots roll along the line, and each position sees
    flat layers: those of `vs` and `thicknesses` at the first, changing evenly to `last_vs` and
    `last_thicknesses` at the last. `snr` is the median trace's power divided by that of the noise, which
    is white and Gaussian.
    """

    name = "synthetic"
    rank = 0
    source = True
    reads = ("kill", "reverse")

    vs: Annotated[Values, About("Each layer's shear velocity, from the top", "length/s", 0)] = (
        150.0,
        250.0,
        400.0,
    )
    thicknesses: Annotated[Values, About("Of each layer above the half-space", "length", 0)] = (4.0, 8.0)
    vp: Annotated[Values, About("Each layer's; none is twice its vs", "length/s", 0)] = ()
    densities: Annotated[Values, About("Each layer's, in any unit; none is all alike", above=0)] = ()
    damping: Annotated[float, About("Damping ratio, 1/(2Q)", least=0, most=0.2)] = 0.02
    modes: Annotated[int, About("How many modes to sum; 1 is the fundamental", least=1, most=50)] = 20
    shots: Annotated[Values, About("Shot positions; repeat one for more blows", "length")] = (-10.0, 56.0)
    first_receiver: Annotated[float, About("Position of channel 1", "length")] = 0.0
    receiver_spacing: Annotated[float, About("From channel to channel", "length", 0)] = 2.0
    channels: Annotated[int, About("Number of geophones", least=1, most=2000)] = 24
    positions: Annotated[int, About("Of the spread, as it rolls", least=1, most=200)] = 1
    roll: Annotated[float, About("How far the spread and its shots move each time", "length")] = 8.0
    last_vs: Annotated[Values, About("Under the last position; none is no change", "length/s", 0)] = ()
    last_thicknesses: Annotated[Values, About("Under the last position; none is no change", "length", 0)] = ()
    dt: Annotated[float, About("Sample interval", "s", least=1e-5)] = 0.001
    length: Annotated[float, About("Record length", "s", 0)] = 1.0
    low: Annotated[float, About("Lower corner of the source's band", "Hz", least=0.1)] = 5.0
    high: Annotated[float, About("Upper corner of the source's band", "Hz", 0)] = 50.0
    snr: Annotated[float | None, About("Signal-to-noise power ratio; auto is no noise", above=0)] = None
    seed: Annotated[int, About("Of the noise", least=0)] = 1
    dead_channels: Annotated[tuple[int, ...], About("Geophones that record nothing", least=1)] = ()
    reversed_channels: Annotated[tuple[int, ...], About("Geophones wired the wrong way round", least=1)] = ()

    def run(self, data: Dataset, context: Context) -> Result:
        self._check()
        noise, channels = np.random.default_rng(self.seed), np.arange(1, self.channels + 1)
        receivers = self.first_receiver + self.receiver_spacing * (channels - 1)
        offsets = receivers - np.array(self.shots)[:, None]
        wiring = np.where(np.isin(channels, self.reversed_channels), -1, 1)
        wiring *= ~np.isin(channels, self.dead_channels)
        gathers: list[Gather] = []
        for position, along in enumerate(np.linspace(0, 1, self.positions)):
            if position:
                report_progress(f"Summing modes at position {position + 1} of {self.positions} ...")
            if position == 0 or self.last_vs or self.last_thicknesses:
                records = self._records(along, offsets)
            for shot, samples in zip(self.shots, records, strict=True):
                recorded = (with_noise(samples, self.snr, noise) if self.snr else samples) * wiring[:, None]
                headers = numbered(
                    self.channels,
                    f"shot {len(gathers) + 1}",
                    source_x=np.full(self.channels, shot + position * self.roll),
                    receiver_x=receivers + position * self.roll,
                    offset=receivers - shot,
                )
                gathers.append(Gather(recorded.astype(np.float32), self.dt, 0.0, headers))
        line, findings = admit(Line.of(gathers, [gather.headers["file"][0] for gather in gathers]), context)
        return admitted(line, context, findings)

    def _check(self) -> None:
        layers = len(self.vs)
        require(layers, "there are no layers", "Give at least one value of vs.")
        require(
            len(self.thicknesses) == layers - 1,
            f"{layers} values of vs need {layers - 1} thicknesses, not {len(self.thicknesses)}",
            "Give one for each layer but the last.",
        )
        for name in ("vp", "densities", "last_vs", "last_thicknesses"):
            given, needed = len(getattr(self, name)), layers - (name == "last_thicknesses")
            require(given in (0, needed), f"{name} has {given} values", f"Give {needed}, or none.")
        for vs in (self.vs, self.last_vs or self.vs):
            require(
                vs[-1] == max(vs),
                "a layer is faster than the half-space, so waves would leak, which modes cannot describe",
                "Add a faster layer at the bottom.",
            )
            require(
                not self.vp or (np.array(self.vp) >= np.sqrt(2) * np.array(vs)).all(),
                "a layer's vp is less than 1.42 times its vs, which no soil's is",
                "Raise vp, or leave it out.",
            )
        require(self.shots, "there are no shots", "Give at least one position.")
        require(self.low < self.high, "low is not below high", "Correct the source's band.")
        require(
            self.length >= 16 * self.dt and self.high < 0.5 / self.dt,
            "dt is too long for this record or band",
            "Shorten it.",
        )
        faulty = max((*self.dead_channels, *self.reversed_channels), default=0)
        require(faulty <= self.channels, f"there is no channel {faulty}", f"Count from 1 to {self.channels}.")
        limits.SAMPLES_PER_GATHER.check(
            self.positions * len(self.shots) * self.channels * self.length / self.dt
        )

    def _records(self, along: float, offsets: Array) -> Array:
        """Every shot's record, with a peak of 1, over the ground at the fraction `along` of the line."""
        vs, thicknesses = (
            (1 - along) * np.array(first) + along * np.array(last or first)
            for first, last in ((self.vs, self.last_vs), (self.thicknesses, self.last_thicknesses))
        )
        vp = np.array(self.vp) if self.vp else _VP_OVER_VS * vs
        ground = Ground(np.cumsum([0.0, *thicknesses]), vs, vp, np.array(self.densities or np.ones(len(vs))))
        band, count = (self.low, self.high), round(self.length / self.dt)
        limits.SAMPLES_PER_GATHER.check(offsets.size * ringing_time(ground, offsets, self.low) / self.dt)
        records = shot_records(ground, offsets, self.dt, count, band, self.damping, self.modes)
        require(records.any(), "no Rayleigh mode was found in this ground", "Check vs, vp and thicknesses.")
        return np.asarray(records / np.abs(records).max())
