import numpy as np
import pytest

from seisdeck.engine.core.arrays import median


@pytest.mark.parametrize(
    ("values", "expected"), [([9, 1, 2], 2), ([9, 1, 2, 4], 3), ([np.nan, 9, 1], 5), ([np.nan], 0), ([], 0)]
)
def test_the_median_leaves_out_what_is_unknown(values, expected):
    assert median(np.array(values, float)) == expected


def test_the_median_leaves_out_infinities_and_can_say_that_it_has_no_values():
    assert median(np.array([np.inf, 9, 1])) == 5
    assert np.isnan(median(np.array([np.inf, np.nan]), empty=np.nan))
