import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core import traces
from support import column, models, run_example, run_new, said, samples_of, write_survey
from support.files import write_segy

TIMES = 0.002 * np.arange(500)
SHOTS, OFFSETS = np.repeat(50.0 * np.arange(10), 12), np.tile(50.0 * np.arange(1, 13), 10)
MIDPOINTS = SHOTS + OFFSETS / 2
NMO = "nmo times = [0.5]\nvelocities = [2000]"


def shot_records(folder, velocities=2000.0, **words):
    squares = (np.pi * 30 * (TIMES - np.hypot(0.5, OFFSETS / velocities)[:, None])) ** 2
    samples = (1 - 2 * squares) * np.exp(-np.minimum(squares, 50))
    return write_segy(folder / "shots.sgy", samples, 0.002, b9=SHOTS / 50 + 1, **words)


def stacked(folder, data, *stages):
    return open_survey(write_survey(folder, "reflection", f'files = ["shots.sgy"]\n{data}', *stages)).run()


@pytest.mark.parametrize("streaming", [False, True])
@pytest.mark.parametrize(
    ("words", "data"),
    [
        ({"b21": MIDPOINTS / 25, "b37": OFFSETS}, ""),
        ({"b73": SHOTS + 1000, "b81": SHOTS + OFFSETS + 1000}, ""),
        ({}, "receiver_spacing = 50\nfirst_offset = 50"),
    ],
)
def test_shots_are_sorted_and_stacked(tmp_path, monkeypatch, words, data, streaming):
    monkeypatch.setattr(traces, "SMALL_LINE_BYTES", 0 if streaming else 10**9)
    shot_records(tmp_path, **words)
    results = stacked(tmp_path, data, "sort", NMO, "stack")
    assert samples_of(results)[:, 250] == pytest.approx(np.ones(30), abs=0.01)
    assert "from 1 to 6" in said(results) and "one trace" in said(results)


def test_velocities_vary_along_the_line(tmp_path):
    shot_records(tmp_path, 1500 + MIDPOINTS, b21=MIDPOINTS / 25, b37=OFFSETS)
    results = stacked(
        tmp_path, "", "nmo cdps = [1, 30]\ntimes = [0.5, 0.5]\nvelocities = [1525, 2250]", "stack"
    )
    assert samples_of(results)[:, 250] == pytest.approx(np.ones(30), abs=0.01)


@pytest.mark.parametrize(
    ("stage", "cause"),
    [
        ("nmo times = [1, 0.5]\nvelocities = [1500, 2000]", "out of order"),
        ("nmo times = [0.5]\nvelocities = [2.0]", "2 m/s is impossible"),
        ("nmo times = [500]\nvelocities = [2000]", "milliseconds"),
        ("nmo times = [0.5]\nvelocities = [1500, 2000]", "2 velocities for 1 times"),
        ("nmo", "no velocities"),
        ("velan velocity_step = 0.001", "past the limit"),
        ("decon length = 100", "in seconds"),
    ],
)
def test_bad_parameters_are_named(tmp_path, stage, cause):
    shot_records(tmp_path, b21=MIDPOINTS / 25, b37=OFFSETS)
    with pytest.raises(SeisdeckError, match=cause):
        stacked(tmp_path, "", stage)


def test_dead_and_nan_traces_stay_out_of_the_stack(tmp_path):
    samples = np.tile(np.cos(np.arange(100) / 3), (6, 1))
    samples[1], samples[2], samples[3, 7] = 0, np.nan, np.inf
    write_segy(tmp_path / "shots.sgy", samples, b21=4)
    np.testing.assert_allclose(samples_of(stacked(tmp_path, "", "stack")), samples[:1], atol=1e-6)


def test_the_clipped_gather_is_an_output(tmp_path):
    write_segy(tmp_path / "shots.sgy", np.array([[9.0, 1], [1, 2], [-4, 3]]), b21=4)
    clipped = samples_of(stacked(tmp_path, "", 'stack iterations = 1\noutput = "gather"'))
    np.testing.assert_allclose(clipped, [[10 / 3, 1], [1, 2], [-4 / 3, 2]], rtol=1e-6)


def test_automatic_velocities_pass_over_the_multiples():
    rows = run_example("velocity-analysis", "velan").tables["velocities"]
    found = np.interp([0.91, 1.46], column(rows, "t0", cdp=1), column(rows, "velocity", cdp=1))
    assert found == pytest.approx([1843, 2142], rel=0.01)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("primaries", [(0.3, 0.53, 0.97, 1.37), (0.3, 0.6, 1.0, 1.5)])
def test_ground_roll_and_side_lobes_are_not_picked(tmp_path, primaries, seed):
    """The second set has the times of multiples, so its later events are passed over."""
    chance, times = np.random.default_rng(seed), 0.002 * np.arange(1000)
    offsets = np.linspace(-3000, 3000, 48).round()
    distances = np.abs(offsets)[:, None]
    samples = chance.normal(0, 0.3, (48, 1000))
    for t0 in primaries:
        age = times - np.hypot(t0, distances / 4800)
        samples += np.cos(280 * age) * np.exp(-np.minimum((age / 0.012) ** 2, 50))
    for speed in chance.uniform(1000, 1500, 2):
        age = np.maximum(times - distances / speed, 0)
        samples += 3 * np.sin(94 * age) * np.exp(-10 * age)
    write_segy(tmp_path / "shots.sgy", samples, 0.002, b21=1, b37=offsets)
    results = stacked(tmp_path, "", "velan")
    rows = results.tables["velocities"]
    assert len(rows) >= 2 and column(rows, "velocity") == pytest.approx(4800, rel=0.03)
    assert "hides the reflections" in said(results)


