"""`seisdeck qc`: the observer's log of some records, for a person or a script."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.render.section import Viewport, draw_section
from seisdeck.engine.render.table import table_lines
from seisdeck.engine.survey.qc import Check, check_records, record_files
from seisdeck.tui.console import progress_bar, say, show, terminal_width


def check_once(targets: Sequence[Path], settings: Mapping[str, Any], as_json: bool) -> None:
    with progress_bar():
        paths = record_files(targets)
        if not paths:
            raise SeisdeckError(
                "holds no records", "Name a folder of SEG-2, SEG-Y or SU files.", file=targets[0]
            )
        check = check_records(paths, settings)
    if as_json:
        show(json.dumps(check.record(), indent=1, allow_nan=False))
        return
    show("\n".join(check_lines(check, terminal_width())))
    for finding in check.findings:
        say(f"{finding.level}: {finding}")


def check_lines(check: Check, width: int) -> list[str]:
    """The log and the board as text."""
    lines = [line for table in check.log for line in (*table_lines(table, width), "")]
    if board := check.board:
        stations, shots = board.samples.shape
        # A whole number of characters to a station, where they fit.
        columns = stations * max(1, min(3, (width - 6) // stations)) + len(str(shots)) + 1
        grid = Grid(min(width, max(columns, 48)), shots + 6, plain=True)
        draw_section(grid, board, Viewport.opening(board))
        lines += "\n".join(grid.lines()).rstrip().split("\n")
    return lines
