import numpy as np
import pytest

from support.refraction import line_of


def test_sides_run_outward_from_the_shot_over_true_distances():
    line = line_of([8], 4.0 * np.arange(6), lambda shot, x: 0 * x, lambda x: 0.75 * x)
    back, ahead = line.sides
    assert (back.name, back.rows.tolist(), ahead.name, ahead.rows.tolist()) == (
        "reverse",
        [1, 0],
        "forward",
        [3, 4, 5],
    )
    assert ahead.distances == pytest.approx([5, 10, 15])
