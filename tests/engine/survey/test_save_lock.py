import pytest

from seisdeck.engine import SeisdeckError
from seisdeck.engine.survey import editor, save_lock
from seisdeck.engine.survey.editor import Editor


def test_a_second_editor_cannot_save_between_the_check_and_the_write(project, monkeypatch):
    survey = project / "5-multiples.toml"
    first, second, write = Editor.open(survey), Editor.open(survey), editor.write_whole

    def interrupted(path, content):
        monkeypatch.setattr(editor, "write_whole", write)
        with pytest.raises(SeisdeckError, match="is being saved by another seisdeck"):
            second.set_top_value("title", "second")
        write(path, content)

    monkeypatch.setattr(save_lock, "_PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(editor, "write_whole", interrupted)
    first.set_top_value("title", "first")
    assert second.reload() and second.survey.title == "first"
    second.set_top_value("title", "second")
    assert Editor.open(survey).survey.title == "second"


def test_a_survey_is_saved_where_no_lock_can_be_made(project):
    (project / ".seisdeck").write_text("a file in the folder's place")
    Editor.open(project / "5-multiples.toml").set_top_value("title", "saved")
    assert Editor.open(project / "5-multiples.toml").survey.title == "saved"
