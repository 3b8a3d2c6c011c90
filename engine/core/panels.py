"""Panels: how a stage offers views, and the keys that act on them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.views import View


@dataclass(frozen=True)
class Cursor:
    """The page on screen, the trace, point or row under the cursor, and a section's vertical value."""

    page: int = 0
    index: int = 0
    value: float = 0.0


@dataclass(frozen=True)
class Stop:
    """A place that is worth a look. Its `name` stays the same while the survey is edited."""

    name: str
    cursor: Cursor
    reason: str


@dataclass(frozen=True)
class Change:
    """What a key does: edits to store, parameters of its stage to set, and where the cursor goes.

    An edit in `toggle` is stored if it is absent, and removed if it is there. A change with a `tour`
    stores nothing: the cursor goes to the first of its stops that has not been visited. Nor does one
    with a `panel`: the cursor goes to its page and trace in that panel of the same stage.
    """

    message: str
    put: Sequence[Edit] = ()
    remove: Sequence[Edit] = ()
    toggle: Sequence[Edit] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    cursor: Cursor | None = None
    tour: Sequence[Stop] = ()
    panel: str = ""


@dataclass(frozen=True)
class Action:
    """A key on a panel. `key` is one character, or `enter`, `space`, `left` or `right`.

    The key bar shows its `hint`, or else the start of its label.
    """

    key: str
    label: str
    perform: Callable[[Cursor], Change]
    hint: str = ""


@dataclass(frozen=True)
class Panel:
    """A view for each page (gather, level or probe), built only when it is looked at.

    `printed` says which pages go in the report.
    """

    name: str
    build: Callable[[int], View]
    pages: Sequence[str] = ("",)
    printed: Literal["none", "first", "all"] = "none"
    actions: Sequence[Action] = ()


def fixed(name: str, view: View, printed: bool = True, actions: Sequence[Action] = ()) -> Panel:
    """A panel of one view that is already made."""
    return Panel(name, lambda _: view, printed="all" if printed else "none", actions=actions)
