"""Telling what a file is from its content, and opening trace files."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import get_args

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.files import Stamp, stamp
from seisdeck.engine.core.stage import SampleFormat
from seisdeck.engine.formats.registry import HEAD_BYTES, Evidence, best_claim, trace_suffixes
from seisdeck.engine.formats.segy import claim_with_format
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
    """Whether a survey's files are records rather than tables.

    Text that is named as the records are is a bad record, which the reader leaves out. Any other
    mixture raises, and so does a list of which no file can be read.
    """
    kinds, errors = {}, []
    for path in paths:
        try:
            kinds[path] = holds_traces(path)
        except SeisdeckError as error:
            errors.append(error)
    if errors and not kinds:
        raise _none_usable(errors)
    records = [path for path, holds in kinds.items() if holds]
    suffixes = {path.suffix.lower() for path in records}
    for path in kinds if records else ():
        if path.suffix.lower() not in suffixes:
            cause = f"is text, but {records[-1].name} is not"
            raise SeisdeckError(cause, "List either records or tables in data.files, not both.", file=path)
    return bool(records)


def native_units(paths: Sequence[Path]) -> str | None:
    """Feet, if the first usable file is a record in feet. Anything else is converted to metres."""
    errors = []
    for path in paths:
        try:
            if holds_traces(path):
                return "ft" if open_traces(path).unit == "ft" else None
        except SeisdeckError as error:
            errors.append(error)
    if errors and len(errors) == len(paths):
        raise _none_usable(errors)
    return None


def open_records(
    paths: Sequence[Path], sample_format: str = "auto", need_interval: bool = False
) -> tuple[dict[int, TraceFile], dict[int, SeisdeckError]]:
    """The files that hold traces, and why the others do not, by place in `paths`. Raises if none does."""
    opened, refused = {}, {}
    for number, path in enumerate(paths):
        try:
            opened[number] = _usable(open_traces(path, sample_format), need_interval)
        except SeisdeckError as error:
            refused[number] = error
    if refused and not opened:
        raise _none_usable(list(refused.values()))
    return opened, refused


def open_traces(path: Path, sample_format: str = "auto") -> TraceFile:
    """Index a file in any registered format. The index is kept until the file changes.

    `sample_format` takes the place of what a SEG-Y or SU file says of its samples.
    """
    if not isinstance(sample_format, str) or sample_format not in get_args(SampleFormat):
        fix = suggest(str(sample_format), get_args(SampleFormat))
        raise SeisdeckError(f"sample_format cannot be '{sample_format}'", fix)
    return _open(path, sample_format, path.absolute(), stamp(path))


@lru_cache(512)
def _open(path: Path, sample_format: str, _where: Path, _state: Stamp) -> TraceFile:
    if sample_format == "auto":
        return best_claim(path).open()
    forced = claim_with_format(path, read_head(path, HEAD_BYTES), sample_format)
    try:
        usual = best_claim(path)
    except SeisdeckError:
        if forced is None:
            raise
        return forced.open()
    another_format = usual.evidence in (Evidence.SIGNATURE, Evidence.LINKED_SIGNATURES)
    if forced is None or (another_format and usual.evidence > forced.evidence):
        return usual.open()
    return forced.open()


def _usable(file: TraceFile, need_interval: bool) -> TraceFile:
    if not file.lengths.any():
        raise SeisdeckError("the file holds no traces", "Remove it from data.files.", file=file.path)
    if need_interval and np.isnan(file.intervals).any():
        fix = "Give it in seconds as data.dt, for instance with --set data.dt=0.002."
        raise SeisdeckError("the headers give no sample interval", fix, file=file.path)
    return file


def _none_usable(errors: Sequence[SeisdeckError]) -> SeisdeckError:
    first = errors[0]
    if len(errors) == 1:
        return first
    cause = f"{first.cause}, and none of the {len(errors)} files can be used"
    return SeisdeckError(cause, first.fix, file=first.file, place=first.place)
