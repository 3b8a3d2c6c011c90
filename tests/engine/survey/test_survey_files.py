import shutil

import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Change
from seisdeck.engine.survey import reference
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.runner import Runner
from seisdeck.engine.survey.snapshot import read_survey
from support import ROOT, column

COMMENTED = """# my line
format = 1
kind = "reflection"

[[stage]]
use = "synthetic"

# against the wind noise
[[stage]]
use = "bandpass"
low = 12   # was 10 on Tuesday

[[stage]]
use = "gain"
"""


@pytest.fixture
def editor(tmp_path):
    (tmp_path / "line.toml").write_text(COMMENTED)
    return Editor.open(tmp_path / "line.toml")


def step(editor, number):
    return editor.survey.definition.steps[number]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "low =",
            "lwo =",
            r"line.toml, \[\[stage\]\] 2 \(bandpass\): unknown key 'lwo'. Did you mean 'low'\?",
        ),
        ("kind =", "knid =", "unknown key 'knid'. Did you mean 'kind'"),
        ('"gain"', '"gian"', "Did you mean 'gain'"),
        ('"gain"', '"rotate"', "a stage of vsp surveys"),
        ("format = 1", "format = 2", "upgrade seisdeck"),
        ("low = 12", "low = -1", "low cannot be -1"),
        ("low = 12", "low = nan", "low cannot be nan"),
        ("low = 12", "low = 12,5", "line 11.*decimal point"),
    ],
)
def test_mistakes_are_named(tmp_path, old, new, message):
    (tmp_path / "line.toml").write_text(COMMENTED.replace(old, new))
    with pytest.raises(SeisdeckError, match=message):
        open_survey(tmp_path / "line.toml")


def test_changes_keep_comments_and_can_be_undone(editor):
    path = editor.survey.path
    editor.set_values(step(editor, 1), {"low": 15}, "low")
    assert path.read_text() == COMMENTED.replace("low = 12", "low = 15")
    editor.move_stage(step(editor, 1), 1)
    assert path.read_text().endswith(
        '"gain"\n\n# against the wind noise\n[[stage]]\nuse = "bandpass"\nlow = 15   # was 10 on Tuesday\n'
    )
    editor.add_stage("notch")
    editor.remove_stage(step(editor, 2))
    assert [one.stage.name for one in read_survey(path).definition.steps] == [
        "synthetic",
        "notch",
        "bandpass",
    ]
    while editor.undo():
        pass
    assert path.read_text() == COMMENTED
    assert editor.redo() == "low"


def test_an_unusual_layout_is_edited_too(tmp_path):
    (tmp_path / "line.toml").write_text(
        'format = 1\nkind = "reflection" # mine\nstage = [{use = "synthetic"}, {use = "gain"}]\n'
    )
    editor = Editor.open(tmp_path / "line.toml")
    editor.set_values(step(editor, 1), {"window": 0.3}, "")
    assert read_survey(tmp_path / "line.toml").definition.steps[1].stage.window == 0.3
    assert "# mine" in editor.survey.text


def test_another_programs_change_is_never_overwritten(editor):
    other = Editor.open(editor.survey.path)
    other.apply(step(other, 0), Change("", put=[Edit("kill", "=odd, name", 3)]))
    mine = Change("", put=[Edit("kill", "synthetic", 4)])
    with pytest.raises(SeisdeckError, match="changed by another program"):
        editor.apply(step(editor, 0), mine)
    editor.apply(step(editor, 0), mine)
    assert read_survey(editor.survey.path).edits == (
        Edit("kill", "=odd, name", 3),
        Edit("kill", "synthetic", 4),
    )
    editor.survey.path.write_text("half typed")
    for _ in range(2):
        with pytest.raises(SeisdeckError, match="not valid TOML"):
            editor.set_values(step(editor, 1), {"low": 15}, "")
    assert editor.survey.path.read_text() == "half typed"


def test_only_what_changed_is_rerun(editor):
    runner = Runner()
    before = runner.run(editor.survey)
    editor.set_values(step(editor, 1), {"low": 15}, "")
    assert [old.result is new.result for old, new in zip(before, runner.run(editor.survey), strict=True)] == [
        True,
        False,
        False,
    ]


def test_a_changed_data_file_is_read_again_and_a_project_can_move(project, tmp_path):
    runner, picks = Runner(), project / "data/gosses_bluff_picks.csv"
    survey = read_survey(project / "1-gosses-bluff.toml")
    assert len(runner.run(survey)[1].result.tables["velocities"].rows) == 6
    picks.write_text("".join(picks.read_text().splitlines(keepends=True)[:31]))
    assert len(runner.run(survey)[1].result.tables["velocities"].rows) == 1
    moved = shutil.move(project, tmp_path / "elsewhere [2]")
    assert len(open_survey(moved / "1-gosses-bluff.toml").run().tables["velocities"]) == 1


def test_files_stored_in_format_1_open_whole():
    stored = ROOT / "tests/stored/format-1"
    assert column(open_survey(stored / "probe.toml").run().tables["velocities"], "points").tolist() == [4]
    assert column(
        open_survey(stored / "refraction.toml").run().tables["picks"], "time", origin="manual"
    ).tolist() == [0.0245]
    assert column(
        open_survey(stored / "reflection.toml").run().tables["velocities"], "velocity"
    ).tolist() == [1500, 1800]
    assert column(open_survey(stored / "vsp.toml").run().tables["picks"], "time", manual=True).tolist() == [
        0.2222
    ]


def test_the_stage_reference_is_up_to_date():
    assert (ROOT / "docs/stages.md").read_text(encoding="utf-8") == reference.markdown() + "\n"


def test_a_survey_opens_after_its_last_edit_is_undone(editor):
    editor.apply(step(editor, 0), Change("", put=[Edit("kill", "synthetic", 4)]))
    editor.undo()
    assert read_survey(editor.survey.path).edits == ()
