"""The errors that users see. Each names the file, the place, the cause and the fix."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from seisdeck.engine.core.text import printable


class SeisdeckError(Exception):
    """Bad data or a bad survey. `str(error)` is the whole message for the user.

    `settings` follow the advice in `fix`, where that is definite. They become the finding's `fix`.
    """

    def __init__(
        self,
        cause: str,
        fix: str = "",
        *,
        file: Path | str = "",
        place: str = "",
        settings: tuple[str, ...] = (),
    ) -> None:
        super().__init__(cause)
        self.settings = settings
        self.cause, self.fix, self.file, self.place = cause, fix, str(file), place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return printable(f"{where}{': ' if where else ''}{self.cause}. {self.fix}".strip())

    def within(self, file: Path | str, place: str = "") -> "SeisdeckError":
        """Say where the error arose, unless it already names a file."""
        if not self.file:
            self.file = str(file)
            self.place = ", ".join(part for part in (place, self.place) if part)
        return self


class Cancelled(Exception):
    """The work was no longer wanted."""


def suggest(word: str, known: Iterable[str]) -> str:
    """Advice for an unknown word: its nearest spelling, or else every choice."""
    choices = list(known)
    nearest = get_close_matches(word, choices, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Use one of: {', '.join(choices)}." if choices else "Remove it."


def explain(error: Exception) -> str:
    """One line for any exception, so that users never meet a traceback."""
    if isinstance(error, SeisdeckError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Shorten the traces with a window stage, or process fewer files."
    if isinstance(error, OSError) and error.filename:
        return printable(f"{error.filename}: {error.strerror}. Check the path and its permissions.")
    return printable(
        f"Internal error ({type(error).__name__}: {error}). Your files are unchanged. "
        "Please report it, with the output of `seisdeck run` under SEISDECK_DEBUG=1."
    )
