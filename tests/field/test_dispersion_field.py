import numpy as np
import pytest

from seisdeck.engine import open_survey
from support import DATA, column, needs_field_data, new_survey, said
from support.surface_waves import curve_misses

pytestmark = needs_field_data
FOLDER = DATA / "surface-waves"
LAYERS = {"thicknesses": [2, 4, 8], "vp": [360, 1000, 1400, 1400]}


def picked(folder, path):
    return open_survey(new_survey(folder, "masw", path)).run("dispersion")


@pytest.mark.parametrize("files", ["oysand-10m.sgy", "oysand-20m.sgy", "oysand-*.sgy"])
def test_oysand(tmp_path, files):
    rows = picked(tmp_path, FOLDER / files).tables["dispersion"]
    hertz, found = (column(rows, name, mode=0) for name in ("frequency", "velocity"))
    published = np.loadtxt(FOLDER / "oysand-curve.csv", delimiter=",", skiprows=1)
    assert hertz.min() <= 10 and hertz.max() >= 45 and np.diff(hertz).max() <= 2
    assert np.median(np.abs(found / np.interp(hertz, *published.T[:2]) - 1)) <= 0.015


def test_model_1_at_every_frequency(tmp_path):
    results = picked(tmp_path, FOLDER / "model-1.su")
    hertz, misses, _ = curve_misses(results, {**LAYERS, "vs": [80, 120, 180, 360]})
    assert hertz.min() <= 8 and hertz.max() >= 30
    assert np.abs(misses).max() <= 0.02


def test_model_3_keeps_the_higher_mode_out_of_the_fundamental(tmp_path):
    results = picked(tmp_path, FOLDER / "model-3.su")
    assert np.abs(curve_misses(results, {**LAYERS, "vs": [80, 180, 120, 360]})[1]).max() < 0.1
    assert 12 in column(results.tables["dispersion"], "frequency", mode=1)
    assert "mode is in doubt" in said(results)
