"""A surface-wave survey from files to profile, and a pick edited while the inversion runs."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import report, run
from support import DATA, new_survey
from support.terminal import Terminal


def redraw(terminal):
    """Milliseconds from a key that moves a pick until the read-out under the image shows it."""
    terminal.press("\x1b[A")
    terminal.read(0.4)
    speed, started = terminal.text.split(" Hz  ")[1].split("  ")[0], time.perf_counter()
    terminal.press(" ")
    while f"pick {speed}" not in terminal.text:
        assert time.perf_counter() < started + 20, terminal.text
        terminal.read(0.003)
    return 1000 * (time.perf_counter() - started)


if __name__ == "__main__":
    os.environ["SEISDECK_CACHE"] = "off"
    with tempfile.TemporaryDirectory() as scratch:
        for files in (
            "surface-waves/model-1.su",
            "refraction/geode-line/*.dat",
            "surface-waves/oysand-*.sgy",
        ):
            survey = new_survey(Path(scratch), "masw", DATA / files)
            report(f"{files}, to a profile", run("run", survey, repeats=1)[0], "s", 10)
        with Terminal(survey) as terminal:
            terminal.wait_for("Record")
            terminal.press("]")
            terminal.wait_for("Dispersion")
            terminal.read(3)
            report(
                "an edited pick redrawn", float(np.median([redraw(terminal) for _ in range(6)])), "ms", 150
            )
