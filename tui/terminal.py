"""What the terminal can show, and what the link to it can afford."""

import os
from dataclasses import dataclass

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from seisdeck.tui.console import has_unicode


@dataclass(frozen=True)
class Terminal:
    """`plain` sends only ASCII. `shaded` draws density in characters rather than in many colours."""

    plain: bool = False
    shaded: bool = False
    colour: bool = True

    @classmethod
    def detect(cls, plain: bool | None) -> "Terminal":
        environment = os.environ
        term = environment.get("TERM", "")
        colour = not environment.get("NO_COLOR") and not term.startswith(("vt", "dumb"))
        many = "256" in term or "direct" in term or bool(environment.get("COLORTERM"))
        remote = any(environment.get(name) for name in ("SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT"))
        return cls(not has_unicode() if plain is None else plain, remote or not (many and colour), colour)


class AsciiFilter(LineFilter):
    """Catches whatever Unicode Textual itself would send."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            one if one.text.isascii() else Segment(one.text.encode("ascii", "replace").decode(), one.style)
            for one in segments
        ]
