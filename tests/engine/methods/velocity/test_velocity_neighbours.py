import numpy as np
import pytest

from seisdeck.engine.methods.velocity.measuring import Measured
from seisdeck.engine.methods.velocity.neighbours import judge, neighbouring
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks

PLACES = [-30, -20, -10, 10, 20, 30]
USUAL = (0.5, 6900), (1.0, 8000)


def analysis(*picks, factor=1.0):
    """Picks are (t0, velocity) or (t0, velocity, surprise), each with an error of 1%."""
    times, velocities, surprises = np.array([(*pick, 9)[:3] for pick in picks], float).T
    velocities = factor * velocities
    return Measured(
        VelocityPicks(times, velocities, times * 0 + 0.5, velocities / 100), velocities / 100, surprises, 24
    )


def judged(*own, others=USUAL):
    return judge(analysis(*own), [analysis(*others)] * 6, PLACES, 0.03)


@pytest.mark.parametrize("time", [0.3, 0.5, 0.75, 1.4])
def test_a_wild_pick_is_odd_whether_or_not_the_neighbours_have_its_reflector(time):
    assert judged((time, 13_000 if time > 1 else 11_000)).odd.all()
    assert not judged((time, 5800 + 2200 * time)).odd.any()


def test_the_gap_that_a_pick_leaves_is_filled_from_the_neighbours():
    found = judged((0.5, 11_000), (1.0, 8100))
    assert found.kept.times == [1.0] and found.expected[0] == pytest.approx(6900)
    assert found.function.at(np.array([0.5, 1.0])) == pytest.approx([6900, 8100])


def test_a_steady_change_is_not_odd_even_at_the_end_of_the_line():
    others = [analysis(*USUAL, factor=1.07**step) for step in (1, 2, 3)]
    assert not judge(analysis(*USUAL), others, [10, 20, 30], 0.03).odd.any()


def test_one_wild_neighbour_does_not_condemn_a_pick():
    assert not judge(analysis(*USUAL), [analysis(*USUAL, factor=1.6)], [10], 0.03).odd.any()
    others = [analysis(*USUAL, factor=1.6 if place == 10 else 1) for place in PLACES]
    assert not judge(analysis(*USUAL), others, PLACES, 0.03).odd.any()


def test_a_weak_pick_stands_only_if_the_neighbours_repeat_it():
    own = (0.5, 6900), (0.75, 7450, 3), (1.0, 8000, 3)
    assert judged(*own).lone.tolist() == [False, True, False]
    assert judge(analysis(*own), [], [], 0.03).lone.tolist() == [False, True, True]


def test_errors_rise_to_the_scatter_between_analyses():
    others = [analysis(*USUAL, factor=1 + 0.025 * sign) for sign in (1, -1, 1, 1, -1, 1)]
    assert judge(analysis(*USUAL, factor=0.975), others, PLACES, 0.03).picks.errors[0] > 0.025 * 6900
    assert judged(*USUAL).picks.errors == pytest.approx([69, 80])


def test_neighbours_share_no_cdps():
    assert neighbouring(2 * np.arange(20), 4, 5, 2) == [1, 7, 10]
