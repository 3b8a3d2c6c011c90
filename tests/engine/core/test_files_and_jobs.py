import errno
import os

import pytest

from seisdeck.engine import SeisdeckError
from seisdeck.engine.core.errors import Cancelled
from seisdeck.engine.core.files import write_whole
from seisdeck.engine.core.findings import Finding, Place, merge
from seisdeck.engine.core.jobs import Job, each


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "kept").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(SeisdeckError, match=r"kept: cannot be written .*Free some disk space"):
        write_whole(tmp_path / "kept", b"new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept", "old")]


def test_work_comes_back_in_order_and_stops_when_cancelled():
    job, seen = Job(), []
    with job.running(), pytest.raises(Cancelled):
        for square in each(lambda number: number**2, 1000, "squares"):
            seen.append(square)
            if square == 9:
                job.cancel()
    assert seen == [0, 1, 4, 9]


def test_findings_of_one_kind_are_counted_as_one():
    dead = [
        Finding("warning", "dead", place=Place("a.dat", channel), plural="traces are dead")
        for channel in (1, 2, 3, 7)
    ]
    assert [finding.message for finding in merge([Finding("info", "note"), *dead])] == [
        "4 traces are dead: a.dat channel 1-3, 7",
        "note",
    ]
