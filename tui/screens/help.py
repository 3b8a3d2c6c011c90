"""The text of the help pages."""

from collections.abc import Sequence

from seisdeck.engine.core.panels import Action
from seisdeck.engine.core.stage import Stage
from seisdeck.engine.survey.reference import stage_help
from seisdeck.tui.keys import key_table
from seisdeck.tui.widgets.bars import wrapped

PROJECT_HELP = """\
A project is a folder of surveys. A survey is a list of stages over some data files.

up down     Move through the surveys and data files
Enter       Open a survey, or look at a data file
n           Make a new survey from data files
w           Write the survey's report to reports/SURVEY.txt
W           Write the report and page through it
q           Quit

...         Still being checked
ok          It ran, with no warnings
check       It ran, with warnings: open it and press f
ready       A long line, which is processed only as it is looked at or written
error       It cannot run; the reason is shown under the list

Inside a survey, ? lists its keys."""


def survey_help(stage: Stage, kind: str, actions: Sequence[Action], width: int, filled: bool = False) -> str:
    own = {"In this view": [(action.key, action.label.capitalize()) for action in actions]} if actions else {}
    lines = []
    for heading, rows in (own | key_table(filled)).items():
        lines += [
            heading.upper(),
            *(line for keys, text in rows for line in wrapped(f"  {keys:17}{text}", width, " " * 19)),
            "",
        ]
    return "\n".join([*lines, "THIS STAGE", stage_help(type(stage), kind, min(width - 1, 100))])
