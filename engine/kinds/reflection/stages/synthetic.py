"""The reflection `synthetic` stage."""

from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, consecutive_groups, numbered, take_rows
from seisdeck.engine.methods.signal.wavelets import ricker, tapered_sine
from seisdeck.engine.methods.velocity.forward_model import (
    Event,
    draw_events,
    ghosts_of,
    multiples_of,
    noise_in_band,
)
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit

_CYCLES = 2.05
_ROLL_AMPLITUDE = 0.35


class Synthetic(Stage):
    """Make CMP gathers of hyperbolic events, with multiples, a ghost and noise, in place of data files.

    The defaults are the three-layer model of Yen (1984). The `sine` wavelet starts at the event's
    time and is sin(2π·f·t)·cos(π·t/(2·L)) for L = 2.05 cycles: 50 ms at 41 Hz. The Ricker is centred on it.
    """

    name = "synthetic"
    rank = 0
    source = True
    reads = ("kill", "reverse")

    times: Annotated[tuple[float, ...], About("Each event's zero-offset time", "s", 0)] = (0.2, 0.45, 0.85)
    velocities: Annotated[
        tuple[float, ...], About("Each event's velocity; none for flat events", "length/s", 0)
    ] = (1500.0, 1795.0, 2437.0)
    amplitudes: Annotated[tuple[float, ...], About("Each event's amplitude")] = (1.0, 0.1, 0.2)
    multiples: Annotated[int, About("How many multiples of the first event", least=0, most=100)] = 5
    multiple_ratio: Annotated[
        float, About("Amplitude of each multiple over the last", least=-1, most=1)
    ] = -1.0
    first_offset: Annotated[float, About("Offset of the first trace", "length")] = 100.0
    offset_step: Annotated[float, About("From trace to trace", "length")] = 50.0
    fold: Annotated[int, About("Traces in a gather", least=1, most=2000)] = 12
    gathers: Annotated[int, About("Number of gathers", least=1, most=10_000)] = 1
    dt: Annotated[float, About("Sample interval", "s", least=1e-6)] = 0.002
    length: Annotated[float, About("Record length", "s", 0)] = 1.4
    wavelet: Annotated[Literal["sine", "ricker"], About("Its shape")] = "sine"
    frequency: Annotated[float, About("Of the wavelet", "Hz", 0)] = 41.0
    ghost: Annotated[float, About("Amplitude of a ghost behind every event", least=-1, most=1)] = 0.0
    ghost_delay: Annotated[float, About("Its delay", "s", 0)] = 0.04
    ground_roll: Annotated[
        tuple[float, ...], About("Velocities of linear events of amplitude 0.35", "length/s", 0)
    ] = ()
    noise: Annotated[float, About("RMS of white noise", least=0)] = 0.0
    scales: Annotated[tuple[float, ...], About("A scale for each trace")] = ()
    ratios: Annotated[
        tuple[float, ...],
        About("Each trace's signal-to-noise energy, for noise in the wavelet's band", above=0),
    ] = ()
    statics: Annotated[float, About("Standard deviation of random trace shifts", "s", least=0)] = 0.0
    seed: Annotated[int, About("Of the noise and statics", least=0)] = 1

    def run(self, data: Dataset, context: Context) -> Result:
        events = len(self.times)
        require(
            events and len(self.amplitudes) == events and len(self.velocities) in (0, events),
            "times, velocities and amplitudes differ in number",
            "Give one of each for every event.",
        )
        require(
            {len(self.scales), len(self.ratios)} <= {0, self.fold},
            "scales or ratios do not match the fold",
            f"Give {self.fold}, or none.",
        )
        require(
            self.length >= 16 * self.dt and self.frequency < 0.5 / self.dt,
            "dt is too long for this record or frequency",
            "Shorten it.",
        )
        limits.SAMPLES_PER_TRACE.check(self.length / self.dt)
        limits.SAMPLES_PER_GATHER.check(10 * self.fold * self.length / self.dt)
        offsets = np.tile(self.first_offset + self.offset_step * np.arange(self.fold), self.gathers)
        cdps = np.repeat(np.arange(1, self.gathers + 1), self.fold)
        midpoints = cdps * abs(self.offset_step) / 2
        headers = numbered(
            len(cdps),
            "synthetic",
            cdp=cdps,
            offset=offsets,
            source_x=midpoints - offsets / 2,
            receiver_x=midpoints + offsets / 2,
        )
        groups, times = (
            consecutive_groups([self.fold] * self.gathers),
            self.dt * np.arange(round(self.length / self.dt)),
        )

        def make(number: int) -> Gather:
            samples = self._samples(times, offsets[: self.fold], np.random.default_rng([self.seed, number]))
            return Gather(samples.astype(np.float32), self.dt, 0.0, take_rows(headers, groups[number]))

        line = Line(
            headers,
            groups,
            [f"CDP {number + 1}" for number in range(self.gathers)],
            self.dt,
            0.0,
            len(times),
            make,
        )
        line, findings = admit(line, context)
        return admitted(line, context, findings)

    def _pulse(self, ages: Array) -> Array:
        return (
            ricker(ages, self.frequency)
            if self.wavelet == "ricker"
            else tapered_sine(ages, self.frequency, _CYCLES / self.frequency)
        )

    def _samples(self, times: Array, offsets: Array, random: np.random.Generator) -> Array:
        velocities = self.velocities or (np.inf,) * len(self.times)
        events = list(map(Event, self.times, velocities, self.amplitudes))
        events += multiples_of(events[0], self.multiples, self.multiple_ratio)
        events += [Event(0.0, velocity, _ROLL_AMPLITUDE) for velocity in self.ground_roll]
        events += ghosts_of(events, self.ghost, self.ghost_delay) if self.ghost else []
        shifted = times - self.statics * random.standard_normal((self.fold, 1))
        samples = draw_events(events, offsets, shifted, self._pulse)
        if self.ratios:
            pulse = self._pulse(times - times[len(times) // 2])
            samples += noise_in_band(samples, pulse, np.array(self.ratios), random)
        if self.noise:
            samples += self.noise * random.standard_normal(samples.shape)
        return samples * np.array(self.scales or [1.0])[:, None]
