"""What Windows and macOS do differently, as far as Linux can imitate it."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from support.files import write_segy
from support.terminal import Terminal
from support.workbench import opened

# Textual's driver for POSIX terminals needs termios and a few signals; on Windows it has another.
WITHOUT_POSIX = """
import os, signal, sys
sys.modules.update(dict.fromkeys(["fcntl", "grp", "pwd", "resource"]))
for name in ("SIGHUP", "SIGALRM", "SIGKILL", "SIGPIPE", "SIGQUIT", "SIGUSR1"):
    delattr(signal, name)
for name in ("fchown", "fork", "getloadavg", "killpg", "lockf", "mkfifo", "sched_getaffinity", "setsid"):
    if hasattr(os, name):
        delattr(os, name)
"""
APPLE_DOUBLE = b"\0\5\x16\7\0\2\0\0Mac OS X        ".ljust(4096, b"\0")


@pytest.fixture
def without_posix(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_POSIX)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert subprocess.run([sys.executable, "-c", "import fcntl"], capture_output=True).returncode == 1


def seisdeck(folder, *arguments):
    done = subprocess.run([sys.executable, "-m", "seisdeck.tui", *arguments], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def test_the_workbench_starts_and_saves_without_posix(project, without_posix):
    with Terminal(project / "1-gosses-bluff.toml") as terminal:
        terminal.wait_for("1 load")
        terminal.press("]")
        terminal.wait_for("14369.3")
        terminal.press("t")
        terminal.wait_for("Disabled fit")
    assert "enabled = false" in (project / "1-gosses-bluff.toml").read_text()


def test_a_stick_from_another_system_goes_from_files_to_report(project, tmp_path, without_posix):
    """It has sidecars, capital extensions, and Latin-1 in the names of a folder, a file and the survey."""
    name, stick = os.fsdecode(b"\xe9t\xe9"), tmp_path / "stick"
    (stick / name).mkdir(parents=True)
    shutil.copy(project / "data/gosses_bluff_picks.csv", stick / name / f"{name}.CSV")
    for sidecar in (f"{name}/._{name}.CSV", f"._{name}.toml"):
        (stick / sidecar).write_bytes(APPLE_DOUBLE)
    settings = "--set", "units=ft", "--set", "data.station_interval=110"
    seisdeck(stick, "new", "probe", f"{name}/*.csv", "-o", f"{name}.toml", *settings)
    assert '"été/été.CSV"' in (stick / f"{name}.toml").read_text("utf-8")
    tables = json.loads(seisdeck(stick, "run", f"{name}.toml", "--json"))["tables"]
    assert tables["velocities"][0]["velocity"] == pytest.approx(14369.3, abs=0.05)
    assert json.loads(seisdeck(stick, "info", f"{name}/{name}.CSV", "--json"))["file"] == "été/été.CSV"
    seisdeck(stick, "report", ".")
    assert ["14369.3" in path.read_text() for path in (stick / "reports").iterdir()] == [True]


async def test_a_record_with_a_latin_1_name_is_listed_and_shown(tmp_path):
    write_segy(tmp_path / "a", np.ones((3, 200))).rename(tmp_path / os.fsdecode(b"caf\xe9.SGY"))
    (tmp_path / "._a.sgy").write_bytes(APPLE_DOUBLE)
    async with opened(tmp_path) as user:
        assert "._a" not in user.sees
        await user.press("enter")
        assert user.view.samples.shape == (3, 200)
        assert user.sees.encode()


async def test_timers_that_fire_as_the_workbench_closes_do_no_harm(tmp_path):
    async with opened(tmp_path) as user:
        pass
    assert not user.app.screen_stack
    user.app._load_libraries()
    user.app._look_around()
