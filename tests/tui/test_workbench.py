"""The key flows, through Textual's Pilot."""

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.survey.snapshot import read_survey
from seisdeck.tui.keys import key_table
from support import ROOT, column
from support.files import write_segy
from support.workbench import opened


async def test_from_the_project_to_a_written_report(project):
    async with opened(project) as user:
        assert "9-salton-sea" in user.sees
        await user.press("enter", "]")
        assert "14369.3" in user.sees and "24359.2" in user.sees
        await user.press("w")
        assert "14369.3" in (project / "reports/1-gosses-bluff.txt").read_text()
        await user.press("W")
        assert "PAGE 1 OF" in user.sees and "14369.3" in user.sees
        await user.press("n", "n")
        assert "PAGE 3 OF" in user.sees


async def test_an_outlier_is_found_and_excluded_and_the_fit_follows(project):
    picks, survey = project / "data/gosses_bluff_picks.csv", project / "1-gosses-bluff.toml"
    picks.write_text(picks.read_text().replace("1,1.318,40,1.350", "1,1.318,40,1.530"))
    async with opened(survey) as user:
        await user.press("f")
        await user.wait_until(
            lambda: not user.app.screen.is_stale and "1/" in user.sees and "station 40" in user.sees
        )
        (outlier,) = [finding for _, finding in user.app.screen.findings() if "station 40" in str(finding)]
        assert outlier.level == "warning" and "station 40" in user.app.screen.viewer.readout
        await user.press("x", "V", "V")
        assert user.view.rows[0]["points"] == 29
        (edit,) = read_survey(survey).edits
        assert edit.action == "exclude" and "40" in edit.item
        assert user.view.rows[0]["velocity"] == pytest.approx(14369.3, rel=1e-3)
        assert open_survey(survey).run().tables["velocities"][0]["points"] == 29
        await user.press("u")
        assert user.view.rows[0]["points"] == 30 and read_survey(survey).edits == ()
        assert user.view.rows[0]["velocity"] != pytest.approx(14369.3, rel=1e-2)


async def test_stages_are_added_edited_moved_disabled_and_removed(project):
    survey = project / "5-multiples.toml"

    def stages():
        return [step.stage.name for step in read_survey(survey).definition.steps if step.stage.enabled]

    async with opened(survey) as user:
        raw = user.view.samples
        await user.press("a", "'bandp'", "enter", "e", "'100'", "down", "'200'", "enter")
        assert stages() == ["synthetic", "bandpass", "nmo", "stack"]
        assert np.abs(user.view.samples).max() < 0.2 * np.abs(raw).max()
        await user.press("b")
        np.testing.assert_array_equal(user.view.samples, raw)
        await user.press("}")
        assert stages() == ["synthetic", "nmo", "bandpass", "stack"]
        await user.press("t")
        assert "bandpass" not in stages()
        await user.press("X", "u", "u", "u", "U")
        assert stages() == ["synthetic", "nmo", "bandpass", "stack"]


async def test_errors_appear_in_place(project):
    async with opened(project / "5-multiples.toml") as user:
        await user.press("a", "'bandp'", "enter", "e", "'ten'", "enter")
        assert 'low cannot be "ten"' in user.sees
        await user.press("ctrl+u", "'900'", "enter")
        assert "Nyquist" in user.sees
        await user.press("u")
        assert "Band-pass" in user.sees


async def test_a_new_survey_from_data_files(project):
    async with opened(project) as user:
        await user.press(
            "n", "'vsp'", "enter", "'da'", "tab", "'s'", "tab", "enter", "'ft'", "enter", "'well'", "enter"
        )
        await user.press("]", "v")
        assert "ft/s" in user.sees
    assert read_survey(project / "well.toml").definition.steps[0].stage.files == (
        "data/salton_sea_times.csv",
    )


