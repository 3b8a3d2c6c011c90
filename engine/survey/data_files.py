"""Turning a survey's file patterns into paths."""

import glob
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError, suggest


def expand(folder: Path, patterns: Sequence[str]) -> list[Path]:
    """Each file once: patterns in the order given, and their matches with numbers in numeric order."""
    if not patterns:
        raise SeisdeckError("no data files are listed", 'Add files = ["..."] under [data].')
    found: list[Path] = []
    for pattern in (pattern.replace("\\", "/") for pattern in patterns):
        if literal := _existing(folder / pattern):
            found.append(literal)
            continue
        matches = [folder / name for name in glob.glob(pattern, root_dir=folder, recursive=True)]  # noqa: PTH207
        matches = [path for path in matches if path.is_file() and not _is_ours(path)]
        if not matches:
            raise _missing(folder / pattern)
        found += sorted(matches, key=natural_order)
    return list(dict.fromkeys(found))


def natural_order(path: Path) -> list[tuple[str, int]]:
    """A sort key that puts shot2 before shot10."""
    return [
        (text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", str(path).lower())
    ]


def _existing(path: Path) -> Path | None:
    # Copying between systems can change how the accents in a name are stored.
    for name in (str(path), *(unicodedata.normalize(form, str(path)) for form in ("NFC", "NFD"))):
        try:
            if Path(name).exists():
                return Path(name)
        except (OSError, ValueError):
            break
    return None


def _is_ours(path: Path) -> bool:
    return path.name.lower().endswith((".toml", ".edits.csv"))


def _missing(path: Path) -> SeisdeckError:
    siblings = (
        [one.name for one in path.parent.iterdir()] if _existing(path.parent) and path.parent.is_dir() else []
    )
    nearest = suggest(path.name, siblings)
    fix = (
        nearest
        if nearest.startswith("Did")
        else "Check the path: in a survey file it is relative to that file."
    )
    return SeisdeckError("no file matches" if glob.has_magic(path.name) else "no such file", fix, file=path)
