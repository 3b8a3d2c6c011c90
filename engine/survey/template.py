"""Writing a new, commented survey file."""

import glob
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import legible, write_whole
from seisdeck.engine.core.parameters import Parameter, parameters_of, show_value
from seisdeck.engine.core.stage import Context, Dataset, Load, Stage
from seisdeck.engine.core.text import to_ascii
from seisdeck.engine.formats.detect import holds_traces
from seisdeck.engine.survey.data_files import expand
from seisdeck.engine.survey.definition import FORMAT, Document, define
from seisdeck.engine.survey.overrides import override
from seisdeck.engine.survey.registry import find_kind, find_stage

_COMMENT_COLUMN = 30


def create_survey(path: Path, kind_name: str, patterns: Sequence[str], settings: Mapping[str, Any]) -> None:
    """Write a survey of these files with its kind's usual stages. It never replaces a file."""
    if path.exists():
        raise SeisdeckError("already exists, and is not overwritten", "Choose another name.", file=path)
    if path.suffix.lower() != ".toml":
        raise SeisdeckError("is no name for a survey", "End it in .toml.", file=path)
    kind, files = find_kind(kind_name), expand(Path(), patterns)
    for file in files:
        if (twin := Path(legible(str(file)))) != file and twin.exists():
            cause = "is the name of two files, one spelled in UTF-8 and one in Latin-1"
            raise SeisdeckError(cause, "Rename one of them.", file=twin)
    document: Document = {
        "format": FORMAT,
        "kind": kind.name,
        "units": kind.native_units(files) or "m",
        "data": {"files": _listed_files(patterns, files, path.parent, settings)},
        "stage": kind.usual_stages(files),
    }
    try:
        document["data"] |= _proposed_data(document, settings, files, path.parent)
        document["stage"] = _suited_stages(document, settings, files, path.parent) or document["stage"]
        document = override(document, settings, add_stages=True)
        define(document)
    except SeisdeckError as error:
        raise error.within(path) from None
    write_whole(path, survey_text(document).encode())


def _proposed_data(
    document: Document, settings: Mapping[str, Any], files: Sequence[Path], folder: Path
) -> dict[str, Any]:
    if (propose := find_kind(document["kind"]).proposed_data) is None:
        return {}
    definition = define(override(document, settings, add_stages=True))
    load = definition.steps[0].stage
    with suppress(SeisdeckError):
        return propose(load, Context(definition.units, folder, files)) if isinstance(load, Load) else {}
    return {}


def _suited_stages(
    document: Document, settings: Mapping[str, Any], files: Sequence[Path], folder: Path
) -> list[dict[str, Any]] | None:
    """The stages that the data call for, loaded as the settings say, if its kind tells data apart."""
    if (suited := find_kind(document["kind"]).suited_stages) is None:
        return None
    definition = define(override(document, settings, add_stages=True))
    named = {key.strip().partition(".")[0].lower() for key in settings}
    # Data that cannot be loaded yet still get a survey, in which to put that right.
    with suppress(SeisdeckError):
        loaded = definition.steps[0].stage.run(Dataset(), Context(definition.units, folder, files))
        return suited(loaded.data, definition.units, named)
    return None


def _listed_files(
    patterns: Sequence[str], files: Sequence[Path], folder: Path, settings: Mapping[str, Any]
) -> list[str]:
    """A lone glob of records is kept, to take in later ones, unless a list goes by the files' order."""
    pattern = Path(patterns[0].replace("\\", "/"))
    ordered = any(
        key.startswith("data.") and isinstance(value, list | tuple) for key, value in settings.items()
    )
    with suppress(SeisdeckError):
        ordered |= not holds_traces(files[0])
    kept = _relative(pattern, folder)
    if len(patterns) == 1 and "*" in pattern.name and not (ordered or glob.has_magic(str(Path(kept).parent))):
        return [kept]
    return [_relative(file, folder) for file in files]


def survey_text(document: Document) -> str:
    kind = find_kind(document["kind"])
    lines = [
        "# A seisdeck survey. Remove the # before a setting to change it; auto is left to the data.",
        f"format = {FORMAT}",
        f"kind = {show_value(kind.name)}",
        f"title = {show_value(document.get('title', ''))}",
        _commented(
            f"units = {show_value(document['units'])}", "m, km or ft: lengths, and velocities per second"
        ),
        "",
        "[data]",
        *(parameter_line(one, document["data"]) for one in _listed(kind.load, document["data"])),
    ]
    blocks = [stage_text(find_stage(kind.name, table["use"]), table) for table in document["stage"]]
    return legible("\n\n".join(["\n".join(lines), *blocks]) + "\n")


def stage_text(stage: type[Stage], values: Mapping[str, Any]) -> str:
    lines = [f"# {to_ascii(stage.summary())}", "[[stage]]", f"use = {show_value(stage.name)}"]
    return "\n".join([*lines, *(parameter_line(one, values) for one in _listed(stage, values))])


def parameter_line(parameter: Parameter, values: Mapping[str, Any]) -> str:
    """A parameter with its help: set if it is in `values`, or else commented out at its default."""
    if parameter.name not in values:
        return _commented(f"# {parameter.name} = {show_value(parameter.default)}", help_of(parameter))
    value = values[parameter.name]
    text = show_value(value)
    if isinstance(value, list | tuple) and len(text) > 70 and isinstance(value[0], str):
        text = "[\n" + "".join(f"    {show_value(item)},\n" for item in value) + "]"
    return _commented(f"{parameter.name} = {text}", help_of(parameter))


def help_of(parameter: Parameter) -> str:
    choices = parameter.choices and parameter.base is not bool
    detail = ", ".join(parameter.choices) if choices else parameter.unit()
    return to_ascii(parameter.about.help + (f" ({detail})" if detail else ""))


def _listed(stage: type[Stage], values: Mapping[str, Any]) -> list[Parameter]:
    return [one for name, one in parameters_of(stage).items() if name != "enabled" or name in values]


def _commented(setting: str, comment: str) -> str:
    return f"{setting:{_COMMENT_COLUMN - 2}}  # {comment}"


def _relative(file: Path, folder: Path) -> str:
    # A link to the data is kept as a link; only the folder that holds the survey is resolved.
    try:
        name = os.path.relpath(file.parent.resolve() / file.name, folder.resolve())
        inside = os.path.relpath(file.absolute(), folder.absolute())
        name = name if inside.startswith("..") else inside
    except ValueError:  # on another Windows drive
        name = str(file.absolute())
    return Path(name).as_posix()
