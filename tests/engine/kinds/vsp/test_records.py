"""Three-component records made here: P at 2000 m/s, and S at 1000 m/s that is five times as strong."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisdeck.engine import find_polarisation, measure_splitting, open_survey, rotate_components
from seisdeck.engine.methods.borehole.polarisation import shear_correction
from support import column, new_survey, run_new, said, samples_of, sine_wavelet, write_survey
from support.files import seg2_bytes, write_segy

DEPTHS, TIMES = 200.0 + 20 * np.arange(12), 0.001 * np.arange(700)
THETAS = np.random.default_rng(0).uniform(-170, 170, 12)


def axis(phi, theta):
    phi, theta = np.radians([phi, theta])
    return np.array([np.cos(phi), np.sin(phi) * np.cos(theta), np.sin(phi) * np.sin(theta)])


def records(phis=(30,) * 12):
    """(level, component, sample)"""
    clean = [
        np.outer(axis(phi, theta), sine_wavelet(TIMES - depth / 2000))
        + 5 * np.outer(axis(phi + 90, theta), sine_wavelet(TIMES - depth / 1000))
        for depth, phi, theta in zip(DEPTHS, phis, THETAS, strict=True)
    ]
    return np.array(clean) + np.random.default_rng(1).normal(0, 0.005, (12, 3, 700))


def by_code(folder, keep=slice(None), samples=None):
    samples = (records() if samples is None else samples).reshape(36, -1)
    return [
        write_segy(
            folder / "w.sgy",
            samples[keep],
            b41=-np.repeat(100 * DEPTHS, 3)[keep],
            b69=-100,
            b29=np.tile([12, 14, 13], 12)[keep],
        )
    ]


def by_byte_deepest_first(folder):
    return [
        write_segy(
            folder / "w.sgy",
            records()[::-1].reshape(36, -1),
            b37=np.repeat(DEPTHS[::-1], 3),
            b25=np.tile([1, 2, 3], 12),
        )
    ]


def by_order(folder):
    return [write_segy(folder / "w.sgy", records().reshape(36, -1), b41=np.repeat(DEPTHS, 3))]


def by_blocks(folder):
    return [
        write_segy(folder / "w.sgy", records().transpose(1, 0, 2).reshape(36, -1), b41=-np.tile(DEPTHS, 3))
    ]


def by_file(folder):
    return [
        write_segy(folder / f"well_{name}.sgy", records()[:, "zxy".index(name)], b41=-DEPTHS)
        for name in "xyz"
    ]


def by_seg2_level(folder):
    for depth, level in zip(DEPTHS, records(), strict=True):
        strings = ["SAMPLE_INTERVAL 0.001", f"RECEIVER_LOCATION 0 0 {-depth}"]
        (folder / f"{depth:.0f}.dat").write_bytes(
            seg2_bytes(level, trace_strings=lambda _, strings=strings: strings)
        )
    return sorted(folder.glob("*.dat"))


@pytest.mark.parametrize(
    "write", [by_code, by_byte_deepest_first, by_order, by_blocks, by_file, by_seg2_level]
)
def test_every_mapping_gives_the_same_well(tmp_path, write):
    results = run_new(tmp_path, "vsp", *write(tmp_path))
    assert "12 levels: depths are from" in said(results)
    assert column(results.tables["picks"], "time", wave="P") == pytest.approx(DEPTHS / 2000, abs=5e-4)
    assert column(results.tables["picks"], "time", wave="S") == pytest.approx(DEPTHS / 1000, abs=5e-4)
    assert column(results.tables["rotation"], "theta") == pytest.approx(THETAS, abs=0.5)
    assert column(results.tables["ratios"], "poisson") == pytest.approx(1 / 3, abs=0.005)


@pytest.mark.parametrize(("feature", "lag"), [("peak", 0.25 / 41), ("trough", 0.75 / 41)])
def test_peaks_and_troughs_can_be_timed(tmp_path, feature, lag):
    picks = run_new(tmp_path, "vsp", *by_code(tmp_path), pick__feature=feature).tables["picks"]
    assert column(picks, "time", wave="P") == pytest.approx(DEPTHS / 2000 + lag, abs=5e-4)


def test_a_missing_component_is_named(tmp_path):
    results = run_new(tmp_path, "vsp", *by_code(tmp_path, np.arange(36) != 8))
    assert "Component Y is missing at level 3" in said(results)
    assert np.flatnonzero(np.isnan(column(results.tables["rotation"], "phi"))).tolist() == [2]


def test_without_depths_there_are_angles_but_no_velocities(tmp_path):
    path = write_segy(tmp_path / "w.sgy", records().reshape(36, -1))
    results = run_new(tmp_path, "vsp", path)
    assert column(results.tables["rotation"], "phi") == pytest.approx(np.full(12, 30), abs=0.5)
    assert results.tables["average"] == [] and "no depths" in said(results)
    assert column(
        run_new(tmp_path, "vsp", path, data__depths=[200, 220]).tables["average"], "velocity", wave="P"
    ) == pytest.approx(2000, rel=0.005)


def test_first_motion_stays_steady_through_the_horizontal(tmp_path):
    phis = np.linspace(75, 97, 12)
    rows = run_new(tmp_path, "vsp", *by_code(tmp_path, samples=records(phis))).tables["rotation"]
    assert column(rows, "phi") == pytest.approx(phis, abs=0.5)
    assert column(rows, "theta") == pytest.approx(THETAS, abs=0.5)


def test_raw_sweeps_with_a_pilot_in_each_record_and_a_bad_repeat(tmp_path):
    times = 0.002 * np.arange(2500)

    def sweep(ages):
        return np.sin(2 * np.pi * ages * (10 + 8 * ages)) * np.clip(np.minimum(ages, 4 - ages) / 0.3, 0, 1)

    traces = np.array(
        [
            [sweep(times), *np.outer(axis(30, theta), sweep(times - depth / 2000))]
            for depth, theta in zip(DEPTHS, THETAS, strict=True)
            for _ in range(3)
        ]
    )
    traces[4, 1] = 30 * np.random.default_rng(0).standard_normal(2500)
    path = write_segy(
        tmp_path / "raw.sgy",
        traces.reshape(144, -1),
        0.002,
        b9=np.arange(144) // 4,
        b29=np.tile([6, 12, 14, 13], 36),
        b41=-np.repeat(DEPTHS, 12),
    )
    results = run_new(tmp_path, "vsp", path)
    assert "channel 18 is unlike its repeats" in said(results)
    assert column(results.tables["picks"], "time", wave="P") == pytest.approx(DEPTHS / 2000, abs=2e-4)
    assert column(results.tables["rotation"], "phi") == pytest.approx(np.full(12, 30), abs=0.5)


@pytest.mark.parametrize("method", ["median", "dip"])
def test_separation_keeps_the_upgoing_wave(tmp_path, method):
    depths = 200.0 + 8 * np.arange(40)
    down, up = (sine_wavelet(TIMES - path[:, None] / 2000) for path in (depths, 1300 - depths))
    write_segy(tmp_path / "w.sgy", down + 0.2 * up, b41=-depths)
    kept = samples_of(
        open_survey(
            write_survey(tmp_path, "vsp", 'files = ["w.sgy"]', "pick", f'separate method = "{method}"')
        ).run()
    )
    assert np.corrcoef(kept[5:-5].ravel(), up[5:-5].ravel())[0, 1] > 0.9


def test_marked_events_give_their_origins(tmp_path):
    survey = new_survey(tmp_path, "vsp", *by_code(tmp_path), reflectors__tube_velocity=1000)
    marks = {
        "reflection": (2 * 600 - 300) / 2000,
        "tube wave": 220 / 2000 + 80 / 1000,
        "scatterer": 0.3 - 0.02,
    }
    survey.with_suffix(".edits.csv").write_text(
        "action,file,channel,item,time,value\n"
        + "".join(f"event,,,{kind}/300,{time},300\n" for kind, time in marks.items())
    )
    rows = [row for row in open_survey(survey).run().tables["events"] if row["marked"]]
    assert [rows[0]["depth"], rows[1]["depth"], rows[2]["distance"]] == pytest.approx([600, 220, 40], abs=2)


def test_the_polarisation_log_is_in_the_borehole_frame(tmp_path):
    rows = run_new(tmp_path, "vsp", *by_code(tmp_path), polarisation__wave="P").tables["polarisation"]
    assert column(rows, "theta", window=5) == pytest.approx(np.zeros(12), abs=1)


@given(st.floats(0, 180), st.floats(-180, 180), st.integers(0, 99))
def test_rotation_conserves_energy(phi, theta, seed):
    motion = np.random.default_rng(seed).standard_normal((3, 20))
    np.testing.assert_allclose(
        np.sum(rotate_components(motion, phi, theta) ** 2, axis=0), np.sum(motion**2, axis=0)
    )


@given(st.floats(5, 85), st.floats(-180, 180), st.floats(-180, 180))
def test_spinning_the_tool_changes_theta_alone(phi, theta, spin):
    motion = np.outer(axis(phi, theta), np.sin(np.arange(40))) + 0.2 * np.outer(
        axis(90, theta + 90), np.cos(np.arange(40))
    )
    before, after = find_polarisation(motion), find_polarisation(rotate_components(motion, 0, spin))
    assert (after.phi, after.rectilinearity) == pytest.approx((before.phi, before.rectilinearity))
    assert (before.theta - after.theta - spin + 180) % 360 == pytest.approx(180)


def test_delta_turns_sv_onto_the_shear_wave():
    along, across, _ = rotate_components(np.outer(axis(50 + 90, 20), np.sin(np.arange(40))), 30, 20)
    assert shear_correction(along, across) == pytest.approx(20)


@pytest.mark.parametrize("fast", [-70, 0, 35, 89])
def test_splitting_of_a_known_pair(fast):
    pair = sum(
        np.outer(axis(90, fast + turn)[1:], sine_wavelet(TIMES - 0.3 - lag))
        for turn, lag in ((0, 0), (90, 0.007))
    )
    found = measure_splitting(
        *pair + np.random.default_rng(0).normal(0, 0.01, pair.shape), 0.001, 0.28, 0.38, 0.011
    )
    assert not found.null
    assert ((found.fast - fast + 90) % 180 - 90, 1000 * found.delay) == pytest.approx((0, 7), abs=1)


def test_a_weak_zero_phase_p_wave_is_not_passed_over(tmp_path):
    def ricker(ages):
        squares = (np.pi * 35 * ages) ** 2
        return (1 - 2 * squares) * np.exp(-np.minimum(squares, 50))

    samples = np.array(
        [
            np.outer(axis(30, theta), ricker(TIMES - depth / 2000))
            + 20 * np.outer(axis(120, theta), ricker(TIMES - depth / 1000))
            for depth, theta in zip(DEPTHS, THETAS, strict=True)
        ]
    )
    picks = run_new(
        tmp_path,
        "vsp",
        *by_code(tmp_path, samples=samples + np.random.default_rng(0).normal(0, 0.01, samples.shape)),
    ).tables["picks"]
    assert column(picks, "time") == pytest.approx([*DEPTHS / 2000, *DEPTHS / 1000], abs=5e-4)


def test_noise_gives_no_picks(tmp_path):
    results = run_new(
        tmp_path, "vsp", *by_code(tmp_path, samples=np.random.default_rng(2).standard_normal((12, 3, 700)))
    )
    assert not any(results.tables.values()) and "No coherent P arrival" in said(results)


def test_elevations_count_from_the_surface_and_a_short_level_is_named(tmp_path):
    keep = np.arange(36) != 11
    results = run_new(
        tmp_path,
        "vsp",
        write_segy(
            tmp_path / "w.sgy", records().reshape(36, -1)[keep], b41=100 - np.repeat(DEPTHS, 3)[keep], b45=100
        ),
    )
    assert column(results.tables["average"], "velocity", wave="P") == pytest.approx(2000, rel=0.005)
    assert "missing at level 4" in said(results)


@pytest.mark.parametrize("fault", ["60 Hz mains hum", "cross-talk", "noise under"])
def test_interference_is_reported_and_does_not_move_the_picks(tmp_path, fault):
    chance = np.random.default_rng(2)
    phases, sizes = chance.uniform(0, 6, (2, 12, 3, 1))
    added = {
        "60 Hz mains hum": np.sin(2 * np.pi * 60 * TIMES + phases),
        "cross-talk": sizes * np.exp(-TIMES / 0.0006),
        "noise under": np.sin(2 * np.pi * (2 + sizes / 3) * TIMES + phases),
    }
    results = run_new(tmp_path, "vsp", *by_code(tmp_path, samples=records() + added[fault]))
    assert fault in said(results)
    assert column(results.tables["picks"], "time", wave="P") == pytest.approx(DEPTHS / 2000, abs=0.0015)


def test_a_casing_wave_is_suspected(tmp_path):
    ages = np.maximum(TIMES - DEPTHS[:, None] / 5400, 0)
    samples = records()
    samples[:, 0] += 0.5 * np.sin(2 * np.pi * 180 * ages) * np.exp(-ages / 0.006)
    assert "in the casing" in said(run_new(tmp_path, "vsp", *by_code(tmp_path, samples=samples)))
    assert "casing" not in said(run_new(tmp_path, "vsp", *by_code(tmp_path)))


@pytest.mark.parametrize("size", [5, 30])
def test_an_arrival_lost_in_swell_is_left_unpicked(tmp_path, size):
    phases, sizes = np.random.default_rng(2).uniform(0, 6, (2, 12, 3, 1))
    swell = size * np.sin(2 * np.pi * (2 + sizes / 3) * TIMES + phases)
    results = run_new(tmp_path, "vsp", *by_code(tmp_path, samples=records() + swell))
    assert results.tables["picks"] == [] and "No coherent P arrival" in said(results)


def test_a_filter_of_the_wrong_phase_is_named(tmp_path):
    for phase, warned in (("zero", True), ("minimum", False)):
        results = run_new(tmp_path, "vsp", *by_code(tmp_path), bandpass__high=90, bandpass__phase=phase)
        assert ("can make these picks early" in said(results)) == warned


def test_a_shear_time_too_close_to_p_is_flagged(tmp_path):
    (tmp_path / "times.csv").write_text("depth,P,S\n10,0.010,0.011\n20,0.020,0.040\n30,0.030,0.060\n")
    findings = said(run_new(tmp_path, "vsp", tmp_path / "times.csv"))
    assert "lower than any solid's for S at 10 m" in findings
