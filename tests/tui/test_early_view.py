import threading

import pytest

from seisdeck.engine.kinds.refraction.stages import pick
from support.workbench import opened


@pytest.fixture
def rest_of_line(monkeypatch):
    """Holds up the picking of the whole line until it is set."""
    released, automatic_picks = threading.Event(), pick.automatic_picks
    monkeypatch.setattr(
        pick, "automatic_picks", lambda *inputs: released.wait(120) and automatic_picks(*inputs)
    )
    yield released
    released.set()


async def seen(user, *texts):
    for _ in range(3000):
        if all(text in user.sees for text in texts):
            return
        await user.pilot.pause(0.02)
    raise AssertionError(user.sees)


async def test_the_shot_on_screen_comes_first_and_edits_wait_for_the_rest(project, rest_of_line):
    edits = project / "3-three-layers.edits.csv"
    async with opened(project / "3-three-layers.toml") as user:
        await user.pilot.press("]")
        await seen(user, "Provisional picks", "(1/", "running pick")
        await user.pilot.press("n", "l", "l", ".", "l")
        await seen(user, "Provisional picks", "(2/", "channel 3 (")
        assert not edits.exists()
        rest_of_line.set()
        await user.wait_until(lambda: "channel 4 (" in user.sees)
        assert "Provisional" not in user.sees
        assert [edit.channel for edit in user.app.screen.editor.survey.edits] == [3]
