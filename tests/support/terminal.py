"""The real program on a real pseudo-terminal."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

_SETTINGS = (
    "SSH_CONNECTION",
    "SSH_TTY",
    "SSH_CLIENT",
    "NO_COLOR",
    "COLORTERM",
    "LC_ALL",
    "LC_CTYPE",
    "COLUMNS",
    "LINES",
)


class Terminal:
    """`sent` is every byte that the program has written, and `text` is what is on the screen."""

    def __init__(self, *arguments, size=(80, 24), **environment):
        self.master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        clean = {name: value for name, value in os.environ.items() if name not in _SETTINGS}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "seisdeck.tui", *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=clean | {"TERM": "xterm-256color", "LANG": "C.UTF-8"} | environment,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self.sent, self.screen = b"", pyte.Screen(*size)
        self._stream, self._fed = pyte.ByteStream(self.screen), 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    @property
    def text(self):
        self._stream.feed(self.sent[self._fed :])
        self._fed = len(self.sent)
        return "\n".join(self.screen.display)

    def read(self, seconds):
        """What arrives first within that time."""
        if not select.select([self.master], [], [], seconds)[0]:
            return b""
        try:
            chunk = os.read(self.master, 1 << 20)
        except OSError:
            return b""
        self.sent += chunk
        return chunk

    def settle(self, quiet=0.3):
        """Read until nothing has come for `quiet` seconds. Returns the time of the last byte."""
        last = time.perf_counter()
        while self.read(quiet):
            last = time.perf_counter()
        return last

    def wait_for(self, *wanted, without=None):
        deadline = time.monotonic() + 120
        while not all(text in self.text for text in wanted) or (without and without in self.text):
            assert time.monotonic() < deadline and self.process.poll() is None, (
                f"{wanted} not in:\n{self.text}"
            )
            self.read(0.1)

    def press(self, keys):
        os.write(self.master, keys.encode())

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None
