"""The workbench on a pseudo-terminal: time from a key to the end of its redraw, and bytes sent."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import report
from seisdeck.engine.survey.project import copy_example
from support import DATA, new_survey, write_survey
from support.files import write_segy
from support.killing import saves_lost
from support.terminal import Terminal

RIGHT, LEFT, PAGE_UP = "\x1b[C", "\x1b[D", "\x1b[5~"
SIDE_WIDTH = 21


def opening_time(target, text, repeats=3):
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        with Terminal(target) as terminal:
            while text.encode() not in terminal.sent:
                terminal.read(0.01)
            seconds.append(time.perf_counter() - started)
    return float(np.median(seconds))


def response(terminal, keys):
    """The median milliseconds until the view's last change. The stages' states beside it come later."""

    def view():
        rows = range(1, terminal.text.count("\n") - 1)
        return [
            [terminal.screen.buffer[row][column] for column in range(SIDE_WIDTH, terminal.screen.columns)]
            for row in rows
        ]

    terminal.settle(2.5)
    seconds = []
    for key in keys:
        shown, changed, chunks = view(), None, []
        started = time.perf_counter()
        terminal.press(key)
        while terminal.read(1.0):
            chunks.append((time.perf_counter() - started, len(terminal.sent)))
        # Replayed afterwards, since emulating the terminal would take a core from the workbench.
        sent = terminal.sent
        for moment, size in chunks:
            terminal.sent = sent[:size]
            if shown != (shown := view()):
                changed = moment
        assert changed, f"{key!r} changed nothing"
        seconds.append(changed)
    return 1000 * float(np.median(seconds))


def most_bytes(terminal, keys):
    sizes = []
    for key in keys:
        terminal.settle()
        before = len(terminal.sent)
        terminal.press(key)
        terminal.settle(0.5)
        sizes.append(len(terminal.sent) - before)
    return max(sizes) / 1000


def sections(folder):
    samples = np.random.default_rng(0).standard_normal((96, 4000)).cumsum(axis=1) % 7 - 3.5
    write_segy(folder / "gather.sgy", samples, b37=10 * np.arange(96))
    survey = write_survey(folder, "reflection", 'files = ["gather.sgy"]', "bandpass low = 10\nhigh = 80")
    with Terminal(survey, size=(200, 50)) as terminal:
        terminal.wait_for("Record")
        terminal.press("]")
        terminal.wait_for("Band-pass")
        report(
            "a changed filter on 96 x 4000, at 200x50",
            response(terminal, [f"e{low}\r" for low in range(20, 55, 5)]),
            "ms",
            150,
        )
        for mode in ("wiggles", "density"):
            for what, keys in (("cursor", "ljljlj"), ("zoom", "+-+-++"), ("pan", ["\x1b[6~", PAGE_UP] * 3)):
                report(f"{what} at 200x50, {mode}", response(terminal, keys), "ms", 50)
            terminal.press("m")
    with Terminal(folder / "gather.sgy", SSH_CONNECTION="1") as terminal:
        terminal.wait_for("Record")
        report("over SSH at 80x24: a section repaint", most_bytes(terminal, "+-]]gz"), "kB", 10)
        report("over SSH at 80x24: a cursor move", most_bytes(terminal, "ljljhk"), "kB", 1)


def examples(folder):
    copy_example(folder)
    report("first frame", opening_time(folder, "seisdeck", 5), "s", 1)
    for width, height in ((80, 24), (200, 50)):
        with Terminal(folder / "8-vsp.toml", size=(width, height)) as terminal:
            terminal.press("[" * 9 + "]" * 5)
            terminal.wait_for("theta")
            for what, keys in (("window slid", [RIGHT] * 4 + [LEFT] * 4), ("next level", "jjjkkk")):
                report(f"hodogram at {width}x{height}: {what}", response(terminal, keys), "ms", 50)


def moved_pick(folder):
    with Terminal(new_survey(folder, "refraction", DATA / "refraction/geode-line/*.dat")) as terminal:
        terminal.press("]]llllllll")
        terminal.wait_for("channel 9")
        seconds = []
        for _ in range(5):
            seconds.append(response(terminal, [".]]"]))
            terminal.press("[[")
        report("geode-line: a pick moved, and the new model shown", float(np.median(seconds)), "ms", 200)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for measure in (examples, sections, *[moved_pick] * DATA.is_dir()):
            measure(Path(tempfile.mkdtemp(dir=scratch)))
        saves, lost = saves_lost(
            write_survey(Path(scratch), "reflection", "", "synthetic"), kills=200, seed=2
        )
        report(f"saves lost in 200 kills, of {saves} acknowledged", lost, "", 0)
