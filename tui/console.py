"""Output of the commands: results to stdout, messages and progress to stderr."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from seisdeck.engine.core.jobs import Job
from seisdeck.engine.core.text import printable, to_ascii

_QUIET_SECONDS, _REDRAW_SECONDS, _BAR = 0.4, 0.1, 24


def has_unicode() -> bool:
    """Whether the locale and the terminal can show more than ASCII."""
    term = os.environ.get("TERM", "")
    if term in ("linux", "dumb", "ansi") or term.startswith(("vt1", "vt2")):
        return False
    # Python replaces a C locale with this one, though the terminal is no better for it.
    coerced = sys.flags.utf8_mode and os.environ.get("LC_CTYPE") == "C.UTF-8"
    names = ("LC_ALL", "LANG") if coerced else ("LC_ALL", "LC_CTYPE", "LANG")
    locale = next((os.environ[name] for name in names if os.environ.get(name)), "")
    return os.name == "nt" or "utf8" in locale.lower().replace("-", "")


def terminal_width() -> int:
    return max(60, shutil.get_terminal_size().columns) if sys.stdout.isatty() else 132


def show(text: str) -> None:
    """Print a result, spelling out what the terminal cannot show."""
    fits = (sys.stdout.encoding or "").lower().startswith("utf") and (
        has_unicode() or not sys.stdout.isatty()
    )
    print(text if fits or text.isascii() else "\n".join(map(to_ascii, text.split("\n"))), flush=True)


def say(message: str) -> None:
    print(
        to_ascii(message) if sys.stderr.isatty() and not has_unicode() else printable(message),
        file=sys.stderr,
    )


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the progress of the work done inside, if it takes long enough for anyone to wonder."""
    due, drawn = time.monotonic() + _QUIET_SECONDS, False

    def draw(label: str, done: int, total: int) -> None:
        nonlocal due, drawn
        if not sys.stderr.isatty():
            if not total:
                say(label)
        elif not total or time.monotonic() >= due:
            due, drawn = time.monotonic() + _REDRAW_SECONDS, True
            bar = f" [{'#' * (_BAR * done // total):{_BAR}}] {done}/{total}" if total else ""
            print(f"\r{label}{bar}\x1b[K", end="", file=sys.stderr, flush=True)

    job = Job(draw)
    try:
        with job.running():
            yield
    finally:
        job.cancel()
        if drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
