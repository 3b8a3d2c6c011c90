"""What the key bar says about a view's own keys."""

from collections.abc import Sequence

from seisdeck.engine.core.panels import Action
from seisdeck.tui.viewers.base import Viewer
from seisdeck.tui.viewers.traces import TraceViewer

Hint = tuple[str, str]
# The keys that judging a pick needs most, for a bar that has room for few.
_JUDGING = ("space", "s", ",", ".", "N", "y", "d")


def action_hints(actions: Sequence[Action], taken: Sequence[Hint] = ()) -> list[Hint]:
    """Each action's hint, or else as many words of its label as tell it from the keys before it."""
    labels, hints = {label for _, label in taken}, []
    for action in actions:
        words = action.label.split()
        choices = [action.hint, *(" ".join(words[: count + 1]) for count in range(len(words)))]
        label = next((one for one in choices if one and one not in labels), f"{action.label} ({action.key})")
        labels.add(label)
        hints.append((action.key, label))
    return hints


def view_hints(
    viewer: Viewer, actions: Sequence[Action], before: Sequence[Hint], after: Sequence[Hint]
) -> list[Hint]:
    """The whole bar, most needed first, with a view's keys between the screen's own."""
    own = action_hints(actions, [*before, *after])
    if not isinstance(viewer, TraceViewer):
        return [*before, *own, *after]
    aligning = [("_", "flatten")] * (viewer.section.track is not None)
    aligning += [("\\", "reduce")] * (viewer.section.distances is not None)
    velocity = [("( )", "velocity")] * (viewer.alignment == "reduced")
    if not viewer.loupe:
        return [*before, ("Z", "loupe"), *velocity, *own, *aligning, *after]
    own.sort(key=lambda hint: _JUDGING.index(hint[0]) if hint[0] in _JUDGING else len(_JUDGING))
    return [("Z", "back"), *own, ("+ -", "zoom"), *aligning, *velocity, *before, *after]
