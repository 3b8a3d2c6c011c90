import os

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Change
from seisdeck.engine.survey.data_files import expand
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.project import find_data
from support import new_survey, samples_of, write_survey
from support.files import write_segy

NAMES = "S1.dat S2.DAT S10.Dat s3.dat ._S1.dat Day/a.DAT Day/deep/b.dat .hidden/c.dat [2]/d.su x.su X.SU"
LATIN_1 = os.fsdecode(b"caf\xe9.sgy")


@pytest.fixture
def folder(tmp_path):
    for name in NAMES.split():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    return tmp_path


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        ("*.dat", "S1.dat S2.DAT s3.dat S10.Dat"),
        ("S*.DAT", "S1.dat S2.DAT S10.Dat"),
        ("s[12].dat", "S1.dat S2.DAT"),
        ("day\\A.dat", "Day/a.DAT"),
        ("Day/../S1*", "Day/../S1.dat Day/../S10.Dat"),
        ("**/[a-c].dat", "Day/a.DAT Day/deep/b.dat"),
        ("Day/**", "Day/a.DAT Day/deep/b.dat"),
        ("[2]/*.su", "[2]/d.su"),
        ("._S1.dat S1.dat", "S1.dat"),
        ("x.su", "x.su"),
    ],
)
def test_what_a_pattern_matches(folder, patterns, expected):
    assert expand(folder, patterns.split()) == [folder / name for name in expected.split()]


def test_a_name_that_could_mean_two_files_is_not_guessed(folder):
    (folder / "Day/a.Dat").touch()
    with pytest.raises(SeisdeckError, match="no such file"):
        expand(folder, ["Day/a.dat"])


def test_a_sidecar_is_not_offered_as_data(folder):
    assert [path.name for path in find_data(folder) if "S1." in path.name] == ["S1.dat"]


def test_an_edit_stays_with_a_file_that_has_a_latin_1_name(tmp_path):
    write_segy(tmp_path / "a", np.ones((3, 50)), b37=[10, 20, 30], b21=1).rename(tmp_path / LATIN_1)
    editor = Editor.open(write_survey(tmp_path, "reflection", 'files = ["*.sgy"]'))
    name = next(iter(open_survey(editor.survey.path).run().gathers())).headers["file"][0]
    editor.apply(editor.survey.definition.steps[0], Change("kill", put=[Edit("kill", name, 2)]))
    assert name == "café.sgy"
    assert samples_of(open_survey(editor.survey.path).run()).any(axis=1).tolist() == [True, False, True]


def test_two_spellings_of_one_name_are_not_taken_for_one_file(tmp_path):
    files = [
        write_segy(tmp_path / "a", np.ones((3, 50))).rename(tmp_path / name) for name in (LATIN_1, "café.sgy")
    ]
    with pytest.raises(SeisdeckError, match="is the name of two files"):
        new_survey(tmp_path, "reflection", *files)
