import numpy as np
import pytest

from seisdeck.engine.methods.velocity.forward_model import (
    Event,
    draw_events,
    ghosts_of,
    multiples_of,
    noise_in_band,
)


def test_multiples_repeat_the_time_and_the_ratio():
    assert multiples_of(Event(0.25, 1500, 2), 2, -0.5) == [(0.5, 1500, -1, 0), (0.75, 1500, 0.5, 0)]


def test_events_and_their_ghosts_arrive_on_time():
    events = [Event(0.4, 2000, 2), Event(0, 3000, 4)]
    events += ghosts_of(events, -0.5, 0.1)
    samples = draw_events(events, np.array([-600.0]), np.arange(8) / 10, lambda age: abs(age) < 0.01)
    assert samples.tolist() == [[0, 0, 4, -2, 0, 2, -1, 0]]


def test_noise_has_the_band_and_the_energy_asked_for():
    samples, pulse = np.full((2, 64), 3.0), np.sin(2 * np.pi * np.arange(64) / 8)
    noise = noise_in_band(samples, pulse, np.array([4, 0.5]), np.random.default_rng(0))
    assert np.mean(noise**2, axis=1) == pytest.approx([9 / 4, 18])
    assert np.delete(np.abs(np.fft.rfft(noise)), 8, axis=1).max() < 1e-9
