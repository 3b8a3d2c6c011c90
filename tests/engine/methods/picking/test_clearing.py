import numpy as np
import pytest

from seisdeck.engine.methods.picking.clearing import clear_and_pick
from support.wells import DEPTHS, P_TIMES, causal, well_records, zero_phase

DT = 0.001
TIMES = DT * np.arange(600)
PHASES, SIZES = np.random.default_rng(2).uniform(0, 6, (2, 12, 3, 1))
SWELL = np.sin(2 * np.pi * (2 + SIZES / 3) * TIMES + PHASES)


def test_clean_records_are_left_as_they_are_even_if_half_are_dead():
    records = well_records() * (np.arange(12) < 6)[:, None, None]
    found = clear_and_pick(records, DEPTHS, DT, 0, "auto")
    assert found.removed == [] and np.array_equal(found.samples, records.astype(np.float32))
    assert found.first.times[:6] == pytest.approx(P_TIMES[:6], abs=0.5)


@pytest.mark.parametrize(
    ("added", "words"),
    [
        (np.sin(2 * np.pi * 60 * TIMES + PHASES), "60 Hz mains hum"),
        (SIZES * np.exp(-TIMES / 0.0006), "cross-talk"),
        (SWELL, "noise under"),
    ],
)
def test_interference_is_taken_out_and_named(added, words):
    found = clear_and_pick(well_records(s=5) + added, DEPTHS, DT, 0, "auto")
    assert len(found.removed) == 1 and words in found.removed[0]
    assert found.first.times == pytest.approx(P_TIMES, abs=1.5)


def test_a_centre_is_not_moved_by_the_low_cut():
    found = clear_and_pick(well_records(zero_phase, s=5) + SWELL, DEPTHS, DT, 0, "centre")
    assert found.first.times == pytest.approx(P_TIMES, abs=0.3)


def test_nothing_before_the_shot_is_picked():
    records = well_records(s=0)
    records[:, 0] += 0.15 * causal(np.arange(600) - 10)
    assert clear_and_pick(records, DEPTHS, DT, -0.08, "auto").first.times[2:] == pytest.approx(
        P_TIMES[2:], abs=0.5
    )


@pytest.mark.parametrize("records", [np.zeros((12, 3, 600)), well_records() + 30 * SWELL])
def test_no_arrival_is_made_up(records):
    assert np.isnan(clear_and_pick(records, DEPTHS, DT, 0, "auto").first.times).all()


def test_what_starts_with_the_record_at_every_level_is_no_arrival():
    records = well_records(s=0, p_times=3 + 0.1 * np.arange(12))
    assert np.isnan(clear_and_pick(records, DEPTHS, DT, 0, "onset").first.times).all()
