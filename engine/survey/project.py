"""A project: a folder of surveys, their data and their reports."""

import re
from contextlib import suppress
from importlib import resources
from pathlib import Path

import msgspec

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import write_whole
from seisdeck.engine.formats.text_file import read_text
from seisdeck.engine.survey.data_files import natural_order
from seisdeck.engine.survey.edit_file import edits_path
from seisdeck.engine.survey.snapshot import read_survey

_DATA_SUFFIXES = (".sgy", ".segy", ".su", ".sg2", ".seg2", ".dat", ".csv", ".xlsx", ".sgt", ".vs")


def find_surveys(folder: Path) -> list[Path]:
    """The TOML files in a folder that are meant as surveys, broken ones included."""
    paths = [path for path in folder.iterdir() if path.suffix.lower() == ".toml" and path.is_file()]
    return sorted(filter(_is_survey, paths), key=natural_order)


def find_data(folder: Path) -> list[Path]:
    """The files in a folder that, by their names, may be field data."""
    paths = [path for path in folder.iterdir() if path.suffix.lower() in _DATA_SUFFIXES]
    return sorted((path for path in paths if not path.name.endswith(".edits.csv")), key=natural_order)


def report_path(survey: Path, suffix: str = ".txt") -> Path:
    return survey.parent / "reports" / (survey.stem + suffix)


def protected_files(folder: Path, output: Path) -> list[Path]:
    """The files that a project's surveys name.

    Traces that seisdeck wrote for another survey to read are left out: they are meant to be remade.
    """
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
    with suppress(OSError), output.open("rb") as stream:
        if "WRITTEN BY SEISDECK" in stream.read(80).decode("cp037"):
            return []
    return paths


def copy_example(folder: Path) -> bool:
    """Copy the example project. Files already there are kept. Returns whether any was copied."""
    source = Path(str(resources.files("seisdeck.projects") / "example"))
    files = [path for path in sorted(source.rglob("*")) if path.suffix in (".toml", ".csv")]
    missing = [path for path in files if not (folder / path.relative_to(source)).exists()]
    for path in missing:
        write_whole(folder / path.relative_to(source), path.read_bytes(), durable=False)
    return bool(missing)


def _is_survey(path: Path) -> bool:
    try:
        text = read_text(path).content
    except SeisdeckError:
        return True
    return bool(re.search(r"(?im)^\s*(kind\s*=|format\s*=\s*\d|\[\[stage\]\]|\[data\])", text))
