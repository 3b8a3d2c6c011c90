import numpy as np

from seisdeck.engine.methods.near_surface.labelling import direct_flags, label, layer_counts
from support.refraction import flat_times, line_of, sides_of

X = 2.0 * np.arange(48)


def layers_by_shot(found, count):
    branches = label(found, count)
    return [[one.layer for one in branches if one.side is side] for side, _ in found]


def three_layers(shot, x):
    return flat_times(np.abs(x - shot), [400, 1200, 3600], [4, 12])


def test_off_end_shots_and_short_sides_get_the_layers_that_they_see():
    # The crossovers are at 11.3 and 38.4 m.
    found = sides_of(line_of([-60, -16, -1, 65], X, three_layers))
    assert direct_flags(found) == [False, False, True, True, True]
    assert layer_counts(found) == (2, 3)
    assert layers_by_shot(found, 3) == [[3], [2, 3], [1, 2, 3], [1, 2, 3], [1, 2]]


def test_a_late_direct_wave_is_known_by_its_slowness():
    found = sides_of(line_of([-1, 95], X, lambda shot, x: three_layers(shot, x) + 0.01 * (shot > 0)))
    assert layers_by_shot(found, 3) == [[1, 2, 3]] * 2


def test_with_every_trigger_late_a_steep_near_branch_is_the_direct_wave():
    found = sides_of(line_of([-1, 95], X, lambda shot, x: three_layers(shot, x) + 0.003))
    assert direct_flags(found) == [True, True]


def test_a_half_space_has_one_layer():
    assert layer_counts(sides_of(line_of([-1, 95], X, lambda shot, x: np.abs(x - shot) / 900))) == (1, 1)


def test_the_long_spreads_decide_the_number_of_layers():
    found = sides_of(line_of([-1, 9, 21, 73, 85, 95], X, three_layers))
    assert layer_counts(found)[1] == 3
    assert layer_counts([one for one in found if one[0].distances[-1] < 30])[1] == 2
