"""Changing a survey's text while keeping the user's comments, order and spacing.

Stages move as blocks of lines, with the comments above them. Every rewrite is read back, and is used
only if it means exactly what was asked.
"""

import re
from collections.abc import Callable
from copy import deepcopy
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.parameters import About, Parameter, show_value
from seisdeck.engine.core.stage import Stage
from seisdeck.engine.survey.definition import Document, lower_booleans, read_document
from seisdeck.engine.survey.template import help_of, parameter_line, stage_text

_HEADING = re.compile(r"\s*\[\[?\s*(\w+)\s*\]\]?\s*(#.*)?")


def set_value(text: str, index: int | None, parameter: Parameter, value: Any) -> str:
    """Set a parameter of stage `index`, or of [data]. A value of None restores its default."""
    plain = None if value is None else read_document(f"format = 1\nvalue = {show_value(value)}")["value"]

    def change(document: Any) -> None:
        table = _child(document, "data", {}) if index is None else _child(document, "stage", [])[index]
        key = next((key for key in table if key.lower() == parameter.name), parameter.name)
        if plain is None:
            table.pop(key, None)
        else:
            table[key] = plain

    def by_lines(blocks: list[list[str]]) -> None:
        at = _positions(blocks, "data" if index is None else "stage")[index or 0]
        _set_line(blocks[at], parameter, plain)

    return _rewrite(text, change, by_lines)


def set_top_value(text: str, key: str, value: str) -> str:
    """Set the survey's `title` or `units`."""

    def change(document: Any) -> None:
        document[next((found for found in document if found.lower() == key), key)] = value

    return _rewrite(
        text, change, lambda blocks: _set_line(blocks[0], Parameter(key, str, "", About(key)), value)
    )


def add_stage(text: str, index: int, stage: type[Stage]) -> str:
    def by_lines(blocks: list[list[str]]) -> None:
        blocks.insert([*_positions(blocks, "stage"), len(blocks)][index], stage_text(stage, {}).split("\n"))

    return _rewrite(
        text, lambda document: _child(document, "stage", []).insert(index, {"use": stage.name}), by_lines
    )


def remove_stage(text: str, index: int) -> str:
    return _rewrite(
        text,
        lambda document: _child(document, "stage", []).pop(index),
        lambda blocks: blocks.pop(_positions(blocks, "stage")[index]),
    )


def swap_stages(text: str, first: int, second: int) -> str:
    def swap(items: Any, one: int, other: int) -> None:
        items[one], items[other] = items[other], items[one]

    return _rewrite(
        text,
        lambda document: swap(_child(document, "stage", []), first, second),
        lambda blocks: swap(blocks, *(_positions(blocks, "stage")[index] for index in (first, second))),
    )


def _rewrite(
    text: str, change: Callable[[Any], object], by_lines: Callable[[list[list[str]]], object]
) -> str:
    wanted: Document = deepcopy(read_document(text))
    change(wanted)

    def with_lines() -> str:
        blocks = _split(text)
        by_lines(blocks)
        return "\n\n".join(filter(None, ("\n".join(block).strip("\n") for block in blocks))) + "\n"

    def with_tomlkit() -> str:
        document = tomlkit.parse(lower_booleans(text))
        change(document)
        return tomlkit.dumps(document)

    for attempt in (with_lines, with_tomlkit):
        try:
            if read_document(changed := attempt()) == wanted:
                return changed
        except (SeisdeckError, TOMLKitError, IndexError):
            continue
    raise SeisdeckError(
        "the survey file's layout cannot be rewritten safely", "Make this change in an editor."
    )


def _child(document: Any, name: str, empty: Any) -> Any:
    key = next((key for key in document if key.lower() == name), name)
    if key not in document:
        document[key] = empty
    return document[key]


def _split(text: str) -> list[list[str]]:
    blocks: list[list[str]] = [[]]
    for line in text.split("\n"):
        if _HEADING.fullmatch(line):
            above = len(blocks[-1])
            while above and re.match(r"\s*#(?!\s*\w+\s*=)", blocks[-1][above - 1]):
                above -= 1
            blocks[-1:] = blocks[-1][:above], blocks[-1][above:]
        blocks[-1].append(line)
    return blocks


def _positions(blocks: list[list[str]], name: str) -> list[int]:
    headings = [next(filter(None, map(_HEADING.fullmatch, block)), None) for block in blocks]
    return [at for at, heading in enumerate(headings) if heading and heading[1].lower() == name]


def _set_line(lines: list[str], parameter: Parameter, value: Any) -> None:
    fresh = parameter_line(parameter, {} if value is None else {parameter.name: value})
    for at, line in enumerate(lines):
        setting = re.fullmatch(rf"(\s*{parameter.name}\s*=\s*)([^#]*?)(\s*#.*)?", line, re.IGNORECASE)
        if line.endswith(help_of(parameter)) and re.match(rf"(# )?{parameter.name} =", line):
            if setting or not any(re.match(rf"\s*{parameter.name}\s*=", other) for other in lines):
                lines[at] = fresh
                return
        elif setting:
            comment = setting[3] or ""
            kept = [comment.strip()] * bool(comment)
            lines[at : at + 1] = kept if value is None else [setting[1] + show_value(value) + comment]
            return
    if value is not None:
        last = max(at for at, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#"))
        lines.insert(last + 1, fresh)
