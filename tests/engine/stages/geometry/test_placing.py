"""One line, placed in many ways: 600 over 2400 m/s at 6 m, with a reflection at 0.15 s."""

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import column, said, sine_wavelet, write_survey
from support.files import seg2_bytes, write_segy
from support.refraction import flat_times

SPACING, SHOTS = 2.5, np.array([-2.5, 28.75, 60.0])
SOURCE, RECEIVER = np.repeat(SHOTS, 24), np.tile(SPACING * np.arange(24), 3)
RECORD, TIMES = np.repeat([1, 2, 3], 24), 0.0005 * np.arange(500)
STAGES = {
    "refraction": ("pick", "beam", "layers"),
    "reflection": ("sort", "nmo times = [0.15]\nvelocities = [900]", "stack"),
}


def on_map(x, aside=0.0, bearing=53.0):
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    return 500_000 + x * east - aside * north, 4_100_000 + x * north + aside * east


def traces(distances):
    first = sine_wavelet(TIMES - flat_times(distances, [600, 2400], [6])[:, None])
    return first + sine_wavelet(TIMES - np.hypot(0.15, distances / 900)[:, None])


def located(source=(SOURCE, 0), receiver=(RECEIVER, 0), scalar=100):
    values = dict(zip(("b73", "b77", "b81", "b85"), (*source, *receiver), strict=True))
    return {"b71": -scalar, **{byte: scalar * np.asarray(one) for byte, one in values.items()}}


def run(folder, kind, data="", distances=RECEIVER - SOURCE, stages=None, **words):
    write_segy(folder / "a.sgy", traces(np.abs(distances)), 0.0005, **{"b9": RECORD, **words})
    stages = STAGES[kind] if stages is None else stages
    return open_survey(write_survey(folder, kind, f'files = ["a.sgy"]\n{data}', *stages)).run()


def table(folder, headings, *columns):
    rows = [
        f"a.sgy,{channel},{','.join(map(str, row))}"
        for channel, row in enumerate(zip(*columns, strict=True), 1)
    ]
    (folder / "g.csv").write_text("\n".join([f"file,channel,{headings}", *rows]))
    return 'geometry = "g.csv"'


def offsets_of(results):
    return np.concatenate([one.headers["offset"] for one in results.gathers()])


def warnings(results):
    return [one["message"] for one in results.findings if one["level"] != "info"]


def assert_true_ground(results):
    assert column(results.tables["layers"], "velocity") == pytest.approx([600, 2400], rel=0.01)
    assert column(results.tables["depths"], "depth") == pytest.approx(6, rel=0.015)


def five_ways(folder, kind):
    mapped = on_map(SOURCE), on_map(RECEIVER)
    yield run(folder, kind, **located())
    yield run(folder, kind, **located(*mapped))
    yield run(folder, kind, table(folder, "source_x,receiver_x", SOURCE, RECEIVER))
    yield run(folder, kind, table(folder, "Shot E,Shot N,Rec easting,Rec northing", *mapped[0], *mapped[1]))
    yield run(
        folder, kind, f"receiver_spacing = 2.5\nfirst_receiver = 0\nsource_positions = {SHOTS.tolist()}"
    )


def test_five_ways_give_one_refraction_model(tmp_path):
    first, *others = five_ways(tmp_path, "refraction")
    assert_true_ground(first)
    for other in others:
        assert warnings(other) == warnings(first) == []
        for name, key in (("layers", "velocity"), ("depths", "depth")):
            assert column(other.tables[name], key) == pytest.approx(column(first.tables[name], key), rel=2e-3)
        assert column(other.tables["depths"], "x") == pytest.approx(
            column(first.tables["depths"], "x"), abs=0.02
        )


def test_five_ways_give_one_stack(tmp_path):
    first, *others = (
        np.concatenate([one.samples for one in way.gathers()]) for way in five_ways(tmp_path, "reflection")
    )
    assert TIMES[280 + first[:, 280:340].argmax(axis=1)] == pytest.approx(0.15 + 0.25 / 41, abs=1e-3)
    for other in others:
        np.testing.assert_allclose(other[:, 280:], first[:, 280:], atol=0.01)


@pytest.mark.parametrize("bearing", [0, 100, 215])
def test_shots_off_a_line_on_the_map_keep_their_true_distances(tmp_path, bearing):
    words = located(on_map(SOURCE, 7, bearing), on_map(RECEIVER, 0, bearing))
    results = run(tmp_path, "refraction", distances=np.hypot(RECEIVER - SOURCE, 7), **words)
    assert_true_ground(results)
    assert "up to 7 m off the line" in said(results).replace("7.01", "7")


def test_a_crooked_line_is_reported_and_still_solved(tmp_path):
    aside = 0.5 * np.abs(RECEIVER - 28.75)
    words = located(on_map(SOURCE), on_map(RECEIVER, aside))
    results = run(tmp_path, "refraction", distances=np.hypot(RECEIVER - SOURCE, aside), **words)
    assert "The line is crooked" in said(results)
    assert_true_ground(results)


