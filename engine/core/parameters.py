"""Typed parameters: one class gives validation, the form, `seisdeck stages` and the reference."""

import json
import math
import types
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import msgspec

from seisdeck.engine.core.errors import SeisdeckError, suggest

Settings = TypeVar("Settings", bound=msgspec.Struct)
_TYPE_WORDS = {float: "number", int: "whole number", str: "text", bool: "true or false"}
_LARGEST = 1e12


@dataclass(frozen=True)
class About:
    """One line of help, a unit and a range. In the unit, `length` stands for the survey's unit."""

    help: str
    unit: str = ""
    above: float | None = None
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True)
class Parameter:
    """One field of a parameter class."""

    name: str
    type: Any
    default: Any
    about: About

    @property
    def base(self) -> Any:
        """The type without its `| None`."""
        if get_origin(self.type) in (Union, types.UnionType):
            return get_args(self.type)[0]
        return self.type

    @property
    def choices(self) -> tuple[Any, ...]:
        if self.base is bool:
            return True, False
        return get_args(self.base) if get_origin(self.base) is Literal else ()

    @property
    def is_list(self) -> bool:
        return get_origin(self.base) is tuple

    def unit(self, length: str = "length") -> str:
        return self.about.unit.replace("length", length)

    @property
    def accepts(self) -> str:
        """The type and range in words."""
        if self.choices and self.base is not bool:
            return "one of " + ", ".join(self.choices)
        if get_origin(self.base) is dict:
            return "table of name = value"
        words = _TYPE_WORDS[get_args(self.base)[0] if self.is_list else self.base]
        if self.is_list:
            words = f"list of {words.replace('text', 'name')}s"
        bounds = (("above", self.about.above), ("from", self.about.least), ("up to", self.about.most))
        return " ".join([words, *(f"{word} {bound:g}" for word, bound in bounds if bound is not None)])

    def convert(self, value: Any) -> Any:
        """The value as this parameter's type. Raises if it is of another type or out of range."""
        given = value
        if self.is_list and not isinstance(value, list | tuple):
            value = [value]
        if isinstance(value, str) and self.choices:
            spellings = {str(choice).lower(): choice for choice in self.choices}
            value = spellings.get(value.strip().lower(), value)
        try:
            value = msgspec.convert(value, self.type)
        except msgspec.ValidationError:
            fits = False
        else:
            fits = all(map(self._in_range, value if isinstance(value, tuple) else (value,)))
        if fits:
            return value
        if isinstance(given, str) and self.choices and self.base is not bool:
            fix = suggest(given.lower(), self.choices)
        else:
            fix = f"Expected: {self.accepts}{f' ({self.unit()})' if self.about.unit else ''}."
        raise SeisdeckError(f"{self.name} cannot be {show_value(given)}", fix)

    def _in_range(self, value: Any) -> bool:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return True
        about = self.about
        return (
            abs(value) <= _LARGEST
            and (about.above is None or value > about.above)
            and (about.least is None or value >= about.least)
            and (about.most is None or value <= about.most)
        )


@cache
def parameters_of(settings: type[msgspec.Struct]) -> dict[str, Parameter]:
    """The parameters of a class, in order, with `enabled` last."""
    hints = get_type_hints(settings, include_extras=True)
    defaults = settings()
    found = {}
    for name in sorted(settings.__struct_fields__, key=lambda name: name == "enabled"):
        assert get_origin(hints[name]) is Annotated, f"{settings.__name__}.{name} needs an About"
        kind, about = get_args(hints[name])
        found[name] = Parameter(name, kind, getattr(defaults, name), about)
    return found


def build_settings(settings: type[Settings], values: Mapping[str, Any]) -> Settings:
    """Check values from a survey file against a parameter class, and make an instance."""
    known = parameters_of(settings)
    for name in values:
        if name not in known:
            raise SeisdeckError(f"unknown key '{name}'", suggest(name, known))
    return settings(**{name: known[name].convert(value) for name, value in values.items()})


def show_value(value: Any) -> str:
    """A value as it is written in a survey file; `auto` where it is left to the data."""
    if value is None:
        return "auto"
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else str(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(show_value, value))}]"
    if isinstance(value, dict):
        pairs = (
            f"{key if key.isascii() and key.isidentifier() else show_value(key)} = {show_value(item)}"
            for key, item in value.items()
        )
        return f"{{{', '.join(pairs)}}}"
    return str(value)
