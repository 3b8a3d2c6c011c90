"""Long work: spread over the cores, with progress and cancelling."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from seisdeck.engine.core.errors import Cancelled

Item = TypeVar("Item")
Progress = Callable[[str, int, int], None]


class Job:
    """One request's work. `progress(label, done, total)` may be called from any thread.

    A total of 0 is a message with no measure of progress.
    """

    def __init__(self, progress: Progress = lambda label, done, total: None) -> None:
        self.progress = progress
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Make this the job that work in this thread reports to."""
        token = _job.set(self)
        try:
            yield
        finally:
            _job.reset(token)


_job: ContextVar[Job] = ContextVar("job", default=Job())  # noqa: B039
_in_pool: ContextVar[bool] = ContextVar("in_pool", default=False)


def checkpoint() -> None:
    """Stop here if the work is no longer wanted."""
    if _job.get().cancelled:
        raise Cancelled


def report_progress(label: str, done: int = 0, total: int = 0) -> None:
    """Tell the user how far the work is; with no `total`, just what the wait is for."""
    _job.get().progress(label, done, total)


def each(function: Callable[[int], Item], count: int, label: str) -> Iterator[Item]:
    """`function(0)` to `function(count - 1)` in order, computed a few ahead on all cores."""
    job = _job.get()
    workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if count < 2 or _in_pool.get():
        for number in range(count):
            checkpoint()
            yield function(number)
        return

    inherited = copy_context()

    def join_job() -> None:
        for variable, value in inherited.items():
            variable.set(value)
        _in_pool.set(True)

    pool = ThreadPoolExecutor(workers, initializer=join_job)
    ahead: deque[Future[Item]] = deque()
    try:
        for done in range(count):
            while len(ahead) < 2 * workers and done + len(ahead) < count:
                ahead.append(pool.submit(function, done + len(ahead)))
            checkpoint()
            yield ahead.popleft().result()
            job.progress(label, done + 1, count)
    finally:
        pool.shutdown(cancel_futures=True)
