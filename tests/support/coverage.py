"""Judging stated errors against the truth."""

import numpy as np


def coverage(misses, errors):
    """The shares of the misses that lie within one stated error, and within two."""
    scores = np.abs(np.asarray(misses) / np.asarray(errors))
    return float(np.mean(scores < 1)), float(np.mean(scores < 2))


def assert_honest(misses, errors, slack=0.12):
    """Gaussian errors cover 68% and 95%. Ten times too small gives 8%, and ten times too large 100%."""
    one, two = coverage(misses, errors)
    assert abs(one - 0.68) <= slack and two >= 0.95 - slack, f"1σ covers {one:.0%}, and 2σ {two:.0%}"


def assert_right_size(misses, errors):
    """For errors that are not calibrated: they are within a factor of three of the misses."""
    ratio = 1.4826 * np.median(np.abs(np.asarray(misses) / np.asarray(errors)))
    assert 1 / 3 < ratio < 3, f"the misses are {ratio:.2g} times the errors"
