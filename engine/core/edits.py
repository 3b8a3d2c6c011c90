"""Edits: what the user changed by hand, keyed by file and channel rather than by row."""

from collections.abc import Iterable
from typing import NamedTuple


class Edit(NamedTuple):
    """One manual change. `item` tells apart edits of one action on one trace, or names a non-trace."""

    action: str
    file: str = ""
    channel: int | None = None
    item: str = ""
    time: float | None = None
    value: float | None = None

    @property
    def key(self) -> tuple[str, str, int | None, str]:
        return self.action, self.file, self.channel, self.item


Edits = tuple[Edit, ...]


def apply_edits(
    edits: Edits, put: Iterable[Edit] = (), remove: Iterable[Edit] = (), toggle: Iterable[Edit] = ()
) -> Edits:
    """The edits after a change. An edit replaces any earlier one with its key."""
    by_key = {edit.key: edit for edit in edits}
    for edit in remove:
        by_key.pop(edit.key, None)
    for edit in toggle:
        if by_key.pop(edit.key, None) is None:
            by_key[edit.key] = edit
    by_key.update((edit.key, edit) for edit in put)
    return tuple(by_key.values())
