import re
import signal

import pytest

from seisdeck.engine.survey.snapshot import read_survey
from support import EXAMPLE, example_run
from support.terminal import Terminal


# One of each kind. That every view of every example draws in ASCII is tested without a terminal.
@pytest.mark.parametrize(
    "name",
    ["1-gosses-bluff.toml", "2-dipping.toml", "7-velocity-analysis.toml", "8-vsp.toml", "14-masw.toml"],
)
def test_only_ascii_is_sent_on_every_screen(project, name):
    with Terminal(project / name, "--ascii") as terminal:
        for number, outcome in enumerate(example_run(EXAMPLE / name).outcomes, 1):
            for panel in outcome.result.panels:
                terminal.wait_for(f"{number} {outcome.step.stage.name} > {panel.name}")
                terminal.settle(0.05)
                terminal.press("v")
            terminal.press("]")
        for keys, title in (
            ("e", "Escape close"),
            ("\r?", "Help"),
            ("qF", "Findings"),
            ("qW", "PAGE 1"),
            ("q:", "Commands"),
            ("\x03o", " surveys"),
            ("n", "New survey"),
        ):
            terminal.press(keys)
            terminal.wait_for(title)
        assert terminal.sent.isascii()


@pytest.mark.parametrize(
    ("environment", "plain"),
    [({"TERM": "linux"}, True), ({"TERM": "vt100"}, True), ({"LANG": "C"}, True), ({}, False)],
)
def test_ascii_is_chosen_by_itself(project, environment, plain):
    with Terminal(project / "2-dipping.toml", **environment) as terminal:
        terminal.wait_for("time down")
        assert terminal.sent.isascii() == plain


def test_no_color_sends_no_colour(project):
    with Terminal(project / "7-velocity-analysis.toml", NO_COLOR="1") as terminal:
        terminal.wait_for("Record")
        terminal.press("]")
        terminal.wait_for("Semblance", "pick")
        codes = {
            int(code)
            for found in re.findall(rb"\x1b\[([\d;]+)m", terminal.sent)
            for code in found.split(b";")
        }
        assert codes <= {0, 1, 7, 39, 49}


@pytest.mark.parametrize("keys", ["", "e"])
def test_nothing_is_sent_while_idle(project, keys):
    with Terminal(project / "1-gosses-bluff.toml") as terminal:
        terminal.wait_for("2 fit           ok")
        terminal.press(keys)
        terminal.settle(1.5)
        assert terminal.read(2.5) == b""


@pytest.mark.parametrize("ending", ["line drops", signal.SIGHUP, signal.SIGKILL])
def test_a_dropped_link_loses_nothing_and_leaves_no_orphan(project, ending):
    with Terminal(project) as terminal:
        terminal.wait_for("2-dipping")
        terminal.press("j\r]nll.")
        terminal.wait_for("shot 2 channel 3 picked")
        if ending == "line drops":
            terminal.hang_up()
        else:
            terminal.settle(0.5)
            terminal.process.send_signal(ending)
        assert terminal.process.wait(60) != 0
    assert [edit.key for edit in read_survey(project / "2-dipping.toml").edits] == [("pick", "shot 2", 3, "")]
    with Terminal(project) as terminal:
        terminal.wait_for("2-dipping > 2 pick", "shot 2 (2/2)", "channel 3")


def test_quitting_waits_for_the_report_and_restores_the_terminal(project):
    with Terminal(project / "1-gosses-bluff.toml") as terminal:
        terminal.wait_for("Picks")
        terminal.press("wq")
        while terminal.process.poll() is None:
            terminal.read(0.1)
        terminal.settle(0.1)
        assert terminal.process.returncode == 0 and b"\x1b[?1049l" in terminal.sent
    assert "14369.3" in (project / "reports/1-gosses-bluff.txt").read_text()
