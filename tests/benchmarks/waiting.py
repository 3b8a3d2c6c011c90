"""How long the workbench keeps a user waiting on the line of `refraction_line`, new and reopened."""

import os
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.refraction_line import make_line
from benchmarks.timing import report
from seisdeck.engine.survey.bookmarks import Bookmark, write_bookmark
from support.terminal import Terminal


def wait(survey, step, text, reopened, repeats=3):
    """The median wall and CPU seconds from the command until `text` is drawn, opening at this step."""
    seconds = []
    for _ in range(repeats + 1):  # the first fills the cache, and compiles
        if not reopened:
            shutil.rmtree(survey.parent / ".seisdeck", ignore_errors=True)
        write_bookmark(survey, Bookmark(step))
        started, used = time.perf_counter(), sum(os.times()[2:4])
        with Terminal(survey, SEISDECK_CACHE="on") as terminal:
            while text.encode() not in terminal.sent:
                assert time.perf_counter() < started + 120, terminal.text
                terminal.read(0.01)
            waited = time.perf_counter() - started
        seconds.append((waited, sum(os.times()[2:4]) - used))
    return np.median(seconds[1:], axis=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        survey = make_line(Path(scratch))
        for what, (wall, used) in {
            "31 shots: the first picked shot": wait(survey, 1, "channel 1 (", False),
            "31 shots, reopened: the layered model": wait(survey, 3, "m/s", True),
        }.items():
            report(what, wall, "s", 1.5)
            report("  CPU time", used, "s")
