"""Early views: something to look at while a slow stage is still at work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from seisdeck.engine.core.panels import Panel

_taker: ContextVar[Callable[[Panel], None]] = ContextVar("taker", default=lambda panel: None)


def offer_early(panel: Panel) -> None:
    """Offer a provisional form of one of the running stage's panels, with the same name and pages.

    If someone is waiting for it, their page is built at once, ahead of the rest of the stage's work.
    Otherwise this costs nothing. Its actions are never performed: edits wait for the final view.
    """
    _taker.get()(panel)


@contextmanager
def taking_early(take: Callable[[Panel], None]) -> Iterator[None]:
    """Give `take` the panels that are offered in this thread."""
    token = _taker.set(take)
    try:
        yield
    finally:
        _taker.reset(token)
