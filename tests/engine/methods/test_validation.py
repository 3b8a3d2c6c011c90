import numpy as np
import pytest

from seisdeck.engine import SeisdeckError
from seisdeck.engine.methods import validation


def test_floats_are_not_copied_and_the_rest_is_converted():
    single = np.ones((2, 3), np.float32)
    assert validation.as_traces("samples", single) is single
    assert validation.as_array("times", [1, 2]).dtype == float
    assert validation.as_count("window", np.float32(3)) == 3


@pytest.mark.parametrize(
    ("check", "value", "words"),
    [
        (validation.as_traces, [1, 2], r"x has the shape \(2,\). Give a two-dimensional"),
        (validation.as_traces, [[1, 2], [3]], "rows of equal length"),
        (validation.as_traces, [[1, 2], [np.inf, 3]], r"infinite at index \[1, 0\]"),
        (validation.as_array, [], "x is empty"),
        (validation.as_array, [1j], "real numbers"),
        (validation.as_number, "4", "real numbers"),
        (validation.as_positive, 0, "above zero"),
        (validation.as_count, 2.5, "whole number"),
    ],
)
def test_the_message_names_the_argument_and_the_cause(check, value, words):
    with pytest.raises(SeisdeckError, match=words):
        check("x", value)
