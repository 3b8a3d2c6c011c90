"""What every trace reader returns, and the first look at any file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding


@dataclass(frozen=True, eq=False)
class TraceFile:
    """A file's index: one element for each trace. Samples stay on the disk until `read`.

    `intervals` (NaN where the file has none) and `starts` are in seconds. Lengths in `headers` are
    in `unit`, if the file names one. `read(rows)` gives float32 samples, padded with zeros to the
    longest of those traces, and any headers too large to index.
    """

    path: Path
    format: str
    lengths: Array
    intervals: Array
    starts: Array
    headers: Mapping[str, Array]
    read: Callable[[Array], tuple[Array, dict[str, Array]]]
    unit: str | None = None
    details: Mapping[str, str] = field(default_factory=dict)
    findings: Sequence[Finding] = ()
    header_word: Callable[[int], Array] | None = None
    """The integer field that starts at a byte of each SEG-Y trace header, counting from 1."""
    stated_length: int = 0
    """The samples per trace that the file header gives, for a file with no traces."""
    unfinished: bool = False
    """Whether traces are missing, as they are while a file is still being written."""

    def __len__(self) -> int:
        return len(self.lengths)


def read_head(path: Path, count: int) -> bytes:
    """The first bytes of a file. Raises if it is missing, empty or unreadable."""
    try:
        if path.is_dir():
            raise SeisdeckError("is a folder, not a file", "Name the files in it.", file=path)
        if path.exists() and not path.is_file():
            raise SeisdeckError("is not an ordinary file", "Save the data to a file first.", file=path)
        with path.open("rb") as stream:
            head = stream.read(count)
    except FileNotFoundError:
        raise SeisdeckError(
            "no such file", "Check the path; in a survey it is relative to the survey file.", file=path
        ) from None
    except (OSError, ValueError) as error:
        cause = f"cannot be read ({getattr(error, 'strerror', error)})"
        raise SeisdeckError(cause, "Check its path and permissions.", file=path) from error
    if not head:
        raise SeisdeckError("the file is empty", "Copy it again from its source.", file=path)
    return head


def cut_short(path: Path, place: str, cause: str) -> SeisdeckError:
    """The error for a file that holds less than its headers claim."""
    fix = "Copy it again from the recorder; if it was saved like this, its headers are damaged."
    return SeisdeckError(f"the file is cut short: {cause}", fix, file=path, place=place)
