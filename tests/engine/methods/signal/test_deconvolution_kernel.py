import numpy as np
import pytest

from seisdeck.engine import deconvolve
from support import plain, relative_rms

SAMPLES = np.random.default_rng(3).standard_normal((14, 301)).astype(np.float32)


@pytest.mark.parametrize(("gap", "length"), [(1, 1), (1, 25), (6, 45)])
def test_deconvolution(gap, length):
    coloured = SAMPLES.cumsum(axis=1)
    assert relative_rms(deconvolve(coloured, gap, length), plain.deconvolve(coloured, gap, length)) < 1e-3
