"""A survey file's meaning: TOML text, checked and turned into stages."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tomli

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.parameters import build_settings, show_value
from seisdeck.engine.core.stage import Kind, Stage
from seisdeck.engine.core.text import shorten
from seisdeck.engine.core.units import SURVEY_UNITS, Units
from seisdeck.engine.formats.cells import unit_of
from seisdeck.engine.survey.registry import KIND_NAMES, find_kind, find_stage

FORMAT = 1
Document = dict[str, Any]
_TOP_KEYS = ("format", "kind", "title", "units", "data", "stage")
_SYNTAX_HINTS = (
    (r"[\xa0\u2000-\u200b]", "Retype its spaces: one is a special space from a word processor."),
    (r"[“”‘’]", 'Use straight quotation marks (").'),
    (r'"[^"]*\\', "Write paths with / rather than \\."),
    (r"=\s*-?\d+,\d", "Write a decimal point, not a comma."),
    (r"=\s*[A-Za-z]", 'Put text in quotation marks, as in kind = "probe".'),
    (r"", "Each line is key = value, a [heading], or a comment after #."),
)


@dataclass(frozen=True)
class Step:
    """A stage in its survey. `index` is its place among the [[stage]] tables; None is [data]."""

    stage: Stage
    index: int | None

    @property
    def place(self) -> str:
        return place_of(self.index, self.stage.name)


@dataclass(frozen=True)
class Definition:
    """What a survey file says. The first enabled step brings the data in."""

    kind: Kind
    title: str
    units: Units
    steps: tuple[Step, ...]

    def position_of(self, name: str) -> int:
        """The last step with this name."""
        names = [step.stage.name for step in self.steps]
        if name.lower() not in names:
            raise SeisdeckError(f"the survey has no stage '{name}'", suggest(name, dict.fromkeys(names)))
        return len(names) - 1 - names[::-1].index(name.lower())


def place_of(index: int | None, name: object) -> str:
    return "[data]" if index is None else f"[[stage]] {index + 1} ({name})"


def lower_booleans(text: str) -> str:
    """`True` and `FALSE` as TOML spells them."""
    pattern = r"(?im)^(\s*\w+\s*=\s*)(true|false)\b"
    return re.sub(pattern, lambda match: match[1] + match[2].lower(), text)


def read_document(text: str) -> Document:
    """The TOML as plain values, with keys in lower case."""
    try:
        document = _lowered(tomli.loads(lower_booleans(text)))
    except tomli.TOMLDecodeError as error:
        line = [*text.split("\n"), ""][error.lineno - 1]
        fix = next(hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line))
        fix = "Remove one of the two." if "overwrite" in error.msg or "twice" in error.msg else fix
        cause = f"this is not valid TOML ({error.msg.lower()}): {shorten(line.strip(), 50)}"
        raise SeisdeckError(cause, fix, place=f"line {error.lineno}, column {error.colno}") from None
    except (RecursionError, ValueError):
        raise SeisdeckError("this is not valid TOML", "Check that it is a survey file.") from None
    _check_format(document)
    data, stages = document.get("data", {}), document.get("stage", [])
    if not isinstance(data, dict):
        raise SeisdeckError("data is not a table", "Write [data], and under it files = [...].")
    if not isinstance(stages, list) or not all(isinstance(stage, dict) for stage in stages):
        raise SeisdeckError(
            "stage is not a list of tables", "Start each stage with [[stage]], in double brackets."
        )
    return {**document, "data": _lowered(data), "stage": [_lowered(stage) for stage in stages]}


def define(document: Document) -> Definition:
    """Check a document. Errors name the key and its place, and leave the file to the caller."""
    for key in document:
        if key not in _TOP_KEYS:
            raise SeisdeckError(f"unknown key '{key}'", suggest(key, _TOP_KEYS))
    if "kind" not in document:
        raise SeisdeckError("the survey has no kind", f'Add kind = "...", one of: {", ".join(KIND_NAMES)}.')
    kind = find_kind(document["kind"])
    units = unit_of(str(document.get("units", "m")))
    if units not in SURVEY_UNITS:
        raise SeisdeckError(f"units cannot be {show_value(document['units'])}", "Use m, km or ft.")
    steps = []
    for index, table in [(None, document["data"]), *enumerate(document["stage"])]:
        values = dict(table)
        name = "load" if index is None else values.pop("use", None)
        try:
            if name is None:
                raise SeisdeckError("the stage has no name", 'Add a line such as use = "bandpass".')
            steps.append(
                Step(
                    build_settings(kind.load if index is None else find_stage(kind.name, name), values), index
                )
            )
        except SeisdeckError as error:
            error.place = place_of(index, name or "?")
            raise
    return Definition(kind, str(document.get("title", "")), Units(units), _with_one_source(steps, document))


def _with_one_source(steps: list[Step], document: Document) -> tuple[Step, ...]:
    if not steps[0].stage.enabled:
        raise SeisdeckError("loading cannot be disabled", "Remove enabled.", place="[data]")
    active = [step for step in steps[1:] if step.stage.enabled]
    for step in active:
        if step.stage.source and step is not active[0]:
            raise SeisdeckError(
                "this stage makes the data, so it must come first", "Move it up.", place=step.place
            )
        if step.stage.source and document["data"].get("files"):
            cause = "this stage makes the data, but [data] lists files too"
            raise SeisdeckError(cause, "Remove one or the other.", place=step.place)
    return tuple(steps[1:] if active and active[0].stage.source else steps)


def _check_format(document: Document) -> None:
    version = document.get("format")
    if version is None:
        raise SeisdeckError(
            "there is no format line", f"If this is a survey file, start it with format = {FORMAT}."
        )
    if type(version) is not int or version < 1:
        raise SeisdeckError(f"format cannot be {show_value(version)}", f"Write format = {FORMAT}.")
    if version > FORMAT:
        cause = f"it has format {version}, and this seisdeck reads up to format {FORMAT}"
        raise SeisdeckError(cause, "It was written by a newer release: upgrade seisdeck to open it.")


def _lowered(table: Mapping[str, Any]) -> Document:
    lowered = {key.lower(): value for key, value in table.items()}
    for key in (key for key in table if key != key.lower() and len(lowered) < len(table)):
        raise SeisdeckError(f"'{key}' is given twice, in different case", "Remove one of the two.")
    return lowered
