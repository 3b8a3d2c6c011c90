"""What `new` lists for land shots, what those stages choose, and the error for a failed stack."""

import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.kinds.reflection.stages.ground_roll import RemoveGroundRoll
from seisdeck.engine.kinds.reflection.stages.synthetic_land import land_line
from seisdeck.engine.methods.imaging.land_model import LandModel
from seisdeck.engine.methods.signal.sweeps import linear_sweep
from seisdeck.engine.methods.signal.wavelets import ricker
from seisdeck.engine.stages.gain import Gain
from seisdeck.engine.stages.mute import Mute
from support import DATA, needs_field_data, new_survey, said, samples_of, write_survey
from support.files import seg2_bytes, write_segy
from support.land import GROUNDS, model_score, write_land

FEW = LandModel(shots=6, channels=24, dt=0.004)
LAND = ["edit", "refraction-statics", "gain", "ground-roll", "mute", "sort"]
LAND += ["velan", "residual-statics", "velan", "nmo", "stack"]
OTHER = ["sort", "velan", "nmo", "stack"]


def listed(folder, *files, **settings):
    stages = tomllib.loads(new_survey(folder, "reflection", *files, **settings).read_text())["stage"]
    return [stage["use"] for stage in stages if stage.get("enabled", True)]


def errors(results):
    return " ".join(finding["message"] for finding in results.findings if finding["level"] == "error")


def test_a_shallow_line_stacks_untuned(tmp_path):
    model = replace(GROUNDS["shallow"], shots=16, dt=0.0005, dead=(30,), reversed=(36,), noisy=(41,))
    results = open_survey(new_survey(tmp_path, "reflection", write_land(tmp_path / "a.sgy", model))).run(
        "stack"
    )
    assert model_score(results, model) > 0.7
    assert not errors(results)


def test_land_shots_are_known_by_a_geometry_that_is_only_set(tmp_path):
    path = write_land(tmp_path / "a.sgy", replace(FEW, spread="end-on"), placed=False)
    assert listed(tmp_path, path) == OTHER
    assert (
        listed(tmp_path, path, data__receiver_spacing=20, data__first_offset=20, data__shot_spacing=40)
        == LAND
    )


def test_seg2_records_are_land_shots(tmp_path):
    for shot in range(3):
        source, stations = FEW.x[FEW.source_stations[shot]], FEW.x[FEW.receiver_stations[shot]]
        strings = [
            ["SAMPLE_INTERVAL 0.004", f"SOURCE_LOCATION {source}", f"RECEIVER_LOCATION {x}"] for x in stations
        ]
        (tmp_path / f"{shot}.dat").write_bytes(
            seg2_bytes(FEW.record(shot), trace_strings=strings.__getitem__)
        )
    assert listed(tmp_path, tmp_path / "*.dat") == LAND


@pytest.mark.parametrize(("sea_floor", "direct"), [(0.15, 1), (0.6, 1), (0.6, 0)])
def test_streamer_shots_keep_the_usual_stages(tmp_path, sea_floor, direct):
    offsets, times = np.tile(100 + 25.0 * np.arange(48), 4), 0.004 * np.arange(500)
    events = [(0, 1500, direct), (sea_floor, 1500, 1), (2 * sea_floor, 1500, -0.5), (1.3, 2000, 0.3)]
    samples = sum(size * ricker(times - np.hypot(t0, offsets / v)[:, None], 30) for t0, v, size in events)
    samples += 0.01 * np.random.default_rng(0).standard_normal(samples.shape)
    shots = np.repeat(np.arange(4), 48)
    path = write_segy(
        tmp_path / "a.sgy",
        samples,
        0.004,
        b9=shots + 1,
        b73=25 * shots + 2000,
        b81=25 * shots + 2000 - offsets,
    )
    assert listed(tmp_path, path) == OTHER


