"""Layers and tomograms of known grounds, from times by scikit-fmm."""

from functools import cache

import numpy as np
import pytest

from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import column, new_survey, run_new, said
from support.coverage import assert_honest
from support.grounds import eikonal_times, layered, level, mean_error, tomogram_velocity, write_picks


def hill(x):
    return 4 * np.sin(x / 35)


# The velocity, the geophones' spacing, and the surface.
GROUNDS = {
    "two": (layered([450, 1900], lambda x: 8 + 2 * np.sin(x / 22)), 4, level),
    "three": (
        layered([380, 1000, 2800], lambda x: 3 + 0.8 * np.sin(x / 15), lambda x: 14 + 3 * np.sin(x / 30)),
        4,
        hill,
    ),
    "power": (
        lambda x, depth: 400 * (1 + depth / 0.7) ** 0.55 * (1 + 0.1 * np.sin(x / 12)),
        1.5,
        lambda x: x / 10,
    ),
    "graded": (
        layered([lambda x, depth: 400 + 70 * depth, 3200], lambda x: 9 + 2 * np.sin(x / 16)),
        2.5,
        level,
    ),
    "slow body": (
        lambda x, depth: (
            (500 + 60 * depth) * (1 - 0.4 * np.exp(-(((x - 40) / 8) ** 2) - ((depth - 6) / 3) ** 2))
        ),
        2.5,
        level,
    ),
}


@cache
def exact(name):
    velocity, spacing, surface = GROUNDS[name]
    sources, receivers = (
        spacing * np.repeat(np.arange(-0.5, 36, 6), 36),
        spacing * np.tile(np.arange(36.0), 7),
    )
    return (
        sources,
        receivers,
        eikonal_times(velocity, sources, receivers, spacing / 14, 15 * spacing, surface),
    )


def picks_file(folder, name, seed=0, spoil=0.0, noise=0.0004):
    sources, receivers, times = exact(name)
    times = times + np.random.default_rng(seed).normal(0, noise, len(times)) + spoil
    return write_picks(folder / "picks.csv", sources, receivers, times, GROUNDS[name][2])


def error_of(results, name):
    velocity, spacing, _ = GROUNDS[name]
    return mean_error(tomogram_velocity(results.tables["tomogram"]), velocity, 35 * spacing, 6 * spacing)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("two", "the layers"),
        ("three", "the layers"),
        ("power", "a "),
        ("graded", "a gradient"),
        ("slow body", "a "),
    ],
)
def test_the_ground_is_found_and_the_fit_stops_at_the_noise(tmp_path, name, start):
    results = run_new(tmp_path, "refraction", picks_file(tmp_path, name))
    assert error_of(results, name) < 0.07
    assert f"started from {start}" in said(results)
    assert column(results.tables["model_fit"], "rms", model="tomography") == pytest.approx(0.0004, rel=0.25)
    assert ("is a smooth gradient" in said(results)) == (name == "power") or name == "slow body"


def test_a_few_bad_picks_are_named_and_do_no_harm(tmp_path):
    spoil = np.zeros(252)
    spoil[[20, 61, 62, 130, 200]] = 0.012, 0.015, 0.015, -0.008, 0.03
    results = run_new(tmp_path, "refraction", picks_file(tmp_path, "three", spoil=spoil))
    assert error_of(results, "three") < 0.07
    assert column(results.tables["layers"], "velocity") == pytest.approx([380, 1000, 2800], rel=0.05)
    assert "5 picks lie far from the tomogram" in said(results)


def test_times_that_no_ground_gives_are_a_warning(tmp_path):
    sources, receivers, _ = exact("two")
    results = run_new(
        tmp_path,
        "refraction",
        picks_file(tmp_path, "two", spoil=0.012 * np.sin(sources * receivers / 2e3) ** 2),
    )
    assert "The tomogram fits the picks poorly" in said(results)


def test_the_errors_of_refined_layers_cover_the_truth(tmp_path):
    misses, errors = [], []
    for seed in range(12):
        path = picks_file(tmp_path, "two", seed, noise=0.001)
        tables = run_new(tmp_path, "refraction", path, tomography__enabled=False).tables
        x = column(tables["depths"], "x")[::5]
        misses += [*column(tables["layers"], "velocity") - [450, 1900]]
        misses += [*column(tables["depths"], "depth")[::5] - 8 - 2 * np.sin(x / 22)]
        errors += [*column(tables["layers"], "velocity_error"), *column(tables["depths"], "depth_error")[::5]]
    assert_honest(misses, errors, slack=0.17)


def test_the_section_hangs_from_the_surface_and_is_blank_below_the_rays(tmp_path):
    run = start_run(read_survey(new_survey(tmp_path, "refraction", picks_file(tmp_path, "three"))))
    section = next(one for one in run.outcomes[-1].result.panels if one.name == "section").build(0)
    heights = section.start + section.step * np.arange(section.samples.shape[1])
    own = section.samples[np.abs(section.positions - 55).argmin()]
    assert heights[np.isfinite(own)].max() == pytest.approx(hill(55), abs=0.3)
    assert own[np.abs(heights - hill(55) + 9).argmin()] == pytest.approx(1000, rel=0.1)
    assert np.isnan(section.samples[0, heights < -15]).all()
    rows = run.tables["tomogram"].records()
    assert column(rows, "elevation") == pytest.approx(
        hill(column(rows, "x")) - column(rows, "depth"), abs=0.05
    )
    assert column(rows, "coverage")[column(rows, "depth") > 30].max() == 0
    run.export(tmp_path / "t.vtk")
    assert f"POINT_DATA {len(rows)}" in (tmp_path / "t.vtk").read_text()


def test_two_shots_get_no_tomography_unless_asked_and_then_a_warning(tmp_path):
    ends = np.r_[:36, 216:252]
    path = write_picks(tmp_path / "two.csv", *(one[ends] for one in exact("two")))
    assert "tomogram" not in run_new(tmp_path, "refraction", path).tables
    assert "With so few shots" in said(run_new(tmp_path, "refraction", path, tomography__enabled=True))


def test_an_impossible_velocity_is_never_in_a_table(tmp_path):
    sources, receivers, _ = exact("two")
    apart = np.abs(sources - receivers)
    path = write_picks(tmp_path / "p.csv", sources, receivers, np.minimum(apart / 500, 0.03 + apart / 1e6))
    results = run_new(tmp_path, "refraction", path)
    for name in ("branches", "layers", "tomogram"):
        assert np.nanmax(np.abs(column(results.tables[name], "velocity"))) <= 9000
    assert "No ground has the velocity of layer 2" in said(results)
