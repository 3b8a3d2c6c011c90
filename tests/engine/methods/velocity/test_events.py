from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine.methods.velocity.events import follow_events, strongest_near
from support.gathers import OFFSETS, PERIOD, TRIALS, gather, scanned

EVENTS = (0.6, 2000, 3), (0.8, 2300, 1), (1.0, 2500, 3)


@pytest.mark.parametrize("asked", [0.77, 0.83])
def test_the_event_near_a_time_is_found_between_louder_ones(asked):
    whole = gather(*EVENTS, noise=0.2)
    traces = replace(whole, samples=whole.samples[:, 100:], start=0.4)
    assert strongest_near(scanned(traces), traces, TRIALS, asked, PERIOD) == pytest.approx(
        (0.8, 2300), rel=0.015
    )


def test_each_event_is_followed_once_and_noise_is_not():
    events = follow_events(gather(*EVENTS), [(0.6, 2010), (0.603, 2000), (0.8, 2290), (1.5, 3000)], PERIOD)
    expected = np.hypot([[0.6], [0.8]], OFFSETS / [[2000], [2300]])
    np.testing.assert_allclose(events, expected, atol=0.002)


@pytest.mark.parametrize(("traces", "kept"), [(6, 0), (10, 1)])
def test_an_event_needs_a_third_of_the_traces(traces, kept):
    cut = gather((0.8, 2300))
    cut.samples[traces:] = 0
    assert len(follow_events(cut, [(0.8, 2300)], PERIOD)) == kept
