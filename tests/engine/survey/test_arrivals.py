"""A record is taken once, and whole."""

import numpy as np
import pytest

from seisdeck.engine.survey.arrivals import Arrivals
from seisdeck.engine.survey.snapshot import read_survey
from support import new_survey
from support.files import seg2_bytes, write_segy

SAMPLES = np.random.default_rng(0).normal(size=(6, 200))


class Folder:
    def __init__(self, path):
        self.path, self.now = path, 0.0
        self.arrivals = Arrivals(lambda: self.now)
        self.after(0)

    def after(self, seconds):
        """The names that are ready, once the folder has been left alone for that long."""
        self.arrivals.ready(sorted(self.path.iterdir()))
        self.now += seconds
        return [path.name for path in self.arrivals.ready(sorted(self.path.iterdir()))]


@pytest.mark.parametrize("form", ["seg2", "segy"])
def test_no_part_of_a_file_is_taken(tmp_path, form):
    first = write_segy(tmp_path / "1.dat", SAMPLES).read_bytes()
    whole, folder = first if form == "segy" else seg2_bytes(SAMPLES), Folder(tmp_path)
    # The last length ends a SEG-Y file exactly between two traces.
    for length in (0, 1, 40, 3000, 3600, len(whole) - 1, 3600 + 1040):
        (tmp_path / "2.dat").write_bytes(whole[:length])
        assert folder.after(5) == ["1.dat"], length
    (tmp_path / "2.dat").write_bytes(whole)
    assert folder.after(0.1) == ["1.dat"]
    assert folder.after(0.4) == ["1.dat", "2.dat"]


def test_a_cut_file_that_stays_cut_is_taken_in_the_end(tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "1.dat").write_bytes(seg2_bytes(SAMPLES)[:-9])
    assert folder.after(59) == []
    assert folder.after(2) == ["1.dat"]


def test_new_keeps_a_glob_unless_a_list_goes_by_the_files(tmp_path):
    write_segy(tmp_path / "1.sgy", SAMPLES)
    open_ended = new_survey(tmp_path, "refraction", tmp_path / "*.sgy")
    fixed = new_survey(tmp_path, "refraction", tmp_path / "*.sgy", data__source_positions=[0])
    write_segy(tmp_path / "2.sgy", SAMPLES)
    assert [len(read_survey(path).data_files()) for path in (open_ended, fixed)] == [2, 1]
