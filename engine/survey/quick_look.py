"""A survey that exists only in memory, for looking at a data file with no set-up."""

from pathlib import Path

from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.formats.card_deck import deck_units
from seisdeck.engine.formats.detect import holds_traces, open_traces
from seisdeck.engine.formats.pick_files import pick_format
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.survey.definition import FORMAT
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.registry import find_kind
from seisdeck.engine.survey.snapshot import from_text
from seisdeck.engine.survey.template import survey_text


def look_as_survey(path: Path) -> Editor | None:
    """Records with a filter, a gain and spectra; a deck or picks as loaded. None for a table."""
    kind, stages = "reflection", ["bandpass", "gain", "spectrum"]
    if holds_traces(path):
        open_traces(path)
    elif deck_units(path) or pick_format(path):
        kind, stages = "probe" if deck_units(path) else "refraction", []
    else:
        return None
    document = {
        "format": FORMAT,
        "kind": kind,
        "title": path.name,
        "units": find_kind(kind).native_units([path]) or "m",
        "data": {"files": [path.name]} | ({"every_trace": True} if stages else {}),
        "stage": [{"use": name} for name in stages],
    }
    return Editor(from_text(path, survey_text(document)), stored=False)


def look_at_table(path: Path) -> Table:
    """A table's cells as they were understood."""
    sheet = read_table(path)
    shown = [at for at, name in enumerate(sheet.names) if name or any(sheet.texts(at))]
    columns = [Column(str(at), sheet.names[at], sheet.units[at] or "") for at in shown]
    rows = [{"line": row.line} | {str(at): row.cells[at] for at in shown} for row in sheet.records]
    return Table(path.name, [Column("line", "line"), *columns], rows, [str(one) for one in sheet.findings])
