"""Records that arrive slowly, seen from a real terminal."""

import json
import subprocess
import sys
import time

import numpy as np

from support import sine_wavelet, write_survey
from support.files import seg2_bytes
from support.refraction import flat_times
from support.terminal import Terminal


def record(shot):
    x = 2.0 * np.arange(24)
    samples = sine_wavelet(0.0005 * np.arange(400) - flat_times(np.abs(x - shot), [500, 2000], [4])[:, None])
    samples += np.random.default_rng(int(shot) + 9).normal(0, 0.003, samples.shape)
    strings = ["SAMPLE_INTERVAL 0.0005", f"SOURCE_LOCATION {shot}"]
    return seg2_bytes(samples, trace_strings=lambda row: [*strings, f"RECEIVER_LOCATION {x[row]}"])


def copy_slowly(terminal, path, content):
    for end in (0, 5000, 20_000, len(content)):
        terminal.settle(0.7 * bool(end))
        with path.open("ab") as stream:
            stream.write(content[path.stat().st_size : end])


def test_an_open_survey_takes_a_new_shot_and_keeps_its_place_and_edits(tmp_path):
    (tmp_path / "b.dat").write_bytes(record(-1))
    survey = write_survey(tmp_path, "refraction", 'files = ["*.dat"]', "pick", "layers")
    with Terminal(survey, "--ascii") as terminal:
        terminal.wait_for("Record: b.dat")
        terminal.press("]lllx")
        terminal.wait_for("First breaks: b.dat", "channel 4")
        copy_slowly(terminal, tmp_path / "a.dat", record(47))
        terminal.wait_for("b.dat (2/2)", "channel 4")
        assert b"cut short" not in terminal.sent and b"Waiting for a.dat" in terminal.sent
        terminal.press("]")
        terminal.wait_for("Layers", without="no reverse shot")
    assert "kill,b.dat,4" in (tmp_path / "written.edits.csv").read_text()


def test_a_record_copied_slowly_into_a_watched_folder_appears_once_and_whole(tmp_path):
    with Terminal("qc", tmp_path, "--watch") as terminal:
        terminal.wait_for("No records yet", "Watching")
        copy_slowly(terminal, tmp_path / "1.dat", record(-1))
        terminal.wait_for("1.dat: good")
        terminal.settle(0.6)
        idle = terminal.sent
        terminal.settle(1.0)
        assert terminal.sent == idle and idle.count(b"1.dat") == 1
        terminal.press("\x03")
        assert terminal.process.wait() == 0


def test_a_watch_for_scripts_prints_a_line_at_the_start_and_for_each_file(tmp_path):
    (tmp_path / "1.dat").write_bytes(record(-1))
    command = [sys.executable, "-m", "seisdeck.tui", "qc", tmp_path, "--watch", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            first = json.loads(process.stdout.readline())
            with (tmp_path / "2.dat").open("wb", buffering=0) as stream:
                stream.write(record(47)[:20_000])
                time.sleep(1)
                stream.write(record(47)[20_000:])
            second = json.loads(process.stdout.readline())
        finally:
            process.kill()
    assert [[row["traces"] for row in one["tables"]["records"]] for one in (first, second)] == [
        [24],
        [24, 24],
    ]
