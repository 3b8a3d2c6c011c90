"""Turning a survey's file patterns into paths."""

import glob
import re
import unicodedata
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.files import is_sidecar, legible


def expand(folder: Path, patterns: Sequence[str]) -> list[Path]:
    """Each file once: patterns in the order given, and their matches with numbers in numeric order."""
    if not patterns:
        raise SeisdeckError("no data files are listed", 'Add files = ["..."] under [data].')
    found: list[Path] = []
    for pattern in (pattern.replace("\\", "/") for pattern in patterns):
        if literal := _existing(folder / pattern):
            found.append(literal)
            continue
        matches = [path for path in matching(folder, pattern) if path.is_file() and not _is_ours(path)]
        if not matches:
            raise _missing(folder / pattern)
        found += sorted(matches, key=natural_order)
    # A shell or `find` may have named the sidecars along with the data.
    return list(dict.fromkeys([path for path in found if not is_sidecar(path)] or found))


def matching(folder: Path, pattern: str) -> list[Path]:
    """The files and folders that a glob matches, alike on every system.

    The case of an extension never matters, nor how an accent is stored. The case of the rest of a
    name matters only where something matches it exactly. Wildcards pass over hidden files.
    """
    paths = [folder]
    for part in Path(pattern).parts:
        paths = [match for parent in paths for match in _children(parent, part)]
    return paths


def natural_order(path: Path) -> list[tuple[str, int]]:
    """A sort key that puts shot2 before shot10."""
    return [
        (text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", str(path).lower())
    ]


def _children(folder: Path, part: str) -> list[Path]:
    if part == "**":
        return [folder, *(folder / name for name in glob.glob(part, root_dir=folder, recursive=True))]  # noqa: PTH207
    if not glob.has_magic(part) and _existing(folder / part):
        return [folder / part]
    try:
        paths = [path for path in folder.iterdir() if part.startswith(".") or not path.name.startswith(".")]
    except (OSError, ValueError):
        return []
    names, wanted = {path: _comparable(path.name) for path in paths}, _comparable(part)

    def alike(*spellings: Callable[[str], str]) -> list[Path]:
        return [
            path
            for path, name in names.items()
            if any(fnmatchcase(spell(name), spell(wanted)) for spell in spellings)
        ]

    same = [path for path, name in names.items() if name == wanted]
    found = same or alike(str, _lower_extension) or alike(str.lower)
    # A plain name means one file, so there is no choosing between two that differ only in case.
    return found if glob.has_magic(part) or len(found) == 1 else []


def _comparable(name: str) -> str:
    # Copying between systems can change how the accents in a name are stored.
    return unicodedata.normalize("NFC", legible(name))


def _lower_extension(name: str) -> str:
    stem, dot, extension = name.rpartition(".")
    return stem + dot + extension.lower() if dot else name


def _existing(path: Path) -> Path | None:
    try:
        return path if path.exists() else None
    except (OSError, ValueError):
        return None


def _is_ours(path: Path) -> bool:
    return path.name.lower().endswith((".toml", ".edits.csv"))


def _missing(path: Path) -> SeisdeckError:
    beside = path.parent.iterdir() if _existing(path.parent) and path.parent.is_dir() else ()
    siblings = [legible(one.name) for one in beside if not is_sidecar(one)]
    nearest = suggest(path.name, siblings)
    fix = (
        nearest
        if nearest.startswith("Did")
        else "Check the path: in a survey file it is relative to that file."
    )
    return SeisdeckError("no file matches" if glob.has_magic(path.name) else "no such file", fix, file=path)