@pytest.mark.parametrize("kind", ["refraction", "reflection", "probe"])
@pytest.mark.parametrize(
    ("offsets", "coordinates", "words"),
    [
        (1, 1, None),
        (10, 1, "10 times the distances"),
        (1, 100, "0.01 times the distances"),
        (1, 0.01, "100 times the distances"),
        (1 / 0.3048, 1, "offsets seem to be in feet"),
        (1, 1 / 0.3048, "coordinates seem to be in feet"),
    ],
)
def test_offsets_are_checked_against_coordinates(tmp_path, kind, offsets, coordinates, words):
    placed = located((coordinates * SOURCE, 0), (coordinates * RECEIVER, 0), 10_000)
    results = run(tmp_path, kind, stages=(), b37=offsets * (RECEIVER - SOURCE), **placed)
    assert offsets_of(results) == pytest.approx(RECEIVER - SOURCE, abs=0.01)
    assert len(warnings(results)) == bool(words) and (words or "") in said(results)


def test_the_user_can_choose_the_other_witness(tmp_path):
    results = run(
        tmp_path, "reflection", 'distances = "offsets"', stages=(), b37=100 * (RECEIVER - SOURCE), **located()
    )
    assert offsets_of(results) == pytest.approx(100 * (RECEIVER - SOURCE))
    assert warnings(results) == []


def test_coordinates_that_count_stations_are_scaled_by_the_offsets(tmp_path):
    words = located((101 + SOURCE / SPACING, 0), (101 + RECEIVER / SPACING, 0))
    results = run(tmp_path, "refraction", stages=(), b37=4 * (RECEIVER - SOURCE), **words)
    assert "coordinates seem to be station numbers" in said(results)
    assert offsets_of(results) == pytest.approx(4 * (RECEIVER - SOURCE))


def test_a_shot_whose_two_witnesses_differ_is_warned_of(tmp_path):
    results = run(tmp_path, "reflection", stages=(), b37=RECEIVER - SOURCE + 20 * (RECORD == 1), **located())
    assert "differ by up to 20" in said(results)


def test_positions_rounded_to_whole_metres_are_warned_of(tmp_path):
    assert "seem rounded" in said(run(tmp_path, "reflection", stages=(), b37=RECEIVER - SOURCE))


def test_a_table_in_the_wrong_unit_is_checked_against_the_headers(tmp_path):
    data = table(tmp_path, "source_x,receiver_x", SOURCE / 0.3048, RECEIVER / 0.3048)
    assert (
        "0.3048 times those of g.csv"
        in warnings(run(tmp_path, "reflection", data, stages=(), **located()))[0]
    )


@pytest.mark.parametrize("trace", [0, 10, 23, 71])
@pytest.mark.parametrize(
    ("byte", "value"), [("b81", 2e9), ("b85", 0), ("b73", 0), ("b37", 55), ("b81", 50_003_900)]
)
def test_one_garbled_header_loses_one_trace(tmp_path, trace, byte, value):
    words = {"b37": RECEIVER - SOURCE, **located(on_map(SOURCE), on_map(RECEIVER))}
    words[byte] = np.where(np.arange(72) == trace, value, words[byte])
    results = run(tmp_path, "refraction", stages=(), **words)
    assert [one.split(" has")[0] for one in warnings(results)] == [f"a.sgy channel {trace + 1}"]
    assert offsets_of(results) == pytest.approx(np.delete(RECEIVER - SOURCE, trace), abs=0.02)


def test_a_geophone_that_jumps_away_is_found_without_offsets(tmp_path):
    results = run(
        tmp_path, "refraction", **located(receiver=(np.where(np.arange(72) == 8, 200, RECEIVER), 0))
    )
    assert "channel 9 has a position that does not fit" in said(results)
    assert_true_ground(results)


def test_a_missing_elevation_is_filled_from_its_neighbours(tmp_path):
    results = run(tmp_path, "refraction", b41=900 * (np.arange(72) != 5), b45=900, **located())
    assert "channel 6 has an elevation far from the rest" in said(results)
    assert column(results.tables["depths"], "elevation") == pytest.approx(894, abs=0.1)


@pytest.mark.parametrize("source", ["table", "topography"])
def test_elevations_reach_a_reflection_survey(tmp_path, source):
    data = table(tmp_path, "sx,gx,selev,gelev", SOURCE, RECEIVER, np.full(72, 110), np.full(72, 110))
    if source == "topography":
        (tmp_path / "t.txt").write_text("-10 110\n70 110\n")
        data = 'topography = "t.txt"'
    results = run(tmp_path, "reflection", data, stages=["static datum = 120\nvelocity = 2000"], **located())
    samples = np.concatenate([one.samples for one in results.gathers()])
    assert samples[:, 20:] == pytest.approx(traces(np.abs(RECEIVER - SOURCE))[:, :-20], abs=1e-4)


