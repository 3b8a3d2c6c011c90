"""What an output may replace: an earlier output, but never data, whether or not a survey lists it yet."""

import hashlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import msgspec

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import stamp
from seisdeck.engine.formats.detect import holds_traces, open_traces
from seisdeck.engine.formats.text_file import read_text
from seisdeck.engine.survey.edit_file import edits_path
from seisdeck.engine.survey.project import find_surveys, report_path
from seisdeck.engine.survey.snapshot import read_survey

_FEWEST_DATA_LINES = 3


def check_output(path: Path, survey: Path, inputs: Iterable[Path] = (), heading: bytes = b"") -> None:
    """Raise unless `path` may be written for a survey. `heading` is the first line of what will be."""
    if path.name.lower().endswith(".edits.csv"):
        raise SeisdeckError("is the name of a survey's edits", "Choose another name.", file=path)
    if not path.is_file():
        return
    head = b""
    with suppress(OSError), path.open("rb") as stream:
        head = stream.read(4096)
    # Traces that seisdeck wrote for another survey to read are meant to be remade.
    our_traces = "WRITTEN BY SEISDECK" in head[:80].decode("cp037")
    listed = [*inputs, *([] if our_traces else _listed_files(survey.parent))]
    if any(one.exists() and path.samefile(one) for one in listed):
        raise SeisdeckError("is an input, and is never overwritten", "Choose another name.", file=path)
    ours = (
        our_traces
        or head.startswith((b"SEISDECK", heading or b"SEISDECK"))
        or report_path(survey).parent.resolve() in path.resolve().parents
        or _has_receipt(path)
    )
    if not ours and _holds_data(path):
        cause = "holds data that seisdeck did not write, so it is not overwritten"
        raise SeisdeckError(cause, "Choose another name, or delete it first.", file=path)


def keep_receipt(path: Path) -> None:
    """Note that seisdeck wrote this file, for the formats that have nowhere to say so themselves."""
    with suppress(OSError, RuntimeError):
        receipt = _cache() / _receipt_name(path)
        receipt.parent.mkdir(parents=True, exist_ok=True)
        receipt.write_text(str(stamp(path)))


def _has_receipt(path: Path) -> bool:
    for folder in (_cache, _former_cache):
        with suppress(OSError, RuntimeError):
            if (folder() / _receipt_name(path)).read_text() == str(stamp(path)):
                return True
    return False


def _cache() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("seisdeck", appauthor=False)


def _former_cache() -> Path:
    """Where earlier releases kept receipts, on Windows and macOS too."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "seisdeck"


def _receipt_name(path: Path) -> str:
    return hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:32]


def _holds_data(path: Path) -> bool:
    """Whether a file opens as traces, or is text with several lines of numbers."""
    with suppress(SeisdeckError):
        if holds_traces(path):
            return open_traces(path) is not None
        if path.suffix.lower() != ".pdf":
            return len(re.findall(r"(?m)^.*\d[ \t,;|]+-?\d", read_text(path).content)) >= _FEWEST_DATA_LINES
    return False


def _listed_files(folder: Path) -> list[Path]:
    """The files that a project's surveys name."""
    paths = []
    for path in find_surveys(folder):
        paths += [path, edits_path(path)]
        with suppress(SeisdeckError):
            survey = read_survey(path)
            values = [
                value for step in survey.definition.steps for value in msgspec.structs.astuple(step.stage)
            ]
            paths += [folder / value for value in values if isinstance(value, str) and value]
            paths += survey.data_files()
    return paths
