"""What an exported .sgt file must hold for pyGIMLi."""

import numpy as np
import pytest

from seisdeck.engine.core.geometry.stations import Geometry, Stations
from seisdeck.engine.formats.pick_files import PickList, sgt_bytes


def exported(times, errors):
    zeros = np.zeros(len(times))
    geometry = Geometry.between(
        Stations.on_line(zeros, zeros), Stations.on_line(np.arange(len(times)) + zeros, zeros)
    )
    text = sgt_bytes(PickList(geometry, np.array(times), np.array(errors))).decode()
    return np.loadtxt(text.partition("#s g t err")[2].splitlines())[:, 2:]


def test_times_of_zero_or_less_are_left_out_and_a_missing_error_is_the_usual_one():
    rows = exported([0, -1e-4, 0, 0.01, 0.02, 0.03], [1e-3, 1e-3, 1e-3, 2e-3, np.nan, 0])
    assert rows.tolist() == [[0.01, 2e-3], [0.02, 2e-3], [0.03, 2e-3]]


def test_without_any_errors_the_scatter_of_the_picks_is_given():
    times = 0.01 + np.arange(400) / 1e4 + np.random.default_rng(0).normal(0, 1e-3, 400)
    assert exported(times, np.full(400, np.nan))[:, 1] == pytest.approx(1e-3, rel=0.2)
