import numpy as np
import pytest

from seisdeck.engine.methods.signal import quality
from seisdeck.engine.methods.signal.quality import find_faults

WAVE = np.array([0, 0.5, 1, 0.4, -0.3, -0.9, -0.2, 0])


def faults_of(trace, dtype):
    """The faults of a trace among three good ones, which must have none."""
    faults = find_faults(np.array([WAVE, trace, -WAVE, WAVE], dtype))._asdict()
    assert not any(flags[[0, 2, 3]].any() for flags in faults.values())
    return {name for name, flags in faults.items() if flags[1]}


@pytest.mark.parametrize(
    ("trace", "expected"),
    [
        (0 * WAVE, {"dead"}),
        (0.9e-6 * WAVE, {"dead"}),
        (1.1e-6 * WAVE, set()),
        (1e9 * WAVE, set()),
        (np.full(8, 3.0), {"dead"}),
        (np.full(8, np.nan), {"non_finite", "dead"}),
        (np.where(WAVE == 1, -np.nan, WAVE), {"non_finite"}),
        ([-2, -3, -3, -3, -1, -2, -2, -1], {"clipped"}),
        (np.where(WAVE == 1, np.inf, WAVE), {"non_finite"}),
        (np.where(WAVE == 1, -np.inf, WAVE), {"non_finite"}),
        ([0, 1, 1, 1, 0, -0.5, 0, 0], {"clipped"}),
        ([0, 0.2, 0, 0, 0, -0.5, -0.5, -0.5], {"clipped"}),
        ([0, 0.4, 0.4, 0.4, 0, 0, 0, 0], set()),
        ([0, 1, 1, 0.5, 0, 0, 0, 0], set()),
        ([0, 0, 0, 0, 0, 0, 1, 1], set()),
    ],
)
@pytest.mark.parametrize(("dtype", "as_long_line"), [(float, False), (np.float32, False), (np.float32, True)])
def test_each_fault_is_told_from_its_near_miss(trace, expected, dtype, as_long_line, monkeypatch):
    if as_long_line:
        monkeypatch.setattr(quality, "_MANY_SAMPLES", 0)
    assert faults_of(trace, dtype) == expected


def test_a_silent_gather_is_dead_and_a_constant_one_is_not_clipped():
    assert find_faults(np.zeros((3, 8))).dead.all()
    assert not find_faults(np.ones((3, 8))).clipped.any()
