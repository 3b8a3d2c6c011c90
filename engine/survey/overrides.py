"""Settings given as KEY=VALUE, on the command line or in a form."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import tomli

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.parameters import Parameter, parameters_of
from seisdeck.engine.survey.definition import Document
from seisdeck.engine.survey.registry import find_kind, find_stage


def parse_value(text: str) -> Any:
    """A TOML value, or else the bare text."""
    try:
        return tomli.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def fit_value(parameter: Parameter, value: Any) -> Any:
    """What was typed, as the parameter means it: `auto` is its default, and lists need no brackets."""
    if parameter.base is str and isinstance(value, int | float) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        return value
    if value.lower() in ("", "auto") and value.lower() not in parameter.choices:
        return None
    if parameter.is_list and parameter.base == tuple[str, ...]:
        # A file's name may hold a comma, so there it takes a space too to part two of them.
        parts = value.split(", ") if parameter.name == "files" else value.strip("[]").split(",")
        return [part.strip() for part in parts]
    if parameter.is_list:
        return [parse_value(part) for part in value.strip("[]").replace(",", " ").split()]
    try:
        return float(value) if parameter.base is float else value
    except ValueError:
        return value


def override(document: Document, settings: Mapping[str, Any], add_stages: bool = False) -> Document:
    """The document with `units`, `title`, `data.KEY` and `STAGE.KEY` set.

    A stage's setting goes to every stage of that name, and enables it. With `add_stages`, one that
    is not listed is added at its usual place.
    """
    document = deepcopy(document)
    for key, value in sorted(settings.items(), key=lambda pair: pair[0].lower().endswith(".enabled")):
        try:
            _set(document, key.strip(), value, add_stages)
        except SeisdeckError as error:
            error.place = f"--set {key}"
            raise
    return document


def usual_index(document: Document, name: str) -> int:
    """Where a new stage belongs among the listed ones."""
    kind = find_kind(document.get("kind")).name
    ranks = [find_stage(kind, table.get("use")).rank for table in document["stage"]]
    return next((index for index, rank in enumerate(ranks) if rank > find_stage(kind, name).rank), len(ranks))


def _set(document: Document, key: str, value: Any, add_stages: bool) -> None:
    owner, _, rest = key.partition(".")
    name, _, inner = rest.partition(".")
    owner, name = owner.lower(), name.lower()
    if not name:
        if owner not in ("units", "title"):
            raise SeisdeckError(f"unknown key '{key}'", "Use units, title, data.KEY or STAGE.KEY.")
        document[owner] = str(value)
        return
    kind = find_kind(document.get("kind"))
    stage = kind.load if owner in ("data", "load") else find_stage(kind.name, owner)
    tables = [document["data"]]
    if stage is not kind.load:
        tables = [table for table in document["stage"] if str(table.get("use")).lower() == owner]
    if not tables and not add_stages:
        raise SeisdeckError(f"the survey has no stage '{owner}'", f'Add a [[stage]] with use = "{owner}".')
    if not tables:
        tables = [{"use": owner}]
        document["stage"].insert(usual_index(document, owner), tables[0])
    known = parameters_of(stage)
    if name not in known:
        raise SeisdeckError(f"unknown key '{name}'", suggest(name, known))
    for table in tables:
        earlier = table.pop(name, None)
        table.pop("enabled", None)
        fitted = fit_value(known[name], value)
        if inner:
            fitted = {**(earlier if isinstance(earlier, dict) else {}), inner: str(value)}
        if fitted is not None:
            known[name].convert(fitted)
            table[name] = fitted