@pytest.mark.parametrize("code", [3, 4, 5, 6, 7, 10])
def test_an_auxiliary_trace_takes_no_place_in_the_spread(tmp_path, code):
    samples = np.insert(traces(np.abs(RECEIVER - SOURCE)), [0, 24, 48], TIMES < 0.002, axis=0)
    write_segy(
        tmp_path / "a.sgy", samples, 0.0005, b9=np.repeat([1, 2, 3], 25), b29=np.tile([code, *[1] * 24], 3)
    )
    data = f'files = ["a.sgy"]\nreceiver_spacing = 2.5\nsource_positions = {SHOTS.tolist()}'
    results = open_survey(write_survey(tmp_path, "refraction", data, *STAGES["refraction"])).run()
    assert_true_ground(results)
    assert len(results.tables["picks"]) == 72 and "3 auxiliary traces" in said(results)


def test_shots_that_carry_cdp_numbers_stay_whole(tmp_path):
    results = run(tmp_path, "refraction", b21=100 + (SOURCE + RECEIVER) // 5, **located())
    assert [len(one.samples) for one in results.gathers()] == [24] * 3
    assert_true_ground(results)


def write_records(folder, strings=lambda shot, row: []):
    for number, shot in enumerate(SHOTS):
        samples = traces(np.abs(RECEIVER[:24] - shot))
        content = seg2_bytes(
            samples, trace_strings=lambda row, shot=shot: ["SAMPLE_INTERVAL 0.0005", *strings(shot, row)]
        )
        (folder / f"{number}.dat").write_bytes(content)


def test_reflection_takes_its_geometry_from_seg2_headers(tmp_path):
    write_records(
        tmp_path, lambda shot, row: [f"SOURCE_LOCATION {shot}", f"RECEIVER_LOCATION {RECEIVER[row]}"]
    )
    results = open_survey(write_survey(tmp_path, "reflection", 'files = ["*.dat"]', "sort")).run()
    assert np.sort(offsets_of(results)) == pytest.approx(np.sort(RECEIVER - SOURCE))


def test_an_unreadable_record_keeps_its_place_in_the_lists(tmp_path):
    write_records(tmp_path)
    (tmp_path / "1.dat").write_bytes(b"")
    data = f'files = ["*.dat"]\nreceiver_spacing = 2.5\nsource_positions = {SHOTS.tolist()}'
    assert_true_ground(open_survey(write_survey(tmp_path, "refraction", data, *STAGES["refraction"])).run())
    with pytest.raises(SeisdeckError, match="1 values for 3 records"):
        open_survey(tmp_path / "written.toml", {"data.source_positions": [0]}).run()


def test_the_geometry_view_shows_every_shot_and_its_spread(tmp_path):
    run(tmp_path, "reflection", stages=(), **located(on_map(SOURCE, 3), on_map(RECEIVER)))
    panels = {
        one.name: one.build(0)
        for one in start_run(read_survey(tmp_path / "written.toml")).outcomes[0].result.panels
    }
    geophones, shots = panels["geometry"].series
    assert (geophones.x, geophones.y.tolist()) == (pytest.approx(RECEIVER, abs=0.02), RECORD.tolist())
    assert (shots.x, shots.y.tolist()) == (pytest.approx(SHOTS, abs=0.02), [1, 2, 3])
    assert panels["map"].series[1].y == pytest.approx(3, abs=0.02)


def test_unset_shots_are_placed_by_their_offsets(tmp_path):
    results = run(tmp_path, "refraction", **located(source=(0, 0)), b37=np.rint(RECEIVER - SOURCE))
    assert np.unique(column(results.tables["picks"], "source_x")) == pytest.approx(SHOTS, abs=0.3)
    assert "taken from the geophones' and the offsets" in said(results)


def test_a_stack_with_only_shot_coordinates_gets_no_offsets(tmp_path):
    results = run(tmp_path, "reflection", stages=(), **located(source=on_map(RECEIVER), receiver=(0, 0)))
    assert not offsets_of(results).any()


def test_degrees_are_never_distances_in_reflection(tmp_path):
    degrees = located((8 + 1e-5 * SOURCE, 47), (8 + 1e-5 * RECEIVER, 47), 10_000)
    results = run(tmp_path, "reflection", stages=(), **degrees, b89=3, b37=2 * (RECEIVER - SOURCE) // 1)
    assert offsets_of(results) == pytest.approx(2 * (RECEIVER - SOURCE) // 1)
    assert "GPS degrees" in said(results)


def test_shots_all_to_one_side_get_a_map(tmp_path):
    run(tmp_path, "refraction", stages=(), **located(source=(SOURCE, 4)))
    panels = start_run(read_survey(tmp_path / "written.toml")).outcomes[0].result.panels
    assert "map" in [panel.name for panel in panels]
