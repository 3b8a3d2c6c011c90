"""From raw sweeps to results, against the model that made them."""

import numpy as np
import pytest

from support import column, run_example, said


@pytest.fixture(scope="module")
def results():
    return run_example("8-vsp", synthetic__sweep_length=16)


def test_tool_angles(results):
    for name in ("phi", "theta"):
        misses = column(results.tables["rotation"], name) - column(results.tables["model"], name)
        assert np.flatnonzero(np.isnan(misses)).tolist() == [4]
        assert np.nanmax(np.abs((misses + 180) % 360 - 180)) < 2
    assert "Level 5, 480 m is dead" in said(results) and "spikes zeroed" in said(results)


@pytest.mark.parametrize(
    ("wave", "layers"), [("P", [2000, 2500, 3000]), ("SV", [900, 1250, 1600]), ("SH", [900, 1250, 1600])]
)
def test_interval_velocities(results, wave, layers):
    depths = column(results.tables["interval"], "depth", wave=wave)
    assert len(depths) == 22
    assert column(results.tables["interval"], "velocity", wave=wave) == pytest.approx(
        np.array(layers)[np.searchsorted([560, 720], depths)], rel=0.02
    )


def test_the_blocked_model_and_the_reflector(results):
    assert column(results.tables["blocked"], "top", wave="P").tolist() == [0, 560, 720]
    assert column(results.tables["events"], "depth") == pytest.approx([950], abs=20)


@pytest.mark.parametrize(("table", "name"), [("splitting", "fast_radial"), ("alford", "fast")])
def test_the_fast_direction(results, table, name):
    assert column(results.tables[table], name) == pytest.approx(np.full(23, 30), abs=3)
    assert column(results.tables[table], "delay") == pytest.approx(0.008, abs=0.0005)


def test_an_unsplit_wave_is_a_null():
    rows = run_example(
        "8-vsp", "splitting", synthetic__delay=0, synthetic__levels=6, synthetic__repeats=1
    ).tables["splitting"]
    assert [(row["null"], row["fast"]) for row in rows] == [(True, None)] * 5
