"""Shots that guide each other, on 2000 m/s with a static at each geophone and a wrong trigger."""

import numpy as np
import pytest

from seisdeck.engine.methods.picking.first_breaks import FirstBreaks
from seisdeck.engine.methods.picking.neighbours import Shot, latest_times, with_common_geophones

RECEIVERS = 5.0 * np.arange(24)
STATICS = np.random.default_rng(0).normal(0, 1e-3, 24)


def shot(position, trigger=0.0):
    offsets = RECEIVERS - position
    times = (
        trigger
        + 0.01
        + np.abs(offsets) / 2000
        + STATICS
        + np.random.default_rng(-position).normal(0, 5e-5, 24)
    )
    return Shot(
        position,
        RECEIVERS,
        offsets,
        FirstBreaks(times, np.full(24, 3e-4), np.full(24, 8.0), offsets < 0, 0.02),
    )


OTHERS = [shot(-5), shot(-15, -0.004), shot(-20)]


def test_a_faint_stray_pick_is_mended_but_a_clear_or_anchored_one_is_not_moved():
    own = shot(-10, 0.065)
    true = own.picks.times.copy()
    own.picks.times[[4, 12, 20]] += 0.005
    own.picks.clarity[12] = 50
    found = with_common_geophones(own, OTHERS, np.arange(24) == 20)
    assert found.times - true == pytest.approx(0.005 * np.isin(np.arange(24), [12, 20]), abs=3e-4)
    assert found.errors[12] > 0.0025 and np.median(found.errors) < 4e-4


def test_a_late_stretch_is_noticed_and_an_early_trigger_is_not_mistaken_for_one():
    own = shot(-10, 0.065)
    assert latest_times(own, OTHERS) is None
    own.picks.times[14:18] += 0.02
    assert np.flatnonzero(own.picks.times > latest_times(own, OTHERS)).tolist() == [14, 15, 16, 17]
