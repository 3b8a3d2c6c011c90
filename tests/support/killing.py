"""Killing a process at random moments while it saves."""

import os
import random
import signal
import time

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Change
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.snapshot import read_survey


def saves_lost(path, kills, seed):
    """Each save adds edit n and sets the first stage's seed to n. Returns (acknowledged, lost)."""
    moments, acknowledged, lost = random.Random(seed), 0, 0
    for _ in range(kills):
        reading, writing = os.pipe()
        child = os.fork()
        if child == 0:
            try:
                editor = Editor.open(path)
                for number in range(acknowledged + 1, 10**6):
                    change = Change("", put=[Edit("kill", "synthetic", number)], settings={"seed": number})
                    editor.apply(editor.survey.definition.steps[0], change)
                    os.write(writing, b".")
            finally:
                os._exit(1)
        os.close(writing)
        acknowledged += len(os.read(reading, 1))
        time.sleep(moments.uniform(0, 0.02))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        acknowledged += len(os.read(reading, 1 << 16))
        os.close(reading)
        survey = read_survey(path)
        lost += len(set(range(1, acknowledged + 1)) - {edit.channel for edit in survey.edits})
        lost += survey.definition.steps[0].stage.seed < acknowledged
    return acknowledged, lost
