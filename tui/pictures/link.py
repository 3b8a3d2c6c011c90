"""Talking to the terminal directly, while the workbench is suspended. POSIX only."""

import fcntl
import os
import re
import select
import signal
import struct
import sys
import termios
import time
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_POLL_SECONDS = 0.1  # also the silence that ends the bytes of one key


class Link:
    """The terminal, in raw mode. Every wait ends if the link drops or the program is told to stop."""

    def __init__(self, reading: int, writing: int) -> None:
        self._reading, self._writing, self.is_over = reading, writing, False

    def size(self) -> tuple[int, int, int, int]:
        """Rows, columns, and width and height in pixels; the last two are 0 if unknown."""
        return struct.unpack("4H", fcntl.ioctl(self._writing, termios.TIOCGWINSZ, bytes(8)))

    def send(self, codes: bytes) -> None:
        rest = memoryview(codes)
        while rest:
            rest = rest[os.write(self._writing, rest) :]

    def ask(self, question: bytes, ending: re.Pattern[bytes], seconds: float) -> bytes:
        """What the terminal says up to `ending`, or nothing if it has not said that in time."""
        self.send(question)
        heard, deadline = b"", time.monotonic() + seconds
        while not ending.search(heard):
            if self.is_over or time.monotonic() > deadline:
                return b""
            heard += self._read()
        return heard

    def wait_for_key(self) -> None:
        """All of the key is taken, so that no part of an arrow key reaches the workbench."""
        while not self.is_over and not self._read():
            pass
        while not self.is_over and self._read():
            pass

    def _read(self) -> bytes:
        if not select.select([self._reading], [], [], _POLL_SECONDS)[0]:
            return b""
        heard = os.read(self._reading, 4096)
        self.is_over |= not heard
        return heard


@contextmanager
def own_screen() -> Iterator[Link]:
    """A blank alternate screen, which leaves the shell's screen and its history as they were."""
    assert sys.__stdin__ and sys.__stderr__
    reading = sys.__stdin__.fileno()
    link, mode = Link(reading, sys.__stderr__.fileno()), termios.tcgetattr(reading)  # as Textual does
    # The event loop hears of the signal too, and acts on it once the workbench resumes.
    handler = signal.signal(signal.SIGTERM, lambda *_: setattr(link, "is_over", True))
    try:
        tty.setraw(reading)
        link.send(b"\x1b[?1049h\x1b[?25l\x1b[2J\x1b[H")
        yield link
    finally:
        signal.signal(signal.SIGTERM, handler)
        with suppress(OSError, termios.error):  # the link may be gone
            link.send(b"\x1b[2J\x1b[?25h\x1b[?1049l")  # clearing also removes kitty's picture
            termios.tcsetattr(reading, termios.TCSAFLUSH, mode)