def test_corrected_shots_keep_the_usual_stages(tmp_path):
    flat = FEW.section(np.zeros(24)) + 0.02 * np.random.default_rng(0).standard_normal((24, 250))
    assert listed(tmp_path, write_land(tmp_path / "a.sgy", FEW, change=lambda _: flat)) == OTHER


@pytest.mark.parametrize("pilot", ["coded", "plain", "absent"])
def test_raw_sweeps_are_correlated_first(tmp_path, pilot):
    sweep = linear_sweep(0.004 * np.arange(1500), 8, 70, 6.0, 0.3)

    def shaken(samples):
        raw = np.array([np.convolve(trace, sweep) for trace in samples])
        raw[0] = raw[0] if pilot == "absent" else np.pad(sweep, (0, 249))
        return raw

    codes = np.tile([6 if pilot == "coded" else 1, *[1] * 23], 6)
    survey = new_survey(tmp_path, "reflection", write_land(tmp_path / "a.sgy", FEW, change=shaken, b29=codes))
    assert tomllib.loads(survey.read_text())["stage"][0]["use"] == "correlate"
    if pilot == "absent":
        with pytest.raises(SeisdeckError, match="no pilot"):
            open_survey(survey).run("correlate")
    else:
        assert samples_of(open_survey(survey).run("correlate")).shape == (6 * 23, pytest.approx(250, abs=30))


@needs_field_data
@pytest.mark.parametrize(
    ("name", "settings", "stages"),
    [
        ("marine-cdp601-610.su", {}, OTHER),
        ("gulf-multiples-nmo.su", {}, OTHER),
        ("land-line/true-section.sgy", {}, []),
        ("land-shot.su", {}, LAND),
        ("oz-6.su", {"data__receiver_spacing": -100, "data__first_offset": 4850}, LAND),
    ],
)
def test_field_data_are_told_apart(tmp_path, name, settings, stages):
    assert listed(tmp_path, DATA / "reflection" / name, **settings) == stages


def test_automatic_edits_follow_new_files_and_can_be_overridden(tmp_path):
    model = replace(FEW, shots=20, reversed=(14,), noisy=(20,), dead=(50,))
    write_land(tmp_path / "1.sgy", model, range(8))
    survey = new_survey(tmp_path, "reflection", tmp_path / "*.sgy")
    assert "as dead" not in said(open_survey(survey).run("edit"))
    write_land(tmp_path / "2.sgy", model, range(8, 20))
    results = open_survey(survey).run("edit")
    assert re.findall(r"as (\w+): the station at (\d+) m", said(results)) == [
        ("dead", "1000"), ("noisy", "400"), ("reversed", "280"),
    ]  # fmt: skip
    sound = replace(model, reversed=(), noisy=()).record(2)
    assert np.array_equal(samples_of(results)[48:72], sound * (model.receiver_stations[2] != 20)[:, None])
    kept = open_survey(survey, {"edit.keep_stations": [280, 400]}).run("edit")
    assert np.array_equal(samples_of(kept)[48:72], model.record(2))


def test_the_edit_stage_names_stations_and_shots_in_one_file(tmp_path):
    write_land(tmp_path / "a.sgy", FEW)
    edit = "edit kill_stations = [200]\nreverse_stations = [300]\nkill_records = [4]"
    survey = write_survey(tmp_path, "reflection", 'files = ["a.sgy"]', edit)
    factors = np.select([FEW.receiver_stations == 10, FEW.receiver_stations == 15], [0, -1], 1)
    factors[3] = 0
    expected = factors[..., None] * np.array([FEW.record(shot) for shot in range(6)])
    assert np.array_equal(samples_of(open_survey(survey).run()), expected.reshape(-1, 250))
    for setting, words in (
        ("kill_stations", "no station at 207.*nearest is at 200"),
        ("kill_records", "no record 207"),
    ):
        with pytest.raises(SeisdeckError, match=words):
            open_survey(survey, {f"edit.{setting}": [207]}).run()


