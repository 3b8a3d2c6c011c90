import numpy as np
import pytest
from scipy import stats

from seisdeck.engine import SeisdeckError, open_survey
from support import column, new_survey, run_example, run_new, said, sine_wavelet
from support.files import write_segy

OFFSETS = np.arange(100.0, 1300, 100)


def table(folder, *reflections, heading="reflection,offset,time"):
    rows = [
        f"{number},{x:.9g},{t:.9f}"
        for number, (offsets, times) in enumerate(reflections, 1)
        for x, t in zip(offsets, times, strict=True)
    ]
    (folder / "picks.csv").write_text("\n".join([heading, *rows]))
    return folder / "picks.csv"


def hyperbola(t0, velocity, offsets=OFFSETS):
    return offsets, np.hypot(t0, offsets / velocity)


def test_the_corrected_errors_of_gosses_bluff():
    first = run_example("gosses").tables["velocities"][0]
    assert (first["depth_error"], first["depth_error_covariance"]) == pytest.approx((40.6, 50.3), abs=0.05)
    assert first["depth_error_student"] / first["depth_error_covariance"] == pytest.approx(
        stats.t.ppf(stats.norm.cdf(2), 28) / 2
    )


def test_dix_layers(tmp_path):
    rows = run_new(
        tmp_path, "probe", table(tmp_path, hyperbola(1, 2000), hyperbola(2, np.sqrt((2000**2 + 3000**2) / 2)))
    ).tables["velocities"]
    assert column(rows, "dix_velocity") == pytest.approx([2000, 3000])
    assert column(rows, "dix_depth") == pytest.approx([1000, 2500])


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (hyperbola(2, 2000, OFFSETS[:2]), "at least 3"),
        ((np.full(4, 100.0), np.full(4, 2.0)), "offsets are all equal"),
        ((OFFSETS, 3 - OFFSETS / 5000), "slope is negative"),
        ((OFFSETS, OFFSETS / 500 - 0.15), "intercept is negative"),
        (hyperbola(1.2, 1400), "no real Dix velocity"),
    ],
)
def test_one_bad_reflection_does_not_stop_the_others(tmp_path, bad, cause):
    results = run_new(tmp_path, "probe", table(tmp_path, hyperbola(1, 2000), bad))
    assert column(results.tables["velocities"], "dix_velocity") == pytest.approx([2000, np.nan], nan_ok=True)
    assert cause in said(results)


def test_a_mistyped_time_is_flagged_and_can_be_left_out(tmp_path):
    times = hyperbola(1, 2000)[1] + 0.1 * (OFFSETS == 500)
    results = run_new(tmp_path, "probe", table(tmp_path, (OFFSETS, times)), fit__exclude_outliers=True)
    assert said(results).count("Outlier") == 1 and "offset 500" in said(results)
    assert results.tables["velocities"][0]["velocity"] == pytest.approx(2000)


def test_the_two_sides_of_an_expanded_spread_are_averaged(tmp_path):
    offsets = np.concatenate([-OFFSETS, OFFSETS])
    (row,) = run_new(
        tmp_path, "probe", table(tmp_path, (offsets, hyperbola(1, 2000, offsets)[1] + 2e-5 * offsets))
    ).tables["velocities"]
    assert (row["points"], row["velocity"]) == (12, pytest.approx(2000))


def test_a_sonobuoys_stations_are_water_wave_times(tmp_path):
    path = table(tmp_path, (OFFSETS / 1480, hyperbola(2, 1900)[1]), heading="reflection,station,time")
    assert run_new(tmp_path, "probe", path, data__spread="sonobuoy", data__station_interval=1480).tables[
        "velocities"
    ][0]["velocity"] == pytest.approx(1900)
    with pytest.raises(SeisdeckError, match="station_interval"):
        run_new(tmp_path, "probe", path)


