"""Work done off the interface's thread. New work in a slot cancels what was there."""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from typing import Any, TypeVar

from seisdeck.engine.core.errors import Cancelled, explain
from seisdeck.engine.core.jobs import Job

Value = TypeVar("Value")
WRITING = "writing"
_QUIET_SECONDS = 0.3


class Work:
    """Callbacks run on the interface's thread, and never for work that was cancelled.

    The threads are daemons, unlike Textual's workers, so quitting never waits for a stale preview.
    """

    def __init__(self, on_progress: Callable[[str], None]) -> None:
        self._on_progress = on_progress
        self._running: dict[str, tuple[Job, threading.Thread]] = {}

    def is_busy(self, slot: str = "") -> bool:
        return any(name.startswith(slot) for name in self._running)

    @property
    def is_writing(self) -> bool:
        return any(
            slot.startswith(WRITING) and thread.is_alive() for slot, (_, thread) in self._running.items()
        )

    def start(
        self,
        slot: str,
        task: Callable[[], Value],
        done: Callable[[Value], None],
        failed: Callable[[str], None],
        delay: float = 0.0,
    ) -> None:
        """Run `task` after `delay` seconds; then give its value to `done`, or its message to `failed`."""
        self.cancel(slot)
        loop, due = asyncio.get_running_loop(), time.monotonic() + delay + _QUIET_SECONDS

        latest, is_waiting = "", False
        context = copy_context()  # Textual finds the running app through it

        def post(callback: Callable[[Any], None], value: Any) -> None:
            with suppress(RuntimeError):  # the interface has closed
                loop.call_soon_threadsafe(lambda: None if job.cancelled else callback(value), context=context)

        def progress(label: str, count: int, total: int) -> None:
            nonlocal latest, is_waiting
            latest = f"{label} {100 * count // total}% ({count}/{total})" if total else label
            if not total:
                post(self._on_progress, latest)
            elif not is_waiting:
                # Held back, not dropped: it may be the last word before a long silence.
                is_waiting = True
                post(say_later, max(0.0, due - time.monotonic()))

        def say_later(seconds: float) -> None:
            loop.call_later(seconds, say_latest)

        def say_latest() -> None:
            nonlocal due, is_waiting
            due, is_waiting = time.monotonic() + _QUIET_SECONDS, False
            if self._running.get(slot) == (job, thread):
                self._on_progress(latest)

        def end(callback: Callable[[Any], None], value: Any) -> None:
            del self._running[slot]
            self._on_progress("")
            callback(value)

        def run() -> None:
            time.sleep(delay)
            try:
                with job.running():
                    if not job.cancelled:
                        post(partial(end, done), task())
            except Cancelled:
                pass
            except Exception as error:
                post(partial(end, failed), explain(error))

        job, thread = Job(progress), threading.Thread(target=run, daemon=True)
        self._running[slot] = job, thread
        thread.start()

    def relay(self, slot: str, callback: Callable[[Value], None]) -> Callable[[Value], None]:
        """A way for the next work started in `slot` to hand over a value before it ends."""
        loop, context = asyncio.get_running_loop(), copy_context()

        def deliver(sender: threading.Thread, value: Value) -> None:
            if slot in self._running and self._running[slot][1] is sender:
                callback(value)

        def send(value: Value) -> None:
            with suppress(RuntimeError):  # the interface has closed
                loop.call_soon_threadsafe(deliver, threading.current_thread(), value, context=context)

        return send

    def cancel(self, slot: str) -> None:
        """Cancel the work in every slot whose name starts so."""
        for name in [name for name in self._running if name.startswith(slot)]:
            self._running.pop(name)[0].cancel()
            self._on_progress("")

    def finish_writing(self, seconds: float | None = None) -> None:
        """Wait for the files being written. What takes longer is cancelled, and leaves no file."""
        for job, thread in [pair for slot, pair in self._running.items() if slot.startswith(WRITING)]:
            try:
                thread.join(seconds)
            finally:
                job.cancel()
                thread.join(1.0)
