import numpy as np
import pytest

from seisdeck.engine.methods.signal.amplitude import median_gain

TIMES = np.arange(2000)
TONE = np.sqrt(2) * np.sin(2 * np.pi * TIMES / 20)


def test_decay_is_undone_and_a_burst_casts_no_shadow():
    sizes = np.where((TIMES >= 1000) & (TIMES < 1040), 8.0, 1.0)
    gained = median_gain(np.array([TONE * np.exp(-TIMES / 500), 7 * sizes * TONE]), 180)
    assert gained[0, 200:-200] == pytest.approx(TONE[200:-200], abs=0.02)
    assert gained[1] == pytest.approx(sizes * TONE, abs=1e-4)


def test_muted_samples_and_dead_traces_do_not_count():
    live = np.array([TIMES >= 700, TIMES < 0])
    assert median_gain(3 * TONE * live, 180, live) == pytest.approx(TONE * live, abs=1e-4)
