"""The refraction `synthetic` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.methods.near_surface.plane_layers import Strata
from seisdeck.engine.methods.signal.wavelets import tapered_sine
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit

_CYCLES = 2.501


class Synthetic(Stage):
    """Make shot records over plane dipping layers, with noise, in place of data files.

    The wavelet is sin(2π·f·t)·cos(π·t/(2·L)) for L = 2.5 cycles: 61 ms at 41 Hz. `snr` is its mean
    power over L divided by that of the noise, which is white and uniform.
    """

    name = "synthetic"
    rank = 0
    source = True
    reads = ("kill", "reverse")

    velocities: Annotated[tuple[float, ...], About("Each layer's, from the top", "length/s", 0)] = (
        500.0,
        2000.0,
    )
    depths: Annotated[tuple[float, ...], About("Vertical depth of each interface at x = 0", "length", 0)] = (
        8.0,
    )
    dips: Annotated[
        tuple[float, ...], About("Of each interface; positive deepens toward +x", "deg", least=-45, most=45)
    ] = ()
    shots: Annotated[tuple[float, ...], About("Shot positions", "length")] = (0.0, 100.0)
    first_receiver: Annotated[float, About("Position of channel 1", "length")] = 4.0
    receiver_spacing: Annotated[float, About("From channel to channel", "length", 0)] = 4.0
    channels: Annotated[int, About("Number of geophones", least=1, most=2000)] = 24
    dt: Annotated[float, About("Sample interval", "s", least=1e-6)] = 0.001
    length: Annotated[float, About("Record length", "s", 0)] = 0.256
    frequency: Annotated[float, About("Of the wavelet", "Hz", 0)] = 41.0
    later_arrivals: Annotated[bool, About("Add the waves that do not arrive first")] = False
    snr: Annotated[float | None, About("Signal-to-noise power ratio; auto is no noise", above=0)] = None
    seed: Annotated[int, About("Of the noise", least=0)] = 1
    dead_channels: Annotated[tuple[int, ...], About("Geophones that record nothing", least=1)] = ()
    reversed_channels: Annotated[tuple[int, ...], About("Geophones wired the wrong way round", least=1)] = ()
    noisy_channels: Annotated[tuple[int, ...], About("Geophones with ten times the noise", least=1)] = ()
    early_triggers: Annotated[tuple[float, ...], About("How early each shot's trigger fires", "s")] = ()

    def run(self, data: Dataset, context: Context) -> Result:
        interfaces = len(self.velocities) - 1
        require(
            len(self.depths) == interfaces and len(self.dips) in (0, interfaces),
            f"{interfaces + 1} velocities need {interfaces} depths, and as many dips or none",
            "Correct the lists.",
        )
        require(self.shots, "there are no shots", "Give at least one position.")
        require(
            self.length >= 16 * self.dt and self.frequency < 0.5 / self.dt,
            "dt is too long for this record or frequency",
            "Shorten it.",
        )
        require(
            len(self.early_triggers) in (0, len(self.shots)),
            f"early_triggers has {len(self.early_triggers)} values for {len(self.shots)} shots",
            "Give one for each shot, or none.",
        )
        faulty = max((*self.dead_channels, *self.reversed_channels, *self.noisy_channels), default=0)
        require(faulty <= self.channels, f"there is no channel {faulty}", f"Count from 1 to {self.channels}.")
        limits.SAMPLES_PER_GATHER.check(
            len(self.shots) * self.channels * self.length / self.dt * len(self.velocities)
        )
        noise = np.random.default_rng(self.seed)
        gathers = [self._record(number, position, noise) for number, position in enumerate(self.shots, 1)]
        line, findings = admit(Line.of(gathers, [gather.headers["file"][0] for gather in gathers]), context)
        return admitted(line, context, findings)

    def _record(self, number: int, position: float, noise: np.random.Generator) -> Gather:
        strata = Strata(
            np.array(self.velocities), np.radians([0.0, *(self.dips or [0.0] * len(self.depths))])
        )
        thicknesses = np.diff(np.array(self.depths) + position * np.tan(strata.dips[1:]), prepend=0)
        require(
            (thicknesses > 0).all(),
            f"the layers cross or reach the surface under the shot at {position:g}",
            "Change the depths or dips.",
        )
        receivers = self.first_receiver + self.receiver_spacing * np.arange(self.channels)
        arrivals = strata.arrival_times(thicknesses, receivers - position)
        first = np.fmin.reduce(arrivals, axis=0)
        if self.later_arrivals:
            # A head wave starts only past its critical distance.
            starts = [
                sum(thicknesses[:layer] @ np.tan(angles) for angles in strata.ray_angles(layer))
                for layer in range(len(arrivals))
            ]
            arrivals = np.where(np.abs(receivers - position) >= np.array(starts)[:, None], arrivals, np.nan)
        duration, times = _CYCLES / self.frequency, self.dt * np.arange(round(self.length / self.dt))
        times -= self.early_triggers[number - 1] if self.early_triggers else 0.0
        channels = np.arange(1, self.channels + 1)[:, None]
        ages = (
            times
            - np.nan_to_num(arrivals if self.later_arrivals else first[None], nan=2 * self.length)[..., None]
        )
        samples = tapered_sine(ages, self.frequency, duration).sum(axis=0)
        if self.snr:
            power = np.mean(tapered_sine(np.linspace(0, duration, 1000), self.frequency, duration) ** 2)
            levels = np.sqrt(3 * power / self.snr) * np.where(np.isin(channels, self.noisy_channels), 10, 1)
            samples += levels * noise.uniform(-1, 1, samples.shape)
        samples *= np.where(np.isin(channels, self.reversed_channels), -1, 1)
        samples *= ~np.isin(channels, self.dead_channels)
        headers = numbered(
            self.channels,
            f"shot {number}",
            source_x=np.full(self.channels, position),
            receiver_x=receivers,
            offset=receivers - position,
        )
        return Gather(samples.astype(np.float32), self.dt, 0.0, headers)
