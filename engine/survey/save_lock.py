"""Keeping a second seisdeck from saving between our check of a file and our write of it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError

# A save takes milliseconds, so a lock held for this long belongs to a program that has stalled.
_PATIENCE_SECONDS = 5.0


@contextmanager
def save_lock(survey: Path) -> Iterator[None]:
    """Hold the lock of the survey's project, where its disk has locks. Raises if it stays taken."""
    from filelock import FileLock, Timeout

    folder = survey.parent / ".seisdeck"
    with ExitStack() as held:
        try:
            folder.mkdir(exist_ok=True)
            # Everyone who shares the project must be able to take it.
            held.enter_context(FileLock(folder / "save.lock", _PATIENCE_SECONDS, mode=0o666))
        except Timeout:
            fix = "Close that one, and make your change again."
            raise SeisdeckError("is being saved by another seisdeck", fix, file=survey) from None
        except (OSError, NotImplementedError):
            pass  # A disk without locks is still saved to, and a read-only one says so at the write.
        yield
