"""Following the folder that a recorder writes to."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from seisdeck.engine.core.files import stamp
from seisdeck.engine.survey.arrivals import Arrivals

# In milliseconds. A network share may send no events, so the folder is also looked at this often.
_LOOK_EVERY = 400


def complete_files(targets: Sequence[Path], listing: Callable[[], Sequence[Path]]) -> Iterator[list[Path]]:
    """The complete files among those that `listing` gives: now, and whenever they change, without end."""
    from watchfiles import watch

    arrivals, last = Arrivals(), None
    folders = {target if target.is_dir() else target.parent for target in targets}
    events = watch(*folders, debounce=100, rust_timeout=_LOOK_EVERY, yield_on_timeout=True, recursive=False)
    while True:
        paths = arrivals.ready(listing())
        state = [(path, stamp(path)) for path in paths]
        if state != last and not set(paths) & set(arrivals.waiting):
            last = state
            yield paths
        next(events)