def test_the_usual_stages_need_no_settings(tmp_path):
    results = run_new(tmp_path, "reflection", shot_records(tmp_path, b21=MIDPOINTS / 25, b37=OFFSETS))
    assert column(results.tables["velocities"], "velocity") == pytest.approx(2000, rel=0.02)
    assert column(results.tables["velocities"], "depth") == pytest.approx(500, rel=0.03)


def test_a_ghost_needs_deconvolution_before_the_stack(tmp_path):
    model = "synthetic multiples = 0\nghost = -0.95\nnoise = 0.005"
    nmo = "nmo times = [0.25, 0.45, 0.5, 0.85]\nvelocities = [1500, 1795, 1795, 2437]"
    before, after = (
        open_survey(write_survey(tmp_path, "reflection", "", model, *stages)).run()
        for stages in (["decon length = 0.09", nmo, "stack"], [nmo, "stack", "decon length = 0.09"])
    )
    ratios = [
        models.peak(trace, 0.885, 0.94) / models.peak(trace, 0.845, 0.884)
        for (trace,) in map(samples_of, (before, after))
    ]
    assert ratios[0] < ratios[1]
    assert "after the iterative stack" in said(after) and "after the iterative stack" not in said(before)


def test_the_thesis_advice_on_what_goes_before(tmp_path):
    findings = said(
        open_survey(
            write_survey(tmp_path, "reflection", "", "synthetic", "fk", 'gain method = "balance"', "stack")
        ).run()
    )
    for words in ("f-k filter comes before", "weighted by their energy", "ghosts", "mute"):
        assert words in findings


def test_mutes_survive_a_written_file(tmp_path):
    shot_records(tmp_path, b21=1, b37=2 * OFFSETS)
    stacked(tmp_path, "", "nmo times = [0.5]\nvelocities = [4000]\nstretch = 1.05").write_traces(
        tmp_path / "nmo.sgy"
    )
    results = open_survey(write_survey(tmp_path, "reflection", 'files = ["nmo.sgy"]', "stack")).run()
    assert samples_of(results)[0, 250] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("fold", [12, 48])
def test_noise_gives_no_velocities(tmp_path, fold):
    write_segy(
        tmp_path / "shots.sgy",
        np.random.default_rng(fold).standard_normal((fold, 800)),
        0.002,
        b21=1,
        b37=np.linspace(50, 1200, fold),
    )
    results = stacked(tmp_path, "", "velan")
    assert results.tables["velocities"] == [] and "no coherent reflection" in said(results)


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([(0.3, 2000), (0.7, 2600)], None),
        ([(0.3, 2000), (0.7, 3300)], "end of the scan, 3000 m/s"),
        ([(0.3, 2900), (0.55, 2300), (0.8, 2400)], "strong peak at 0.300 s and 2900 m/s"),
        ([(0.3, np.inf), (0.7, np.inf)], "corrected already"),
    ],
)
def test_what_the_picks_miss_is_named(tmp_path, events, words):
    offsets = np.linspace(25, 800, 32)
    ages = [TIMES - np.hypot(t0, offsets / velocity)[:, None] for t0, velocity in events]
    samples = sum(np.cos(190 * age) * np.exp(-np.minimum((age / 0.015) ** 2, 50)) for age in ages)
    samples += np.random.default_rng(0).normal(0, 0.05, samples.shape)
    write_segy(tmp_path / "shots.sgy", samples, 0.002, b21=1, b37=offsets)
    findings = stacked(tmp_path, "", "velan velocity_max = 3000").findings
    warnings = " ".join(one["message"] for one in findings if one["level"] == "warning")
    assert words in warnings if words else not warnings


def test_picks_made_in_another_unit_are_questioned(tmp_path):
    shot_records(tmp_path, b21=1, b37=OFFSETS)
    survey = write_survey(tmp_path, "reflection", 'files = ["shots.sgy"]', "velan")
    survey.with_suffix(".edits.csv").write_text(
        "action,file,channel,item,time,value\nvelocity,,,1/0.5,0.5,2000\n"
    )
    assert "outside the scan" not in said(open_survey(survey).run())
    assert "outside the scan" in said(open_survey(survey, {"units": "km"}).run())


def test_six_iterations_gain_10_db_on_the_multiples():
    mean, iterative = (
        models.primary_to_multiple(models.three_layer_stack(method)) for method in ("mean", "iterative")
    )
    assert mean == pytest.approx(-6.8, abs=0.5)
    assert iterative - mean >= 10


def test_estimated_optimum_weights_are_within_1_db_of_the_true_ones():
    assert np.median([models.optimum_loss(seed) for seed in range(50)]) < 1
