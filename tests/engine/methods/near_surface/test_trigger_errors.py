"""Seeded lines over uneven ground, whose times come from delay times and whose triggers are known."""

import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.travel_times import TravelTimes
from seisdeck.engine.methods.near_surface.triggers import SHARED, find_trigger_errors

LAYOUTS = ["fixed", "few", "split roll", "end-on roll"]


def times_of(spreads, travel, late=()):
    """`spreads` are (shot position, geophone positions), and `late` maps a shot to its lateness."""
    source = np.concatenate([np.full(len(x), float(at)) for at, x in spreads])
    receiver = np.concatenate([x for _, x in spreads]).astype(float)
    shots = np.split(np.arange(len(source)), np.cumsum([len(x) for _, x in spreads])[:-1])
    times, unknown = travel(source, receiver), np.full(len(source), np.nan)
    for shot, seconds in dict(late).items():
        times[shots[shot]] += seconds
    return TravelTimes(
        source_x=source,
        receiver_x=receiver,
        source_z=unknown,
        receiver_z=unknown,
        times=times,
        errors=unknown,
        shots=shots,
        periods=[],
    )


def random_line(seed, layout):
    """The spreads, the travel-time function, and the direct wave's time from geophone to geophone."""
    chance = np.random.default_rng(seed)
    spacing, count = chance.choice([1.0, 2.0, 5.0, 10.0]), chance.choice([24, 48])
    top = chance.uniform(300, 900)
    fast, noise = top * chance.uniform(2.5, 6), chance.uniform(0.0002, 0.001)
    depth, wave, phase = (
        spacing * chance.uniform(1, 3),
        spacing * chance.uniform(15, 40),
        chance.uniform(0, 6),
    )

    def travel(source, receiver):
        depths = sum(depth * (1 + 0.35 * np.sin(2 * np.pi * x / wave + phase)) for x in (source, receiver))
        distances = np.abs(receiver - source)
        head = depths * np.sqrt(top**-2 - fast**-2) + distances / fast
        # One ground in three is a gradient, v = top + k·depth.
        k = top / depth / 2
        first = np.minimum(distances / top, head) if seed % 3 else 2 / k * np.arcsinh(k * distances / top / 2)
        return first + chance.normal(0, noise, len(source))

    x = spacing * np.arange(count)
    spreads = {
        "fixed": [(at, x) for at in spacing * np.arange(-0.5, count, 4)],
        "few": [(spacing * at, x) for at in (-6, -1, count / 2 - 0.5, count, count + 5)],
        "split roll": [(at + x.mean(), at + x) for at in 3 * spacing * np.arange(12)],
        "end-on roll": [(at - spacing, at + x) for at in 2 * spacing * np.arange(12)],
    }[layout]
    return spreads, travel, spacing / top


def trial(seed, layout):
    """Two adjacent records go wrong, by 15 to 100 ms either way. Returns their lateness and what is found."""
    spreads, travel, _ = random_line(seed, layout)
    chance = np.random.default_rng(1000 + seed)
    first = int(chance.integers(1, 3) if layout == "few" else chance.integers(len(spreads) - 1))
    late = {first + step: chance.choice([-1, 1]) * chance.uniform(0.015, 0.1) for step in (0, 1)}
    return late, find_trigger_errors(times_of(spreads, travel, late)).errors


@pytest.mark.parametrize("layout", LAYOUTS)
def test_clean_lines_are_left_alone(layout):
    timings = [find_trigger_errors(times_of(*random_line(seed, layout)[:2])) for seed in range(25)]
    assert not any(one.sure for timing in timings for one in timing.errors)
    assert sum(bool(timing.errors or timing.disagreements) for timing in timings) <= 1


@pytest.mark.parametrize("layout", LAYOUTS)
def test_bad_triggers_are_found_within_their_errors(layout):
    misses = []
    for seed in range(25):
        late, found = trial(seed, layout)
        assert all(one.shot in late for one in found if one.sure)
        misses += [(one.shift + late[one.shot]) / one.error for one in found if one.shot in late]
    assert len(misses) >= 0.9 * 50
    assert np.mean(np.abs(misses) < 2) >= 0.85 and np.std(misses) > 0.2


X = 2.0 * np.arange(36)
FIXED = [(at, X) for at in (0, 14, 28, 42, 56, 70)]


def flat(source, receiver, delay=lambda x: 0.008):
    distances = np.abs(receiver - source)
    return np.minimum(distances / 500, delay(source) + delay(receiver) + distances / 2000)


def shifts(spreads, travel, late=()):
    found = find_trigger_errors(times_of(spreads, travel, late)).errors
    return {one.shot: one.shift for one in found if one.sure}


@pytest.mark.parametrize(
    "late",
    [{0: 0.003}, {0: 0.06, 1: 0.07, 2: 0.065, 5: 0.06}, dict.fromkeys(range(6), 0.05), {3: -0.004, 4: 2.0}],
)
def test_any_number_of_records_may_be_wrong(late):
    assert shifts(FIXED, flat, late) == pytest.approx({shot: -by for shot, by in late.items()}, abs=2e-4)


@pytest.mark.parametrize("under", [28, -12])
def test_deep_soil_under_one_shot_is_no_trigger_error(under):
    def travel(source, receiver):
        return flat(source, receiver, lambda x: 0.008 + 0.008 * (x == under))

    timing = find_trigger_errors(times_of([(-12, X), *FIXED], travel))
    assert not timing.errors and not timing.disagreements


def test_a_shot_off_the_end_is_judged_by_shared_geophones():
    (one,) = find_trigger_errors(times_of([(-12, X), *FIXED], flat, {0: 0.03})).errors
    assert (one.shot, one.witnesses, one.sure) == (0, (SHARED,), False)
    assert one.shift == pytest.approx(-0.03, abs=0.002)


def test_far_picks_on_a_later_cycle_are_not_corrected():
    def travel(source, receiver):
        return flat(source, receiver) + 0.01 * ((source == 28) & (np.abs(receiver - source) > 8))

    found = find_trigger_errors(times_of(FIXED, travel)).errors
    assert [(one.shot, one.sure) for one in found] == [(2, False)]


@pytest.mark.parametrize("stated", [8, 20, 34])
def test_a_wrong_shot_position_is_not_corrected_as_a_trigger(stated):
    def travel(source, receiver):
        return flat(np.where(source == stated, 14, source), receiver)

    timing = find_trigger_errors(times_of([(at, X) for at in (0, stated, 42, 56, 70)], travel))
    assert timing.errors or timing.disagreements
    assert not any(one.sure for one in timing.errors)


def test_one_bad_pair_is_named_and_moves_no_record():
    def travel(source, receiver):
        return flat(source, receiver) + 0.012 * ((source == 0) & (receiver > 64))

    timing = find_trigger_errors(times_of(FIXED, travel))
    assert not timing.errors
    assert [(pair.one, pair.other) for pair in timing.disagreements] == [(0, 5)]