@pytest.mark.parametrize("name", GROUNDS)
def test_ground_roll_goes_and_reflections_stay(name):
    model = replace(GROUNDS[name], shots=3)
    result = RemoveGroundRoll().run(Dataset(land_line(model)), Context())
    clean = replace(model, roll=0).record(1)
    assert np.std(result.data.line[1].samples - clean) < 0.25 * np.std(model.record(1) - clean)
    aliased = model.spacing > model.roll_velocity / (4 * model.roll_frequency)
    assert ("would alias" in str(result.findings[0])) == aliased


def test_a_line_without_ground_roll_is_not_filtered():
    line = land_line(replace(FEW, roll=0))
    result = RemoveGroundRoll().run(Dataset(line), Context())
    assert result.data.line is line and "No ground roll" in result.findings[0].message


@pytest.mark.parametrize("name", GROUNDS)
def test_the_mute_follows_the_first_breaks_through_a_gain(name):
    model = replace(GROUNDS[name], shots=3, roughness=0)
    gained = Gain(method="median").run(Dataset(land_line(model)), Context()).data
    live = Mute(follow="line").run(gained, Context()).data.line[1].live
    cycles = (model.dt * live.argmax(axis=1) - model.first_breaks(1)) * model.frequency
    assert cycles.min() > 0.8 and cycles.max() < 2.5


@pytest.mark.parametrize(
    ("model", "stages", "words"),
    [
        (
            "amplitudes = [0, 0, 0, 0]\nroll = 0\nroughness = 0",
            ["nmo velocities = [2200]"],
            "noise: no coherent",
        ),
        (
            "roughness = 0.8\nroll = 0\namplitudes = [0.3, 0.3, 0.3, 0.3]",
            ["mute follow = 'line'", "nmo velocities = [2200]"],
            "noise: statics",
        ),
        ("roughness = 0\namplitudes = [0, 0, 0, 0]", ["nmo velocities = [2200]"], "noise: ground roll"),
        ("", ["mute times = [0.99]", "nmo velocities = [2200]"], "empty: the mute takes"),
        ("", ["nmo velocities = [55]\nstretch = 1.01"], "empty: the stretch mute"),
    ],
)
def test_a_failed_stack_is_an_error_that_names_its_cause(tmp_path, model, stages, words):
    source = f"synthetic-land shots = 14\nchannels = 32\ndt = 0.004\n{model}"
    assert words in errors(
        open_survey(write_survey(tmp_path, "reflection", "", source, *stages, "stack")).run()
    )


def test_a_failed_stack_blames_wrong_units(tmp_path):
    write_land(tmp_path / "a.sgy", replace(FEW, shots=16, shot_step=1, gap=3))
    survey = write_survey(
        tmp_path, "reflection", 'files = ["a.sgy"]\ndt = 0.0002', "nmo velocities = [2200]", "stack"
    )
    assert "the units look wrong" in errors(open_survey(survey).run())


def test_a_stack_without_picks_says_so(tmp_path):
    survey = write_survey(tmp_path, "reflection", "", "synthetic fold = 2", "velan", "nmo", "stack")
    assert "empty: there are no velocity picks; the fold is too low" in errors(open_survey(survey).run())


def test_one_record_is_not_enough_to_turn_a_station_over(tmp_path):
    source = "synthetic-land shots = 1\nreversed = [200]\nnoise = 0.1"
    results = open_survey(write_survey(tmp_path, "reflection", "", source, "edit automatic = true")).run()
    assert "on one record only" in said(results)
    assert np.array_equal(samples_of(results), LandModel(shots=1, reversed=(10,), noise=0.1).record(0))


@needs_field_data
def test_the_marine_stages_on_a_land_line_are_told_what_is_missing(tmp_path):
    data = f"files = ['{DATA / 'reflection/land-line/shots.sgy'}']"
    found = errors(open_survey(write_survey(tmp_path, "reflection", data, *OTHER)).run())
    assert "statics are not corrected" in found and "ground roll at 12 Hz" in found
