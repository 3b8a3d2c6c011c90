"""The picker on field records: its errors, hard shots, wrong triggers and land reflection shots."""

import numpy as np
import pytest

from seisdeck.engine import open_survey, pick_first_breaks, read_traces
from seisdeck.engine.methods.near_surface.beam import Spread
from seisdeck.engine.methods.near_surface.beam_search import search_arrivals
from support import DATA, column, field, needs_field_data, read_csv, run_new, said, write_survey

pytestmark = needs_field_data


@pytest.mark.parametrize("name", field.LINES)
def test_errors_cover_the_published_picks_without_being_idle(tmp_path, name):
    results = field.run_line(tmp_path, name)
    misses, errors = field.against_published(results, name)
    assert "weaker arrival" not in said(results)
    assert np.mean(misses < 2 * errors) >= 0.8 and np.median(errors) < 2.5 * np.median(misses)


def test_a_clean_record_with_a_weak_first_lobe_is_picked(tmp_path):
    results = run_new(tmp_path, "refraction", DATA / "refraction/geode-hard-shots/1.dat")
    misses = field.against_published(results, "geode-hard-shots")[0]
    # Every pick is on the published cycle, which lasts about 25 ms.
    assert len(misses) == 24 and misses.max() < 0.025 / 2


def test_a_clipped_trace_beside_the_shot_is_picked_before_it_clips():
    gather = next(read_traces(DATA / "refraction/geode-hard-shots/1.dat"))
    time = pick_first_breaks(gather.samples, 2.5 + 5 * np.arange(24), gather.dt, gather.start).times[0]
    size = np.abs(gather.samples[0])
    published = 0.005067
    assert published <= time < gather.start + gather.dt * np.argmax(size > size.max() / 4)


def test_the_hard_shots_are_picked_near_the_published_picks_and_within_their_errors(tmp_path):
    results = run_new(tmp_path, "refraction", DATA / "refraction/geode-hard-shots/*.dat")
    misses, errors = field.against_published(results, "geode-hard-shots")
    assert len(misses) == 45
    assert np.median(misses) <= 0.0015 and np.percentile(misses, 90) <= 0.005
    assert np.mean(misses < 2 * errors) >= 0.8 and np.median(errors) < 2.5 * np.median(misses)


def test_large_statics_are_not_taken_for_reversed_geophones(tmp_path):
    shots = DATA / "reflection/land-line/shots.sgy"
    results = open_survey(write_survey(tmp_path, "refraction", f'files = ["{shots}"]', "pick")).run()
    truly = [row["channel"] for row in results.tables["picks"] if round(row["receiver_x"]) in (1160, 2200)]
    first = ", ".join(map(str, sorted(truly)[:3]))
    assert f"{len(truly)} traces look reversed in polarity: shots.sgy channel {first}" in said(results)


def test_land_shots_keep_their_statics():
    folder = DATA / "reflection/land-line"
    statics = read_csv(folder / "statics.csv")
    places, delays = (
        column([row for row in statics if row["role"] == "receiver"], name) for name in ("x", "delay")
    )
    misses = []
    for gather in list(read_traces(folder / "shots.sgy"))[::10]:
        offsets = gather.headers["offset"]
        times = pick_first_breaks(gather.samples, offsets, gather.dt, gather.start).times
        rest = times - np.interp(gather.headers["receiver_x"], places, delays)
        known = np.isfinite(rest)
        assert known.mean() > 0.45
        line = np.polyfit(np.abs(offsets[known]), rest[known], 1)
        misses += list(rest[known] - np.polyval(line, np.abs(offsets[known])))
    assert np.median(np.abs(misses)) < 0.002  # one sample


def test_a_record_that_ends_quieter_than_it_starts_is_picked_to_its_far_end():
    gather = next(read_traces(DATA / "reflection/oz-6.su"))
    times = pick_first_breaks(gather.samples, 4850 - 100.0 * np.arange(48), gather.dt, gather.start).times
    assert (np.diff(times) < 0).all()


def test_channels_that_hold_only_cross_talk_give_no_branch(tmp_path):
    results = run_new(tmp_path, "refraction", DATA / "refraction/geode-hard-shots/10.dat")
    assert {row["side"] for row in results.tables["branches"]} == {"reverse"}
    assert "10.dat, forward side: the channels are almost silent" in said(results)


def test_the_search_finds_nothing_that_comes_before_the_shot():
    gather = next(read_traces(DATA / "refraction/geode-hard-shots/10.dat"))
    spread = Spread(gather.samples[21:], np.array([4.0, 9, 14]), gather.dt, gather.start)
    assert all(one.times(4.0) > -one.period / 4 for one in search_arrivals(spread, (-1e-4, 1 / 150)))
