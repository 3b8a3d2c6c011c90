from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine.methods.velocity.event_fit import is_surface_noise
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.supergathers import Supergather
from support.coverage import assert_honest
from support.gathers import OFFSETS, PERIOD, STRETCH, TIMES, alone, gather, measured

PRIMARIES = np.array([(0.4, 1810), (0.7, 2140), (1.05, 2460), (1.5, 2890)])


@pytest.mark.parametrize("noise", [0.1, 0.6])
def test_noise_adds_no_sure_picks_and_the_scatter_is_honest(noise):
    misses, scatters = [], []
    for seed in range(25):
        found = measured(alone(gather(*PRIMARIES, noise=noise, seed=seed)))
        sure = found.picks.only(found.sure)
        assert sure.times == pytest.approx(PRIMARIES[:, 0], abs=0.013)
        misses += list(sure.velocities - PRIMARIES[:, 1])
        scatters += list(found.scatters[found.sure])
    if noise > 0.5:
        assert_honest(misses, scatters)


def test_dip_across_a_supergather_does_not_bias_the_velocity():
    """Offset grows with the CDP here, so 3 ms of dip for each would pass for moveout."""
    parts = [
        gather((0.8 + 0.003 * step, 2400), offsets=OFFSETS[4 * step + 8 : 4 * step + 16], seed=step + 2)
        for step in range(-2, 3)
    ]
    samples, offsets = (
        np.concatenate([getattr(one, name) for one in parts]) for name in ("samples", "offsets")
    )
    whole = replace(alone(OffsetTraces(samples, offsets, 0.004)), steps=np.repeat(np.arange(-2, 3), 8))
    found = measured(whole)
    assert found.picks.velocities[found.sure] == pytest.approx([2400], rel=0.01)


def test_traces_of_one_distance_are_merged():
    traces = OffsetTraces(np.ones((4, 50), np.float32), np.array([-100.0, 300, 102, 600]), 0.004)
    merged = Supergather(traces, np.array([0, 0, 1, 1]), np.zeros((2, 4))).merged(PERIOD, 1300)
    assert merged.offsets == pytest.approx([101, 300, 600])
    assert merged.samples[:, 25] == pytest.approx([np.sqrt(2), 1, 1])


def test_a_first_arrival_and_a_patch_are_not_reflections():
    reflection = gather((0.3, 1800))
    assert not is_surface_noise(reflection, 0.3, 1800, PERIOD, STRETCH)
    touching = np.hypot(0.3, 400 / 1800)
    ages = TIMES - (touching + (OFFSETS[:, None] - 400) * 400 / 1800**2 / touching)
    straight = reflection.with_samples(np.cos(2 * np.pi * ages / PERIOD) * np.exp(-((ages / 0.015) ** 2)))
    assert is_surface_noise(straight, 0.3, 1800, PERIOD, STRETCH)
    patch = gather((1.2, 2500))
    assert not is_surface_noise(patch, 1.2, 2500, PERIOD, STRETCH)
    patch.samples[6:] = gather().samples[6:]
    assert is_surface_noise(patch, 1.2, 2500, PERIOD, STRETCH)


@pytest.mark.parametrize(("periods", "noise"), [(0.5, True), (2, False)])
def test_what_hugs_the_mute_is_not_a_reflection(periods, noise):
    live = np.hypot(0.3, OFFSETS / 1800)[:, None] - periods * PERIOD < TIMES
    traces = replace(gather((0.3, 1800)), live=live)
    assert is_surface_noise(traces.with_samples(traces.samples), 0.3, 1800, PERIOD, STRETCH) == noise


def test_noise_on_a_few_traces_gives_no_sure_pick():
    offsets = np.linspace(50, 1200, 6)
    assert not any(
        measured(alone(gather(noise=1, seed=seed, offsets=offsets))).sure.any() for seed in range(12)
    )
    assert measured(alone(gather(*PRIMARIES[1:], offsets=offsets))).sure.sum() == 3
