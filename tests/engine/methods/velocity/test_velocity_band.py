import numpy as np
import pytest

from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.velocity_band import Band, _hides, clearest_band
from support.gathers import PERIOD, STRETCH, TIMES, TRIALS, alone, gather, measured

EVENTS = (0.4, 2800), (0.7, 3000), (1.05, 3200), (1.5, 3400)


@pytest.mark.parametrize(("frequency", "gain"), [(10, 1 / 257), (20, 1 / 2), (40, 256 / 257)])
def test_the_response_is_butterworths_with_no_phase(frequency, gain):
    wave = np.sin(2 * np.pi * frequency * TIMES)[None]
    kept = Band(20, 0).of(OffsetTraces(wave, np.zeros(1), 0.004)).samples
    assert kept[0, 150:300] == pytest.approx(gain * wave[0, 150:300], abs=0.001)


@pytest.mark.parametrize("noise", [0.1, 0.7])
def test_a_gather_without_ground_roll_keeps_its_whole_band(noise):
    band = clearest_band(alone(gather(*EVENTS, noise=noise)), TRIALS, STRETCH)
    assert band == pytest.approx((0, PERIOD), rel=0.2)


def test_ground_roll_is_cut_away():
    traces, phases = gather(*EVENTS, noise=0.2), np.random.default_rng(0).uniform(0, 7, (24, 1))
    traces.samples[:] += 2 * np.sin(2 * np.pi * 10 * TIMES + phases) * np.hanning(len(TIMES))
    band = clearest_band(alone(traces), TRIALS, STRETCH)
    assert 12 < band.low < 22 and band.period == pytest.approx(PERIOD, rel=0.2)


@pytest.mark.parametrize(("low", "hides"), [(8, False), (55, True)])
def test_a_cut_above_the_reflections_is_seen_to_hide_them(low, hides):
    traces, phases = gather(*EVENTS, noise=0.2), np.random.default_rng(0).uniform(0, 7, (24, 1))
    traces.samples[:] += 0.2 * np.sin(2 * np.pi * 4 * TIMES + phases)
    assert _hides(measured(alone(Band(low, 0).of(traces))), measured(alone(traces)), PERIOD) == hides
