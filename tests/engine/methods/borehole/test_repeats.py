import numpy as np
import pytest

from seisdeck.engine.methods.borehole.repeats import unlike_repeats


@pytest.mark.parametrize(
    ("sizes", "odd"),
    [
        ([2, 2, 2, 3.2], [3]),
        ([2, 2, 2, 2.8], []),
        ([1, 2, 3, 7], []),
        ([0, 2, 2, 0, 0, -2], [5]),
        ([2, 50, 0], []),
    ],
)
def test_only_a_live_repeat_far_from_two_or_more_others_is_odd(sizes, odd):
    assert np.flatnonzero(unlike_repeats(np.outer(sizes, np.sin(np.arange(30))), 5)).tolist() == odd
