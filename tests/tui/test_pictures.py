import base64
import io
import re
import signal

import numpy as np
import pytest
from PIL import Image

from seisdeck.tui.pictures.protocols import as_sixel
from support.terminal import Terminal

_ATTRIBUTES = b"\x1b[c"


def test_sixel_follows_the_format():
    """Five red columns and a blue one, seven rows high: `~` is a full sixel, and `@` its top pixel."""
    pixels, stream = np.zeros((7, 6, 3), np.uint8), io.BytesIO()
    pixels[:, :5, 0] = pixels[:, 5, 2] = 255
    Image.fromarray(pixels).save(stream, "png")
    assert as_sixel(stream.getvalue(), 16) == (
        b'\x1bP0;1;0q"1;1;6;7#0;2;100;0;0#1;2;0;0;100#0!5~$#1!5?~-#0!5@$#1!5?@\x1b\\'
    )


def ask_for_picture(terminal, *replies):
    """Press O, and answer each request for the device attributes. Returns the screen as it was."""
    terminal.wait_for("2 fit           ok")
    terminal.settle()
    before = terminal.text
    assert _ATTRIBUTES not in terminal.sent and b"\x1b_G" not in terminal.sent
    terminal.press("O")
    for count, reply in enumerate(replies, 1):
        while terminal.sent.count(_ATTRIBUTES) < count:
            assert terminal.read(30)
        terminal.press(reply)
    return before


@pytest.fixture
def terminal(project):
    with Terminal(project / "1-gosses-bluff.toml", TMUX="") as terminal:
        yield terminal


def test_kitty_gets_a_png_of_its_window_in_chunks_and_a_key_restores_the_screen(terminal):
    before = ask_for_picture(terminal, "\x1b[?62;c", "\x1b_Gi=31;OK\x1b\\\x1b[4;480;800t\x1b[?62;c")
    terminal.wait_for("Any key returns")
    keys, chunks = zip(*re.findall(rb"\x1b_G([^;]*);([^\x1b]*)\x1b\\", terminal.sent)[1:], strict=True)
    assert keys == (b"a=T,f=100,m=1", *[b"m=1"] * (len(keys) - 2), b"m=0") and max(map(len, chunks)) == 4096
    assert Image.open(io.BytesIO(base64.b64decode(b"".join(chunks)))).size == (800, 460)
    terminal.press("\x1b[C")
    terminal.wait_for("q quit")
    terminal.settle()
    assert terminal.text == before


def test_sixel_keeps_to_the_terminals_limits_and_the_program_can_be_stopped_meanwhile(terminal):
    ask_for_picture(terminal, "\x1b[?63;4c", "\x1b[?1;0;16S\x1b[?2;0;600;300S\x1b[4;480;800t\x1b[?63;4c")
    terminal.wait_for("Any key returns")
    assert b'q"1;1;600;300#' in terminal.sent and 2 < len(re.findall(rb"#\d+;2;", terminal.sent)) <= 16
    terminal.process.send_signal(signal.SIGTERM)
    terminal.settle(1)
    assert terminal.process.wait(30) == 0


def test_a_terminal_that_does_not_answer_gets_a_file(terminal, project):
    ask_for_picture(terminal)
    terminal.wait_for("Wrote reports/1-gosses-bluff-")
    assert b"\x1b_G" not in terminal.sent
    (path,) = (project / "reports").iterdir()
    assert Image.open(path).format == "PNG" and path.name in terminal.text
