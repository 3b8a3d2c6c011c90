"""The CSV beside a survey that holds its edits."""

import math
from pathlib import Path

from seisdeck.engine.core.edits import Edit, Edits, apply_edits
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import listed
from seisdeck.engine.formats.table_writer import csv_bytes, unguard

_ACTIONS = (
    "kill",
    "reverse",
    "exclude",
    "pick",
    "anchor",
    "branch",
    "velocity",
    "event",
    "window",
    "dispersion",
)


def edits_path(survey: Path) -> Path:
    return survey.with_name(survey.stem + ".edits.csv")


def edits_bytes(edits: Edits) -> bytes:
    return csv_bytes(Edit._fields, edits)


def read_edits(path: Path) -> Edits:
    """The stored edits. Actions that this release does not know are kept."""
    if not path.exists() or path.stat().st_size == 0:
        return ()
    # The table reader is slow to load, and many surveys have no edits.
    from seisdeck.engine.formats.table_reader import read_table

    sheet = read_table(path, Edit._fields, sparse=True)
    actions, files, items = (
        map(unguard, sheet.texts(sheet.require(name))) for name in ("action", "file", "item")
    )
    channels, times, values = (
        [None if math.isnan(value) else value for value in column.tolist()]
        for column in (
            sheet.numbers(sheet.require("channel"), blanks=True),
            sheet.seconds(sheet.require("time")),
            sheet.numbers(sheet.require("value"), blanks=True),
        )
    )
    edits = [
        Edit(action.lower(), file, None if channel is None else int(channel), item, time, value)
        for action, file, channel, item, time, value in zip(
            actions, files, channels, items, times, values, strict=True
        )
    ]
    return apply_edits((), edits)


def unknown_actions(path: Path, edits: Edits) -> list[Finding]:
    """A warning of edits that nothing will apply, since a mistyped `kill` would leave its trace live."""
    unknown = sorted({repr(edit.action) for edit in edits if edit.action not in _ACTIONS})
    if not unknown:
        return []
    message = f"{path.name}: edits with an unknown action are kept but not applied: {listed(unknown)}"
    return [Finding("warning", message, f"The actions are {', '.join(_ACTIONS)}.", Place(path.name))]