def test_dip_offset_limit_and_quartic_term(tmp_path):
    path = table(tmp_path, (OFFSETS, np.sqrt(0.16 + (OFFSETS / 2000) ** 2 - 2e-14 * OFFSETS**4)))
    assert "times the depth" in said(run_new(tmp_path, "probe", path))
    assert run_new(tmp_path, "probe", path, fit__quartic=True, fit__dip=60).tables["velocities"][0][
        "velocity"
    ] == pytest.approx(1000)
    assert run_new(tmp_path, "probe", path, fit__max_offset=400).tables["velocities"][0]["points"] == 4


def test_a_deck_of_several_probes_and_surveys(tmp_path):
    def probe(name, interval, velocity):
        stations = np.arange(90.0, 210, 10)
        cards = [
            "".join(f"{value:7.3f}" for value in values[first : first + 10])
            for values in (stations, np.hypot(2, stations * interval / velocity))
            for first in (0, 10)
        ]
        return [f"{'AREA':64}{name}", f" 1   {interval:6.2f}    3", " 12  2.000", *cards, "EOF"]

    cards = [
        "AREA",
        "      FT  1.0",
        *probe("A", 50, 9000),
        *probe("B", 50, 8000),
        "EOF",
        "OTHER",
        "       M",
        *probe("C", 15, 3048)[:-1],
    ]
    (tmp_path / "deck").write_text("\n".join(cards))
    results = open_survey(new_survey(tmp_path, "probe", tmp_path / "deck")).run()
    assert results.units == "ft"
    assert {row["probe"]: row["velocity"] for row in results.tables["velocities"]} == pytest.approx(
        {"A": 9000, "B": 8000, "C": 10000}, rel=1e-3
    )


@pytest.mark.parametrize("zero_phase", [False, True])
def test_picking_from_a_gather_recovers_the_velocities(tmp_path, zero_phase):
    offsets, times, events = (
        25.0 * np.arange(1, 37),
        0.002 * np.arange(900),
        {0.45: 1795, 0.85: 2437, 1.3: 2800},
    )
    ages = np.array([times - np.hypot(t0, offsets[:, None] / velocity) for t0, velocity in events.items()])
    pulses = (
        np.cos(2 * np.pi * 35 * ages) * np.exp(-np.minimum((ages / 0.014) ** 2, 50))
        if zero_phase
        else sine_wavelet(ages, 0.05)
    )
    write_segy(
        tmp_path / "g.sgy",
        pulses.sum(axis=0) + np.random.default_rng(0).normal(0, 0.1, ages.shape[1:]),
        0.002,
        b37=offsets,
    )
    rows = run_new(tmp_path, "probe", tmp_path / "g.sgy").tables["velocities"]
    assert column(rows, "velocity") == pytest.approx(list(events.values()), rel=0.01)
    assert column(rows, "t0") == pytest.approx(list(events), abs=0.002)


def test_shallow_times_in_milliseconds_are_questioned(tmp_path):
    offsets, times = hyperbola(0.03, 1500, np.arange(3.0, 33, 3))
    assert "No ground has" in said(run_new(tmp_path, "probe", table(tmp_path, (offsets, 1000 * times))))


def test_the_tables_errors_cover_the_truth_as_often_as_asked(tmp_path):
    random, times = np.random.default_rng(1), hyperbola(1, 2000)[1]
    lines = [
        f"{probe},1,{x},{t}"
        for probe in range(150)
        for x, t in zip(OFFSETS, times + random.normal(0, 0.002, 12), strict=True)
    ]
    (tmp_path / "many.csv").write_text("\n".join(["probe,reflection,offset,time", *lines]))
    rows = run_new(tmp_path, "probe", tmp_path / "many.csv", fit__deviations=1).tables["velocities"]
    for value, error, truth in (
        ("velocity", "velocity_error_student", 2000),
        ("dix_velocity", "dix_error", 2000),
        ("depth", "depth_error_student", 1000),
    ):
        assert np.mean(abs(column(rows, value) - truth) < column(rows, error)) == pytest.approx(0.68, abs=0.1)
