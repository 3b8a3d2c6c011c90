"""A project: a folder of surveys, their data and their reports."""

import re
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import is_sidecar, write_whole
from seisdeck.engine.formats.registry import trace_suffixes
from seisdeck.engine.formats.text_file import read_text
from seisdeck.engine.survey.data_files import natural_order

_OTHER_DATA_SUFFIXES = (".dat", ".csv", ".xlsx", ".sgt", ".vs")


def find_surveys(folder: Path) -> list[Path]:
    """The TOML files in a folder that are meant as surveys, broken ones included."""
    paths = [path for path in _contents(folder) if path.suffix.lower() == ".toml" and path.is_file()]
    return sorted(filter(_is_survey, paths), key=natural_order)


def find_data(folder: Path) -> list[Path]:
    """The files in a folder that, by their names, may be field data."""
    suffixes = trace_suffixes().union(_OTHER_DATA_SUFFIXES)
    paths = [path for path in _contents(folder) if path.suffix.lower() in suffixes]
    return sorted((path for path in paths if not path.name.endswith(".edits.csv")), key=natural_order)


def report_path(survey: Path, suffix: str = ".txt") -> Path:
    return survey.parent / "reports" / (survey.stem + suffix)


def copy_example(folder: Path) -> bool:
    """Copy the example project. Files already there are kept. Returns whether any was copied."""
    from importlib import resources

    source = Path(str(resources.files("seisdeck.projects") / "example"))
    files = [path for path in sorted(source.rglob("*")) if path.suffix in (".toml", ".csv")]
    missing = [path for path in files if not (folder / path.relative_to(source)).exists()]
    for path in missing:
        write_whole(folder / path.relative_to(source), path.read_bytes(), durable=False)
    return bool(missing)


def _contents(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if not is_sidecar(path)]


def _is_survey(path: Path) -> bool:
    try:
        text = read_text(path).content
    except SeisdeckError:
        return True
    return bool(re.search(r"(?im)^\s*(kind\s*=|format\s*=\s*\d|\[\[stage\]\]|\[data\])", text))
