import numpy as np
import pytest
from numpy.testing import assert_array_equal

from seisdeck.engine.methods.signal.interference import without_hum, without_trigger_spike
from seisdeck.engine.methods.signal.wavelets import tapered_sine

DT, NOISE = 0.0005, 0.01
DISTANCES = 20 + 3.0 * np.arange(12)


def record(start=0.0, count=800, dt=DT):
    times = start + dt * np.arange(count)
    arrivals = tapered_sine(times - DISTANCES[:, None] / 400, 45, 0.05)
    return times, arrivals + np.random.default_rng(5).normal(0, NOISE, arrivals.shape)


def hum(times, frequency):
    phases = 2 * np.pi * frequency * times + np.arange(12)[:, None]
    return 0.5 * np.sin(phases) + 0.1 * np.cos(3 * phases) + 0.05 * np.sin(5 * phases)


@pytest.mark.parametrize(("frequency", "mains", "dt"), [(50, 50, DT), (60, 60, 0.001), (50.03, 50, DT)])
def test_hum_is_subtracted_down_to_the_noise(frequency, mains, dt):
    times, clean = record(dt=dt)
    rest, found = without_hum(clean + hum(times, frequency), dt)
    assert found == mains and np.std(rest - clean) < NOISE / 2


def test_only_the_traces_that_hum_are_changed():
    times, clean = record()
    rest, found = without_hum(clean + hum(times, 60) * (np.arange(12) < 5)[:, None], DT)
    assert found == 60 and np.std(rest[:5] - clean[:5]) < NOISE / 2
    assert_array_equal(rest[5:], clean[5:])


@pytest.mark.parametrize(("count", "frequency", "strength"), [(800, 50, 0), (800, 35, 1), (190, 50, 1)])
def test_no_hum_another_tone_or_too_few_cycles_change_nothing(count, frequency, strength):
    times, clean = record(count=count)
    samples = clean + strength * hum(times, frequency)
    rest, found = without_hum(samples, DT)
    assert found is None
    assert_array_equal(rest, samples)


@pytest.mark.parametrize("start", [0, -0.02])
@pytest.mark.parametrize("decay", [0.0005, 0.002])
def test_the_triggers_spike_is_bridged_with_its_tail(start, decay):
    times, clean = record(start)
    spike = 5 * (times > -DT / 2) * np.exp(-np.abs(times) / decay) * np.cos(np.pi * times / DT)
    bridged, found = without_trigger_spike(clean + spike, DISTANCES, DT, start)
    assert found and np.abs(bridged - clean).max() < 6 * NOISE
    untouched = (times < -0.002) | (times > 0.03)
    assert_array_equal(bridged[:, untouched], (clean + spike)[:, untouched])


def test_a_louder_arrival_beside_the_shot_is_kept():
    times, samples = record(-0.02)
    samples[:, 40] += 1
    samples[0] += 50 * tapered_sine(times - 0.002, 200, 0.01)
    bridged, found = without_trigger_spike(samples, DISTANCES, DT, -0.02)
    assert found and np.abs(bridged[1:, 40]).max() < 4 * NOISE
    assert_array_equal(bridged[0], samples[0])


@pytest.mark.parametrize(
    ("traces", "struck", "start", "count"),
    [(12, 0, 0, 800), (12, 6, 0, 800), (3, 3, 0, 800), (12, 12, 0.01, 800), (12, 12, 0, 12)],
    ids=["no burst", "near traces only", "too few traces", "after the shot", "too short"],
)
def test_other_bursts_are_not_taken_for_the_trigger(traces, struck, start, count):
    samples = record(start, count)[1][:traces]
    samples[:struck, 1] += 5
    bridged, found = without_trigger_spike(samples.copy(), DISTANCES[:traces], DT, start)
    assert not found
    assert_array_equal(bridged, samples)
