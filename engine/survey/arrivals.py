"""Telling when a record that is being written into a folder is complete."""

import glob
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from stat import S_IWUSR

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import Stamp, stamp
from seisdeck.engine.core.stage import Load
from seisdeck.engine.formats.detect import holds_traces, open_traces
from seisdeck.engine.survey.snapshot import Snapshot

# In seconds without a change. A file that looks whole is taken after the first. One with fewer traces than
# the last may have paused between two, and gets the second. One that looks cut is damaged after the third.
_QUIET, _SHORT, _PATIENCE = 0.4, 10.0, 60.0


@dataclass
class _Sighting:
    stamp: Stamp
    since: float
    taken: bool = False
    known: bool = False


class Arrivals:
    """Remembers the files of one folder or survey from look to look. `clock` gives seconds."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._seen: dict[Path, _Sighting] = {}
        self._usual_traces, self._has_looked = 0, False
        self.waiting: list[Path] = []

    def ready(self, paths: Sequence[Path]) -> list[Path]:
        """The files that are complete, or once were. The rest, and any being rewritten, are `waiting`."""
        with self._lock:
            now, seen, written = self._clock(), {}, cache(_being_written)
            for path in paths:
                state, earlier = stamp(path), self._seen.get(path)
                own = earlier if earlier and earlier.stamp == state else _Sighting(state, now)
                if not self._has_looked and state:
                    # What is there at the start need not be watched for a while, unless it looks cut.
                    own.since -= max(_SHORT, time.time() - state[1] / 1e9)
                own.taken = own.taken or self._is_complete(path, now - own.since, written)
                own.known, seen[path] = own.taken or bool(earlier and earlier.known), own
            self._seen, self._has_looked = seen, True
            self.waiting = [path for path, own in seen.items() if not own.taken]
            return [path for path, own in seen.items() if own.known]

    def files_of(self, survey: Snapshot) -> list[Path]:
        """A survey's data files, less any that a glob matches before they are complete."""
        listed, load = survey.data_files(), survey.definition.steps[0].stage
        ready = self.ready(listed)
        if not (isinstance(load, Load) and any(map(glob.has_magic, load.files))):
            return listed
        if not ready:
            raise SeisdeckError(
                "is still being written", "It is taken as soon as it is whole.", file=listed[0]
            )
        return ready

    def _is_complete(self, path: Path, quiet: float, written: Callable[[], set[Path]]) -> bool:
        if quiet >= _PATIENCE:
            return True
        if quiet < _QUIET or path.resolve() in written():
            return False
        try:
            if not holds_traces(path):
                # The first part of a SEG-Y file is text too.
                return quiet >= _SHORT
            file = open_traces(path)
        except (SeisdeckError, OSError):
            return False
        # Only SEG-2 says how many traces are to come.
        short = file.format != "SEG-2" and len(file) < self._usual_traces and quiet < _SHORT
        if file.unfinished or short or not len(file):
            return False
        self._usual_traces = len(file)
        return True


def _being_written() -> set[Path]:
    """The files that programs on this machine have open for writing. Only Linux can tell."""
    paths = set()
    with suppress(OSError):
        for process in (one for one in Path("/proc").iterdir() if one.name.isdigit()):
            with suppress(OSError):
                paths |= {
                    one.readlink() for one in (process / "fd").iterdir() if one.lstat().st_mode & S_IWUSR
                }
    return paths
