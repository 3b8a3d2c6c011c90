"""The board, driven by its keys on the example whose channel 21 is reversed."""

import shutil

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.survey.snapshot import read_survey
from support import EXAMPLE
from support.workbench import opened


async def test_the_board_reverses_a_station_and_goes_to_its_trace(tmp_path):
    survey = tmp_path / "qc.toml"
    shutil.copy(EXAMPLE / "11-qc.toml", survey)
    survey.write_text(survey.read_text("utf-8").partition('[[stage]]\nuse = "pick"')[0], "utf-8")
    async with opened(survey) as user:
        await user.press("V", "V", "right", "right")
        assert "40 m (ch 21): reversed in 7 of 7" in user.sees
        await user.press("r")
        assert read_survey(survey).edits == (Edit("reverse", item="station 40"),)
        assert "40 m (ch 21): good" in user.sees
        await user.press("enter")
        assert "Record: shot" in user.sees and "channel 21" in user.sees
