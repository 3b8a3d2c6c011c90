import numpy as np
import pytest

from seisdeck.engine.methods.velocity.missed_peaks import find_missed, looks_corrected
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from support.gathers import PERIOD, TIMES, TRIALS, gather, scanned

PICKED = (0.4, 1800), (1.4, 2600)


def missed(*others, picked=PICKED):
    picks = VelocityPicks(*np.array([(*event, 0.8) for event in picked]).reshape(-1, 3).T)
    return find_missed(scanned(gather(*picked, *others, noise=0.15)), picks, TIMES, TRIALS, PERIOD)


@pytest.mark.parametrize(
    "others",
    [
        [],
        [(0.9, 1700)],
        [(0.9, 2200)],
        [(0.9, 2800, 0.15)],
        [(1.32, 3200)],
        [(1.65, 3400)],
        [(0.5, 2600)],
        [(0.15, 3000)],
    ],
    ids=[
        "none",
        "multiple",
        "on the trend",
        "weak",
        "beside a pick",
        "below the last pick",
        "just under a pick",
        "on few traces",
    ],
)
def test_what_is_no_cause_for_doubt(others):
    assert missed(*others) == (False, False, None)


def test_a_fast_peak_between_the_picks():
    assert missed((0.9, 2800)).peak == pytest.approx((0.9, 2800), rel=0.02)


def test_coherence_at_each_end():
    assert missed((0.9, 1290)) == (True, False, None)
    assert missed((0.9, 4100)) == (False, True, None)
    assert missed(picked=[(0.9, 3900)]) == (False, True, None)
    assert missed((0.9, 2800), picked=[]) == (False, False, None)


@pytest.mark.parametrize(
    ("velocities", "fold", "flat"),
    [([np.inf] * 3, 24, True), ([1800, 2200, 2600], 24, False), ([], 24, False), ([np.inf] * 3, 4, False)],
)
def test_a_corrected_gather_is_recognised(velocities, fold, flat):
    traces = gather(*zip((0.6, 0.9, 1.2), velocities, strict=False), offsets=np.linspace(50, 1200, fold))
    assert looks_corrected(traces, scanned(traces), PERIOD) == flat
