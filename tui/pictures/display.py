"""Asking the terminal what pictures it can show, and showing one until a key is pressed."""

import os
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from seisdeck.tui.pictures.protocols import as_kitty, as_sixel

if TYPE_CHECKING:
    from seisdeck.tui.pictures.link import Link

# Nearly every terminal reports its device attributes, and answers in order, so that reply ends a wait.
_ASK_ATTRIBUTES, _ATTRIBUTES = b"\x1b[c", re.compile(rb"\x1b\[\?([\d;]*)c")
_ASK_KITTY, _KITTY_AGREES = b"\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\", b"\x1b_Gi=31;OK"
_ASK_WINDOW, _ASK_SIXEL_LIMITS = b"\x1b[14t", b"\x1b[?1;1;0S\x1b[?2;1;0S"
_SIXEL_ATTRIBUTE = b"4"
_ANSWER_SECONDS = 2.0  # several round trips of a satellite link
_SMALL_CELL = 8, 16  # pixels, where the terminal does not say: too small a picture is still whole
_MOST_COLOURS = 64  # more make a Sixel picture longer to send, and no clearer


@dataclass(frozen=True)
class Display:
    """How to send a picture, and the most pixels that fit above the last row."""

    protocol: Literal["kitty", "sixel"]
    width: int
    height: int
    colours: int = _MOST_COLOURS


def find_display(link: "Link") -> Display | None:
    """None if the terminal shows no pictures, or does not answer."""
    # The rest is asked only of a terminal that answers, since late replies would arrive as keys.
    attributes = _ATTRIBUTES.search(link.ask(_ASK_ATTRIBUTES, _ATTRIBUTES, _ANSWER_SECONDS))
    if not attributes:
        return None
    in_tmux = bool(os.environ.get("TMUX"))
    sixel = _SIXEL_ATTRIBUTE in attributes[1].split(b";")[1:] and (not in_tmux or _tmux_shows_sixel())
    # tmux and screen would take kitty's question for a new title.
    nested = in_tmux or os.environ.get("TERM", "").startswith(("tmux", "screen"))
    questions = _ASK_KITTY * (not nested) + _ASK_SIXEL_LIMITS * sixel + _ASK_WINDOW + _ASK_ATTRIBUTES
    heard = link.ask(questions, _ATTRIBUTES, 2 * _ANSWER_SECONDS)
    rows, columns, width, height = link.size()
    if window := re.search(rb"\x1b\[4;([1-9]\d*);([1-9]\d*)t", heard):
        width, height = int(window[2]), int(window[1])
    if not (width and height):
        width, height = columns * _SMALL_CELL[0], rows * _SMALL_CELL[1]
    height = height * (rows - 1) // max(rows, 1)
    if _KITTY_AGREES in heard:
        return Display("kitty", width, height)
    if not sixel:
        return None
    if limit := re.search(rb"\x1b\[\?2;0;([1-9]\d*);([1-9]\d*)S", heard):
        width, height = min(width, int(limit[1])), min(height, int(limit[2]))
    registers = re.search(rb"\x1b\[\?1;0;([1-9]\d*)S", heard)
    colours = min(_MOST_COLOURS, int(registers[1])) if registers else _MOST_COLOURS
    return Display("sixel", width, height - height % 6, colours)


def _tmux_shows_sixel() -> bool:
    """tmux claims Sixel if it was built with it, whatever the terminal around it can do."""
    command = ["tmux", "display-message", "-p", "#{client_termfeatures}"]
    try:
        return b"sixel" in subprocess.run(command, capture_output=True, timeout=_ANSWER_SECONDS).stdout
    except (OSError, subprocess.TimeoutExpired):
        return False


def show(link: "Link", draw: Callable[[int, int], bytes]) -> bool:
    """Show the PNG that `draw(width, height)` makes, until a key is pressed. False if that cannot be."""
    link.send(b"Drawing ...")
    if not (display := find_display(link)):
        return False
    png = draw(display.width, display.height)
    codes = as_kitty(png) if display.protocol == "kitty" else as_sixel(png, display.colours)
    link.send(b"\x1b[2J\x1b[H%s\x1b[%d;1H Any key returns to the workbench" % (codes, link.size()[0]))
    link.wait_for_key()
    return True
