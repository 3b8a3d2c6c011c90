"""Editing a stage's parameters, one at a time."""

import math
import re
from collections.abc import Callable
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.parameters import Parameter, parameters_of, show_value
from seisdeck.engine.core.stage import Stage
from seisdeck.engine.survey.overrides import fit_value, parse_value
from seisdeck.tui.widgets.line_editor import LineEditor


class Form:
    """`stage()` gives the stage as it now stands, and `store(name, value)` changes it or raises.

    It opens on the first parameter that the message `about` names.
    """

    def __init__(
        self, stage: Callable[[], Stage], store: Callable[[str, Any], None], length_unit: str, about: str = ""
    ) -> None:
        self._stage, self._store, self._length_unit = stage, store, length_unit
        self._parameters = [one for one in parameters_of(type(stage())).values() if one.name != "enabled"]
        named = {
            about.find(one.name): at
            for at, one in enumerate(self._parameters)
            if re.search(rf"\.{one.name}\b|\b{one.name} cannot", about)
        }
        self._at = named[min(named)] if named else 0
        self._load()

    @property
    def parameter(self) -> Parameter:
        return self._parameters[self._at]

    @property
    def label(self) -> str:
        unit = self.parameter.unit(self._length_unit)
        return f"{self.parameter.name}{f' ({unit})' if unit else ''} ="

    @property
    def help(self) -> str:
        return f"{self.parameter.about.help}. Takes: {self.parameter.accepts}."

    def press(self, key: str) -> bool:
        """Handle a key, and return whether the form stays open."""
        moves = {"down": 1, "tab": 1, "up": -1, "shift+tab": -1, "enter": 0}
        if key in moves:
            if self.editor.text != self._shown:
                self._store(self.parameter.name, fit_value(self.parameter, parse_value(self.editor.text)))
            self._at = (self._at + moves[key]) % len(self._parameters)
            self._load()
        elif key in ("pageup", "pagedown"):
            self._store(self.parameter.name, self._stepped(1 if key == "pageup" else -1))
            self._load()
        else:
            self.editor.press(key)
        return key not in ("enter", "escape", "ctrl+c")

    def _load(self) -> None:
        self._shown = show_value(getattr(self._stage(), self.parameter.name))
        self._shown = self._shown.strip('"') if self.parameter.choices else self._shown
        self.editor = LineEditor(self._shown)

    def _stepped(self, direction: int) -> Any:
        value, choices = getattr(self._stage(), self.parameter.name), self.parameter.choices
        if choices:
            return choices[((choices.index(value) if value in choices else -1) + direction) % len(choices)]
        value = fit_value(self.parameter, parse_value(self.editor.text))
        if not isinstance(value, int | float) or not math.isfinite(value):
            raise SeisdeckError("Only a number or a choice can be stepped", "Type a value first.")
        if self.parameter.base is int:
            return int(value) + direction
        step = (
            10.0 ** math.floor(math.log10(0.4 * abs(value)))
            if value
            else 0.001
            if self.parameter.unit() == "s"
            else 1.0
        )
        return float(f"{value + direction * step:.10g}")
