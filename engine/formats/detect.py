"""Telling what a file is from its content, and opening trace files."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import Stamp, stamp
from seisdeck.engine.formats.registry import HEAD_BYTES, best_claim, trace_suffixes
from seisdeck.engine.formats.text_file import looks_like_text
from seisdeck.engine.formats.trace_file import TraceFile, read_head
from seisdeck.engine.formats.workbook import is_workbook


def holds_traces(path: Path) -> bool:
    """Whether a file is to be read as traces, rather than as a table or other text."""
    head = read_head(path, HEAD_BYTES)
    if is_workbook(head):
        return False
    return not looks_like_text(head) or path.suffix.lower() in trace_suffixes()


def all_hold_traces(paths: Sequence[Path]) -> bool:
    """Whether a survey's files are records rather than tables. Raises if they are a mixture."""
    kinds = {holds_traces(path): path for path in paths}
    if len(kinds) > 1:
        cause = f"is text, but {kinds[True].name} is not"
        raise SeisdeckError(
            cause, "List either records or tables in data.files, not both.", file=kinds[False]
        )
    return True in kinds


def native_units(paths: Sequence[Path]) -> str | None:
    """Feet, if the first file is a record in feet. Anything else is converted to metres."""
    return "ft" if holds_traces(paths[0]) and open_traces(paths[0]).unit == "ft" else None


def open_traces(path: Path) -> TraceFile:
    """Index a file in any registered format. The index is kept until the file changes."""
    return _open(path, path.absolute(), stamp(path))


@lru_cache(512)
def _open(path: Path, _where: Path, _state: Stamp) -> TraceFile:
    return best_claim(path).open()
