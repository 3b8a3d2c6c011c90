"""A provisional view, shown while its stage is still at work."""

from dataclasses import dataclass

from seisdeck.tui.preview import Preview
from seisdeck.tui.viewers.base import ARROWS, Viewer

_LOOKING = {"left", "right", "up", "down", "home", "end", "pageup", "pagedown", *"HJKL+-<>z0gGiIm"}


@dataclass
class EarlyView:
    """Keys that only look about act on it at once, and stay in the queue for the final view.

    So the final view ends up as if there had been no early one, and nothing is edited on provisional values.
    `echoed` counts the keys at the head of the queue that have acted on it. It `is_leaving` once another
    page has been asked for.
    """

    preview: Preview
    viewer: Viewer
    echoed: int = 0
    is_leaving: bool = False

    def echo(self, key: str) -> bool:
        """Act on the next key in the queue, if it only looks about."""
        key, panel = ARROWS.get(key, key), self.preview.panel
        if key not in _LOOKING or (panel and any(action.key == key for action in panel.actions)):
            return False
        self.viewer.press(key)
        self.echoed += 1
        return True