async def test_a_quick_look_reads_out_zooms_and_writes_nothing(tmp_path):
    path = write_segy(
        tmp_path / "[bold]x.sgy", 1000.0 * np.arange(8)[:, None] + np.arange(500), b37=50 * np.arange(8)
    )
    async with opened(path) as user:
        await user.press("l", "right", "z", *["pageup"] * 3, "J", "J", "J")
        assert "[bold]x" in user.sees and "channel 3  offset 100 m  t 0.003 s  amp 2e+03" in user.sees
        await user.press("+", ">", "x")
        shown = user.app.screen.viewer.viewport
        assert (shown.last - shown.first, shown.bottom - shown.top) == (5, pytest.approx(0.499 / 1.6))
        assert not user.view.samples[2].any()
    assert list(tmp_path.iterdir()) == [path]


async def test_first_breaks_are_fixed_by_key_and_the_place_is_kept(project):
    survey = project / "2-dipping.toml"

    def times():
        return column(open_survey(survey).run("pick").tables["picks"], "time", file="shot 1")

    automatic = times()
    async with opened(survey) as user:
        await user.press("]", "l", "l", ".", ".", "l", "d", "l", "J", "J", "J", "s", "q")
    assert times()[2:4] == pytest.approx([automatic[2] + 0.002, automatic[4]], abs=1e-4)
    async with opened(survey) as user:
        assert "2 pick" in user.sees.splitlines()[0] and "channel 5" in user.sees
        await user.press("h", "R", "h", "R", "c")
    assert times() == pytest.approx(automatic, abs=1e-4)


async def test_velocity_picks_are_added_and_deleted_and_the_gather_follows(project):
    survey = project / "7-velocity-analysis.toml"
    async with opened(survey) as user:
        await user.press("]")
        corrected = user.view.beside[0].samples
        await user.press(*["d"] * 8, *["l"] * 10, "space")
        assert not np.array_equal(user.view.beside[0].samples, corrected)
    assert column(open_survey(survey).run("velan").tables["velocities"], "velocity", cdp=1).tolist() == [1600]


async def test_the_hodogram_follows_its_keys(project):
    async with opened(project / "8-vsp.toml") as user:
        await user.press(*["]"] * 5)
        first, last = user.view.window
        await user.press("right", "right")
        assert user.view.window == (first + 2, last + 2)
        await user.press("+", "+", "down")
        assert "level 2, 420 m" in user.sees and "theta" in user.sees
        assert np.ptp(user.view.window) == last - first + 2


async def test_exports_and_an_outside_change(project):
    survey = project / "1-gosses-bluff.toml"
    async with opened(survey) as user:
        await user.press("]")
        await user.press("E", "'view csv'", "enter")
        await user.press("v", "v")
        await user.press(":", "'png'", "enter")
        survey.write_text(survey.read_text().replace("deviations = 2", "deviations = 3"))
        user.app.screen.look_around()
        await user.press("V", "V")
        assert "3 standard deviations" in user.sees
    assert sorted(path.suffix for path in (project / "reports").iterdir()) == [".csv", ".png"]


def test_the_keys_page_lists_every_key():
    page = (ROOT / "docs/keys.md").read_text(encoding="utf-8")
    for keys, meaning in (row for rows in (key_table() | key_table(filled=True)).values() for row in rows):
        assert f"| `{keys}` | {meaning} |" in page


@pytest.mark.parametrize(
    ("name", "text", "shown"),
    [
        ("t.csv", "Depth (m);P\n100;0,05\n", "0,05"),
        ("p.sgt", "2\n0 0\n5 0\n1\n1 2 0.0125\n", "t 12.50 ms"),
        ("deck", "A\n      FT\nA\n 1   110.00\n  1  1.000\n  2.000\n  1.001\n", "offset 220 ft"),
    ],
)
async def test_any_data_file_opens_for_a_look(tmp_path, name, text, shown):
    (tmp_path / name).write_text(text)
    async with opened(tmp_path / name) as user:
        assert shown in user.sees
