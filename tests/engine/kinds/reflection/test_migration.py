import tomllib

import numpy as np
import pytest
import segyio

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core import traces
from seisdeck.engine.methods.imaging.kirchhoff import end_taper
from seisdeck.engine.methods.imaging.stacking import METHODS
from seisdeck.engine.methods.signal.spectra import envelope
from support import new_survey, relative_rms, said, samples_of, write_survey
from support.files import write_segy
from support.sections import diffraction, migrated, plane, ricker, run_section

X, DT = 10.0 * np.arange(240), 0.004
TIMES, CDPS = DT * np.arange(350), np.arange(1, 241)
POINT = diffraction(X, TIMES, 1200, 0.6, 2000)
AT_2000 = "migrate velocity = 2000"


def peak(image):
    return np.unravel_index(envelope(image).argmax(), image.shape)


def focus(image, trace, sample):
    return np.sum(image[trace - 4 : trace + 5, sample - 10 : sample + 11] ** 2) / np.sum(image**2)


def test_a_diffraction_collapses_to_its_apex(tmp_path):
    image = migrated(tmp_path, POINT, DT, X, "velocity = 2000")
    assert peak(image) == (120, 150)
    assert focus(POINT, 120, 150) < 0.15 and focus(image, 120, 150) > 0.95
    assert focus(migrated(tmp_path, POINT, DT, X, "velocity = 2200"), 120, 150) < 0.6


@pytest.mark.parametrize(
    ("dip", "spacing", "dt", "velocity", "frequency"),
    [
        (0, 10, 0.004, 2000, 25),
        (30, 10, 0.004, 2000, 25),
        (30, 1, 0.0005, 1600, 150),
        (45, 12.5, 0.002, 4500, 30),
    ],
)
def test_a_reflector_gets_its_dip_amplitude_and_phase(tmp_path, dip, spacing, dt, velocity, frequency):
    x, depth, angle = spacing * np.arange(300), 30 * spacing, np.radians(dip)
    times = dt * np.arange(round(500 * spacing / velocity / dt))
    image = migrated(
        tmp_path, plane(x, times, depth, dip, velocity, frequency), dt, x, f"velocity = {velocity}"
    )
    inner = slice(60, 200) if dip == 0 else slice(20, 90)
    slope = np.polyfit(x[inner], velocity / 2 * times[image[inner].argmax(axis=1)], 1)[0]
    assert np.degrees(np.arctan(slope)) == pytest.approx(dip, abs=0.2)
    vertical = 2 * (depth + x[inner, None] * np.tan(angle)) / velocity
    assert relative_rms(image[inner], ricker((times - vertical) * np.cos(angle), frequency)) < 0.1


def test_coarse_traces_do_not_alias_above_a_flat_reflector(tmp_path):
    x = 40.0 * np.arange(120)
    image = migrated(tmp_path, plane(x, TIMES, 1000, 0, 2000, 35), DT, x, "velocity = 2000")
    assert image[60, 250] == pytest.approx(1, abs=0.1)
    assert np.abs(image[50:70, :225]).max() < 0.05


@pytest.mark.parametrize("start", [-0.1, 0.2])
def test_a_delayed_record(tmp_path, start):
    samples = diffraction(X, start + TIMES, 1200, 0.6, 2000)
    image = samples_of(run_section(tmp_path, samples, DT, f"{AT_2000}\nspacing = 10", b109=1000 * start))
    assert focus(image, 120, round((0.6 - start) / DT)) > 0.95


def test_velocities_vary_in_time_and_along_the_line(tmp_path):
    (tmp_path / "v.csv").write_text("cdp,t0,velocity\n60,0.4,1600\n60,1,2200\n180,0.4,2000\n180,1,2800\n")
    samples = diffraction(X, TIMES, 590, 0.4, 1600) + diffraction(X, TIMES, 1790, 1.0, 2800)
    image = samples_of(run_section(tmp_path, samples, DT, 'migrate file = "v.csv"\nspacing = 10', b21=CDPS))
    assert focus(image[:120], 59, 100) > 0.85 and focus(image[120:], 59, 250) > 0.8


@pytest.mark.parametrize(
    "words",
    [
        {"b21": CDPS, "b73": X + 500, "b81": X + 500},
        {"b21": CDPS, "b73": X},
        {"b21": 2 * CDPS, "b181": 500_000 + 0.6 * X, "b185": 6_000_000 - 0.8 * X},
        {"b181": X},
        {"b21": CDPS + 50 * (CDPS > 100), "b181": X},
    ],
)
def test_the_spacing_comes_from_any_coordinates(tmp_path, words):
    results = run_section(tmp_path, POINT, DT, AT_2000, **words)
    assert "10 m apart" in said(results) and focus(samples_of(results), 120, 150) > 0.95
    assert not [one for one in results.findings if one["level"] != "info"]


def test_missing_and_reversed_cdps_keep_their_places(tmp_path):
    kept = np.flatnonzero((CDPS % 7 != 0) & ((CDPS < 85) | (CDPS > 92)))
    results = run_section(tmp_path, POINT[kept[::-1]], DT, f"{AT_2000}\nspacing = 10", b21=CDPS[kept[::-1]])
    assert focus(samples_of(results), kept.tolist().index(120), 150) > 0.85
    assert "gaps of up to 9 traces, after CDP 83" in said(results)


def test_a_streamed_line_has_no_seams(tmp_path, monkeypatch):
    monkeypatch.setattr(traces, "SMALL_LINE_BYTES", 0)
    x = 10.0 * np.arange(900)
    image = migrated(tmp_path, plane(x, TIMES[:150], 400, 0, 2000), DT, x, "velocity = 2000")
    assert np.ptp(image[100:800], axis=0).max() < 1e-3 and image[400, 100] == pytest.approx(1, abs=0.03)


