import numpy as np
import pytest

from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks, velocities_along_line


def picks(*pairs):
    return VelocityPicks.given(*np.array(pairs, float).reshape(-1, 2).T)


def test_linear_between_picks_and_constant_beyond():
    assert picks((1, 2000), (2, 3000)).at([0, 1.25, 9]) == pytest.approx([2000, 2250, 3000])


def test_its_layers():
    function = picks((1, 2000), (2, np.sqrt((2000**2 + 3000**2) / 2)))
    assert function.interval_velocities == pytest.approx([2000, 3000])
    assert function.depths == pytest.approx([1000, 2500])
    assert len(picks().interval_velocities) == len(picks().depths) == 0


@pytest.mark.parametrize(
    ("position", "expected", "needed"),
    [(0, 1500, {0}), (10, 1500, {0}), (15, 1750, {0, 1, 2}), (20, 2000, {0, 1, 2}), (30, 2500, {2}),
     (38, 2100, {2, 3}), (99, 2000, {3})],
)  # fmt: skip
def test_along_the_line_only_the_nearest_functions_with_picks_are_used(position, expected, needed):
    functions, asked = [picks((0, 1000), (2, 2000)), picks(), picks((1, 2500)), picks((3, 2000))], set()

    def function(number):
        asked.add(number)
        return functions[number]

    assert velocities_along_line([10, 20, 30, 40], function, position, [1.0]) == pytest.approx([expected])
    assert asked == needed


def test_a_line_with_no_picks_has_no_velocities():
    assert velocities_along_line([1, 2], lambda _: picks(), 1, [1.0]) is None
