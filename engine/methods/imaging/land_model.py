"""A synthetic land line whose answers are known: shots into a rolling spread, over uneven weathering.

Events are drawn at their travel times, with no wave equation. The model is our own.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.spectra import fast_length
from seisdeck.engine.methods.signal.wavelets import ricker, tapered_sine

# Wavelengths in stations: the swells and the bumps of the weathering, the hills, and the reflectors' folds.
_SWELLS, _BUMPS, _HILLS, _FOLDS = 31.0, 7.3, 83.0, 110.0
# First arrivals beside a reflector of amplitude 1, and their length in cycles.
_FIRST_AMPLITUDE, _FIRST_CYCLES = 4.0, 1.5
# Ground roll slows with frequency, from this share above its nominal velocity to this share below.
_DISPERSION = 0.2
# The RMS of a noisy station, beside a reflector of amplitude 1.
_NOISY = 8.0


@dataclass(frozen=True)
class LandModel:
    """Lengths are in any one unit, velocities in that unit per second, and times in seconds.

    Stations count from 0 and lie `spacing` apart from x = 0. Shots are `shot_step` stations apart, each on
    a station, with `gap` empty stations between it and the nearest geophones. Reflector i lies at `times[i]`
    under the middle of the line, for a survey on bare rock at elevation 0. The deepest gains `dip` seconds
    from end to end and is folded by ±`fold` seconds; the others follow in proportion to their times.
    `thickness` is the mean of the weathering, which varies by `roughness` (a standard deviation, as a share).
    `relief` is the height of the hills. `roll` and `noise` are amplitudes beside a reflector of 1, and the
    noise is an RMS in the wavelet's band. `dead`, `reversed` and `noisy` are station numbers.
    """

    shots: int = 24
    channels: int = 48
    spacing: float = 20.0
    shot_step: int = 2
    spread: Literal["split", "end-on"] = "split"
    gap: int = 0
    dt: float = 0.002
    length: float = 1.0
    frequency: float = 32.0
    times: tuple[float, ...] = (0.3, 0.48, 0.66, 0.84)
    velocities: tuple[float, ...] = (1950.0, 2200.0, 2450.0, 2700.0)
    amplitudes: tuple[float, ...] = (1.0, -0.8, 0.9, 0.8)
    dip: float = 0.04
    fold: float = 0.01
    weathering_velocity: float = 600.0
    refractor_velocity: float = 1800.0
    thickness: float = 10.0
    roughness: float = 0.3
    relief: float = 5.0
    roll: float = 8.0
    roll_velocity: float = 350.0
    roll_frequency: float = 10.0
    noise: float = 0.3
    dead: tuple[int, ...] = ()
    reversed: tuple[int, ...] = ()
    noisy: tuple[int, ...] = ()
    seed: int = 1

    @cached_property
    def sample_times(self) -> Array:
        return self.dt * np.arange(round(self.length / self.dt))

    @cached_property
    def source_stations(self) -> Array:
        """The station of each shot."""
        return self.shot_step * np.arange(self.shots) - min(0, self._steps[0])

    @cached_property
    def receiver_stations(self) -> Array:
        """(shot, channel): the station of each geophone."""
        return self.source_stations[:, None] + self._steps

    @cached_property
    def x(self) -> Array:
        """Each station's position."""
        return self.spacing * np.arange(self.receiver_stations.max() + 1)

    @cached_property
    def elevations(self) -> Array:
        return self.relief * self._wave(_HILLS, 0)

    @cached_property
    def thicknesses(self) -> Array:
        """Of the weathering, at each station."""
        scatter = np.random.default_rng([self.seed, 1]).standard_normal(len(self.x))
        shape = self._wave(_SWELLS, 2) + 0.7 * self._wave(_BUMPS, 3) + 0.5 * scatter
        return self.thickness * np.maximum(1 + self.roughness * shape, 0.1)

    @cached_property
    def weathering_delays(self) -> Array:
        """Each station's delay of head waves. Positive is late."""
        return self.thicknesses * np.sqrt(self.weathering_velocity**-2.0 - self.refractor_velocity**-2.0)

    @cached_property
    def delays(self) -> Array:
        """Each station's whole delay of reflections. Head waves follow the hills, so miss their part."""
        slowing = 1 / self.weathering_velocity - 1 / self.refractor_velocity
        return self.thicknesses * slowing + self.elevations / self.refractor_velocity

    def reflector_times(self, midpoints: Array) -> Array:
        """(reflector, midpoint): two-way times at zero offset, without statics."""
        along = midpoints - self.x[-1] / 2
        shape = self.dip * along / self.x[-1] + self.fold * np.cos(2 * np.pi * along / self.spacing / _FOLDS)
        return np.array(self.times)[:, None] * (1 + shape / max(self.times, default=1.0))

    def section(self, midpoints: Array) -> Array:
        """(midpoint, sample): what a perfect stack would be."""
        return self._reflections(self.reflector_times(midpoints))

    def first_breaks(self, shot: int) -> Array:
        """The onset on each channel of a shot, which counts from 0."""
        return np.minimum(*self._first_arrivals(shot))

    def record(self, shot: int) -> Array:
        """(channel, sample) of a shot, which counts from 0. Any shot can be made alone."""
        source, stations = self.source_stations[shot], self.receiver_stations[shot]
        distances = np.abs(self.x[stations] - self.x[source])
        vertical = self.reflector_times((self.x[stations] + self.x[source]) / 2)
        arrivals = np.hypot(vertical, distances / np.array(self.velocities)[:, None])
        samples = self._reflections(arrivals + self.delays[source] + self.delays[stations])
        spreading = np.sqrt(4 * self.spacing / (distances + 3 * self.spacing))[:, None]
        direct, head = self._first_arrivals(shot)
        # The direct wave soon fades once the head wave has overtaken it.
        fading = np.exp(-np.maximum(direct - head, 0) * self.frequency / 2)[:, None]
        for onsets, share in ((direct, fading), (head, 1.0)):
            ages = self.sample_times - onsets[:, None]
            pulse = tapered_sine(ages, self.frequency, _FIRST_CYCLES / self.frequency)
            samples += _FIRST_AMPLITUDE * share * np.sqrt(spreading) * pulse
        samples += self.roll * spreading * self._ground_roll(distances, np.minimum(direct, head))
        levels = np.where(np.isin(stations, self.noisy), _NOISY, self.noise)
        samples += levels[:, None] * self._noise(shot)
        signs = np.where(np.isin(stations, self.reversed), -1, 1) * ~np.isin(stations, self.dead)
        return (samples * signs[:, None]).astype(np.float32)

    @property
    def _steps(self) -> Array:
        behind = self.channels // 2 if self.spread == "split" else 0
        steps = np.arange(self.channels) - behind
        return np.where(steps < 0, steps - self.gap, steps + 1 + self.gap)

    def _wave(self, wavelength: float, stream: int) -> Array:
        phase = np.random.default_rng([self.seed, stream]).random()
        return np.sin(2 * np.pi * (np.arange(len(self.x)) / wavelength + phase))

    def _first_arrivals(self, shot: int) -> tuple[Array, Array]:
        source, stations = self.source_stations[shot], self.receiver_stations[shot]
        distances = np.abs(self.x[stations] - self.x[source])
        delays = self.weathering_delays[source] + self.weathering_delays[stations]
        return distances / self.weathering_velocity, distances / self.refractor_velocity + delays

    def _reflections(self, arrivals: Array) -> Array:
        samples = np.zeros((arrivals.shape[1], len(self.sample_times)))
        for amplitude, times in zip(self.amplitudes, arrivals, strict=True):
            samples += amplitude * ricker(self.sample_times - times[:, None], self.frequency)
        return samples

    def _ground_roll(self, distances: Array, onsets: Array) -> Array:
        """A dispersed train, whose peak would be 1 at the shot. Nothing comes before the `onsets`."""
        lead = 1 / self.roll_frequency
        slowest = (1 - 2 * _DISPERSION) * self.roll_velocity
        count = fast_length(len(self.sample_times) + round((distances.max() / slowest + 4 * lead) / self.dt))
        frequencies = np.fft.rfftfreq(count, self.dt)
        pitch = frequencies / self.roll_frequency
        speeds = self.roll_velocity * (1 + _DISPERSION * (1 - pitch) / (1 + pitch))
        spectrum = pitch**4 * np.exp(-2 * pitch**2)
        phases = np.exp(-2j * np.pi * frequencies * (lead + distances[:, None] / speeds))
        train = np.fft.irfft(spectrum * phases, count)[:, : len(self.sample_times)]
        opening = np.clip((self.sample_times - onsets[:, None]) * self.frequency, 0, 1)
        return opening * train / np.fft.irfft(spectrum, count)[0]

    def _noise(self, shot: int) -> Array:
        count = len(self.sample_times)
        white = np.random.default_rng([self.seed, 4, shot]).standard_normal((self.channels, count))
        pitch = np.fft.rfftfreq(count, self.dt) / self.frequency
        noise = np.fft.irfft(np.fft.rfft(white) * pitch * np.exp(-(pitch**2) / 2), count)
        return noise / noise.std()