def test_one_iteration_is_the_plain_sum(tmp_path):
    plain = migrated(tmp_path, POINT, DT, X, "velocity = 2000")
    once = migrated(tmp_path, POINT, DT, X, 'velocity = 2000\nsum = "iterative"\niterations = 1')
    assert relative_rms(once, plain) < 1e-4


@pytest.mark.parametrize("method", METHODS)
def test_every_sum_focuses_a_diffraction(tmp_path, method):
    samples = diffraction(X[:41], TIMES[:80], 200, 0.16, 2000)
    trace, sample = peak(migrated(tmp_path, samples, DT, X[:41], f'velocity = 2000\nsum = "{method}"'))
    assert trace == 20 and abs(sample - 40) <= 2


@pytest.mark.parametrize(
    ("stages", "words", "message"),
    [
        ([AT_2000], {"b21": CDPS}, "Set migrate.spacing"),
        (["migrate spacing = 10"], {}, "Set migrate.velocity"),
        (["migrate velocity = 2"], {"b181": X}, "2 m/s is impossible"),
        ([AT_2000], {"b21": CDPS // 4, "b37": CDPS % 4 * 50}, "not stacked"),
        (["depth velocity = 2000", "gain"], {}, "Put it before depth"),
        (["depth velocity = 2000"], {"b29": 25}, "in depth already"),
    ],
)
def test_what_is_lacking_is_named(tmp_path, stages, words, message):
    with pytest.raises(SeisdeckError, match=message):
        run_section(tmp_path, POINT, DT, *stages, **words)


def test_depths_follow_the_layers(tmp_path):
    """300 m at 1500 m/s and 600 m at 3000 m/s; the last layer goes on below the picks."""
    rms = np.sqrt((1500**2 + 3000**2) / 2)
    (tmp_path / "v.csv").write_text(f"t0,velocity\n0.4,1500\n0.8,{rms}\n")
    samples = np.tile(sum(ricker(TIMES - time) for time in (0.2, 0.8, 1.2)), (3, 1))
    gather = next(run_section(tmp_path, samples, DT, 'depth file = "v.csv"').gathers())
    depths = gather.dt * np.arange(gather.samples.shape[1])
    times = np.where(depths < 300, depths / 750, 0.4 + (depths - 300) / 1500)
    assert gather.dt == 2.5
    assert gather.samples[1] == pytest.approx(sum(ricker(times - time) for time in (0.2, 0.8, 1.2)), abs=0.02)


def test_a_depth_section_is_exported_as_one(tmp_path):
    results = run_section(tmp_path, POINT, DT, AT_2000, "depth step = 4", b21=CDPS, b181=X)
    results.write_traces(tmp_path / "depth.sgy")
    results.write_traces(tmp_path / "depth.su")
    with segyio.open(tmp_path / "depth.sgy", ignore_geometry=True) as file:
        assert file.samples[envelope(file.trace[120]).argmax()] == 600
        assert b"DEPTH SECTION" in bytes(file.text[0])
        assert (file.header[120][29], file.header[120][181]) == (25, 1200)
    assert np.fromfile(tmp_path / "depth.su", "<f4", 1, offset=180) == 4
    again = open_survey(write_survey(tmp_path, "reflection", 'files = ["depth.sgy"]')).run()
    assert "is a section in depth" in said(again)


def test_doubtful_depths_are_named(tmp_path):
    (tmp_path / "v.csv").write_text("cdp,t0,velocity\n1,0.5,2000\n200,0.5,2600\n")
    remarks = said(run_section(tmp_path, POINT, DT, 'depth file = "v.csv"\nstep = 25', b21=CDPS))
    assert "CDP 200 is +30% from that at CDP 1" in remarks and "aliases" in remarks


@pytest.mark.parametrize(
    ("words", "stacked"),
    [({"b21": CDPS}, True), ({"b9": 1, "b181": X}, True), ({"b9": 7, "b21": CDPS}, False), ({}, False)],
)
def test_a_new_survey_of_a_stack_lists_only_what_suits_it(tmp_path, words, stacked):
    survey = new_survey(tmp_path, "reflection", write_segy(tmp_path / "line.sgy", POINT, DT, **words))
    stages = tomllib.loads(survey.read_text())["stage"]
    assert [(one["use"], one["enabled"]) for one in stages[-2:]] == [("migrate", False), ("depth", False)]
    assert any(one["use"] == "stack" for one in stages) != stacked


def test_smoothing_takes_scatter_out_of_the_depths(tmp_path):
    rows = "".join(f"{cdp},0.8,{2000 + 100 * (-1) ** (cdp // 10)}\n" for cdp in range(0, 250, 10))
    (tmp_path / "v.csv").write_text(f"cdp,t0,velocity\n{rows}")
    flat, stage = plane(X, TIMES, 800, 0, 2000), 'depth file = "v.csv"\nstep = 1'
    rough, smooth = (
        samples_of(run_section(tmp_path, flat, DT, stage + more, b21=CDPS)).argmax(axis=1)[60:180]
        for more in ("", "\nsmoothing = 20")
    )
    assert (rough.min(), rough.max()) == (760, 840) and smooth == pytest.approx(800, abs=2)


def test_only_the_ends_of_a_line_fade_with_their_fold():
    assert end_taper(np.array([1, 2, 4, 4, 1, 4, 6, 4, 3])).tolist() == [0.25, 0.5, 1, 1, 1, 1, 1, 1, 0.75]
