"""Synthetic CMP gathers: hyperbolic events with multiples and ghosts, and noise in the signal's band."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.velocity.moveout import reflection_times


class Event(NamedTuple):
    """A hyperbola: two-way seconds at zero offset, length per second, and a signed amplitude.

    An infinite velocity makes it flat, and a `t0` of 0 linear. `delay` is in seconds, added at every offset.
    """

    t0: float
    velocity: float
    amplitude: float
    delay: float = 0.0


def multiples_of(event: Event, count: int, ratio: float) -> list[Event]:
    """The first `count` surface multiples: the same velocity, each `ratio` times the one before it."""
    return [
        Event(event.t0 * (bounces + 1), event.velocity, event.amplitude * ratio**bounces)
        for bounces in range(1, count + 1)
    ]


def ghosts_of(events: Sequence[Event], ratio: float, delay: float) -> list[Event]:
    """Each event again, `ratio` times as large and `delay` seconds later."""
    return [Event(one.t0, one.velocity, ratio * one.amplitude, one.delay + delay) for one in events]


def draw_events(
    events: Sequence[Event], offsets: Array, times: Array, wavelet: Callable[[Array], Array]
) -> Array:
    """(trace, sample) at `times` in seconds, which are one row for all traces or a row for each.

    `wavelet` gives the amplitude at so many seconds after an arrival. There is no spreading loss.
    """
    samples = np.zeros((len(offsets), times.shape[-1]))
    for event in events:
        arrivals = reflection_times(event.t0, offsets, event.velocity) + event.delay
        samples += event.amplitude * wavelet(times - arrivals[:, None])
    return samples


def noise_in_band(samples: Array, pulse: Array, ratios: Array, random: np.random.Generator) -> Array:
    """Noise with the spectrum of `pulse`, a trace long, at each trace's signal-to-noise energy ratio."""
    spectra = np.fft.rfft(random.standard_normal(samples.shape)) * np.abs(np.fft.rfft(pulse))
    noise = np.fft.irfft(spectra, samples.shape[1])
    return noise * np.sqrt(divide(np.sum(samples**2, axis=1), np.sum(noise**2, axis=1) * ratios))[:, None]
