"""Whole lines: speed beside Seismic Unix's times and plain NumPy's, and memory. Needs 3 GB of scratch.

Given the folder of another checkout, it only compares the two on NMO and stack.
"""

import compileall
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import report, run
from benchmarks.workbench import opening_time, response
from seisdeck.engine import read_traces
from seisdeck.engine.formats.segy_headers import put_word
from support import DATA, new_survey, plain, write_survey
from support.files import write_segy
from support.terminal import Terminal

NMO = "nmo times = [0.5, 1.8, 4.5]\nvelocities = [1600, 2100, 3100]"
VELAN = "velan velocity_min = 1400\nvelocity_max = 3380\nvelocity_step = 20\nevery = 1"
OFFSETS = 100.0 + 50 * np.arange(60)


def repeat_traces(path, copies, renumber):
    """Make a file of `copies` of its traces; `renumber(headers, copy)` tells them apart."""
    content = path.read_bytes()
    traces = (
        np.frombuffer(content, np.uint8, offset=3600)
        .reshape(-1, 240 + 4 * int.from_bytes(content[3220:3222]))
        .copy()
    )
    with path.open("wb") as stream:
        stream.write(content[:3600])
        for copy in range(copies):
            renumber(traces, copy)
            stream.write(traces.data)


def make_line(folder, gathers):
    ages = [
        0.004 * np.arange(1500) - np.hypot(t0, OFFSETS / (1450 + 370 * t0))[:, None]
        for t0 in np.arange(0.5, 5.5, 0.5)
    ]
    samples = sum(np.cos(157 * age) * np.exp(-np.minimum((age / 0.02) ** 2, 50)) for age in ages)
    path = write_segy(
        folder / "line.sgy",
        samples + np.random.default_rng(0).normal(0, 0.3, samples.shape),
        0.004,
        b37=OFFSETS,
    )
    repeat_traces(path, gathers, lambda traces, copy: put_word(traces, 21, copy + 1))
    return path


def line_survey(folder, *stages):
    return write_survey(folder, "reflection", 'files = ["line.sgy"]', *stages)


def against_seismic_unix(folder):
    samples, velocities = next(read_traces(make_line(folder, 1))).samples, np.linspace(1600, 3100, 1500)

    def stack():
        corrected, live = plain.correct_moveout(samples, OFFSETS, velocities, 0.004)
        plain.iterative_stack(corrected, 4, live)

    jobs = [
        ("NMO and 4-iteration stack, 1000 CMPs", 1000, [NMO, "stack"], 1.5, stack),
        (
            "100 velocities on 100 CMPs",
            100,
            [VELAN],
            0.4 * 6.7,
            lambda: plain.semblance(samples, OFFSETS, np.arange(1400, 3400, 20), 0.004),
        ),
        (
            "45-lag deconvolution, 1000 CMPs",
            1000,
            ["decon gap = 0.024\nlength = 0.18"],
            0.6 * 4.7,
            lambda: plain.deconvolve(samples, 6, 45),
        ),
    ]
    for what, gathers, stages, target, reference in jobs:
        make_line(folder, gathers)
        output = [] if stages == [VELAN] else ["--traces", folder / "out.sgy"]
        seconds = run("run", line_survey(folder, *stages), "--json", *output, repeats=7)[0]
        started = time.perf_counter()
        for _ in range(5):
            reference()
        report(what, seconds, "s", target)
        report(
            "  as a share of plain NumPy's time, scaled from 5 gathers",
            seconds / ((time.perf_counter() - started) * gathers / 5),
            "",
        )


def against_checkout(folder, checkout, pairs=41):
    """NMO and stack, in turn by this code and by that in another checkout."""
    make_line(folder, 1000)
    for package in ("engine", "tui"):
        shutil.copytree(checkout / package, folder / "other" / "seisdeck" / package)
    compileall.compile_dir(folder / "other", quiet=1)
    command = "run", line_survey(folder, NMO, "stack"), "--json", "--traces", folder / "out.sgy"
    times = [
        [run(*command, repeats=1, path=path)[0] for path in (None, folder / "other")] for _ in range(pairs)
    ]
    ours, theirs = np.median(times, axis=0)
    report("NMO and 4-iteration stack, 1000 CMPs", ours, "s")
    report(f"  as a share of the time of {checkout}", ours / theirs, "", 0.6)


def long_line(folder):
    times = {}
    for gathers in (500, 5000):
        make_line(folder, gathers)
        times[gathers], memory = run(
            "run", line_survey(folder, NMO, "stack"), "--traces", folder / "out.sgy", repeats=2
        )
    report("5000 CMPs (1.9 GB): time", times[5000], "s")
    report("  over that of 500", times[5000] / times[500], "", 11)
    report("  resident memory", memory, "MB", 600)
    report("  on screen in the workbench", opening_time(folder / "written.toml", "time down"), "s", 3)
    with Terminal(folder / "written.toml") as terminal:
        terminal.wait_for("time down")
        terminal.press("]e\x1b[B")
        terminal.wait_for("NMO-corrected")
        terminal.press("\r")
        report(
            "  a changed velocity shown",
            response(terminal, [f"e\x1b[B{1600 + 90 * at} 2100 3100\r" for at in range(1, 8)]),
            "ms",
            150,
        )
        terminal.press("]e\x1b[B")
        terminal.wait_for("iterations =")
        report("  a changed iteration count shown", response(terminal, ["\x1b[5~"] * 7), "ms", 150)


def raw_vsp(folder):
    times = 0.002 * np.arange(10_000)
    sweeps = [
        np.sin(2 * np.pi * age * (8 + 47 * age / 32)) * (age >= 0) * (age <= 16)
        for age in (times, times - 0.5)
    ]
    samples = np.array([sweeps[0], sweeps[1], 0.3 * sweeps[1], 0.2 * sweeps[1]])
    samples[1:] += np.random.default_rng(0).normal(0, 0.2, (3, 10_000))
    path = write_segy(folder / "raw.sgy", samples, 0.002, b29=[6, 12, 14, 13])
    repeat_traces(
        path,
        800,
        lambda traces, copy: (put_word(traces, 9, copy + 1), put_word(traces, 41, -100 - 10 * (copy // 8))),
    )
    survey = write_survey(
        folder, "vsp", 'files = ["raw.sgy"]', "bandpass low = 5\nhigh = 80", "despike", "correlate", "stack"
    )
    seconds, memory = run("run", survey, "--traces", folder / "out.sgy", repeats=2)
    report("2400 raw traces of 20 s: filter, edit, correlate, stack", seconds, "s", 15)
    report("  resident memory", memory, "MB", 600)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if sys.argv[1:]:
            sys.exit(against_checkout(Path(scratch), Path(sys.argv[1])))
        if DATA.is_dir():
            survey = new_survey(Path(scratch), "refraction", DATA / "refraction/geode-line/*.dat")
            report("geode-line, from files to report", run("report", survey, repeats=3)[0], "s", 5)
        for measure in (against_seismic_unix, raw_vsp, long_line):
            measure(Path(scratch))
