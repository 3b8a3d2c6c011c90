import numpy as np
import pytest
import wellpathpy

from seisdeck.engine.methods.borehole.well_path import minimum_curvature


def test_stations_and_arcs_match_wellpathpy():
    random = np.random.default_rng(3)
    measured = np.append(0, np.cumsum(random.uniform(20, 120, 25)))
    tilts, bearings = np.linspace(0, 100, 26), (300 + np.cumsum(random.uniform(-10, 25, 26))) % 360
    theirs = wellpathpy.deviation(measured, tilts, bearings).minimum_curvature()
    between = np.linspace(1, measured[-1] - 1, 200)
    path = minimum_curvature(measured, tilts, bearings)
    for depths, log in ((measured, theirs), (between, theirs.resample(between))):
        assert path.at(depths)[0] == pytest.approx(np.c_[log.northing, log.easting, log.depth], abs=1e-6)


def test_a_quarter_circle_is_followed_both_ways_and_run_on_straight():
    path = minimum_curvature(np.array([0, 50 * np.pi]), np.array([0, 90]), np.array([90, 90]))
    turns = np.radians([10, 45, 80])
    positions, tangents = path.at(100 * turns)
    assert positions == pytest.approx(100 * np.c_[0 * turns, 1 - np.cos(turns), np.sin(turns)])
    assert tangents == pytest.approx(np.c_[0 * turns, np.sin(turns), np.cos(turns)])
    assert path.measured_at(100 * np.sin(turns)) == pytest.approx(100 * turns, abs=0.02)
    assert path.at(np.array([50 * np.pi + 7]))[0][0] == pytest.approx([0, 107, 100])
    assert np.isnan(path.measured_at(np.array([101.0]))).all()
