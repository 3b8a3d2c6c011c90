"""What the screens ask of any view."""

from seisdeck.engine.render.grid import Grid

ARROWS = {"h": "left", "j": "down", "k": "up", "l": "right", "=": "+"}


class Viewer:
    """A view with a cursor: `index` is its trace, point or row, and `value` a section's time."""

    index = 0
    value = 0.0

    def paint(self, grid: Grid) -> None:
        raise NotImplementedError

    def press(self, key: str) -> None:
        """Move or zoom; hjkl arrive as the arrow keys."""

    def go_to(self, index: int, value: float | None = None) -> None:
        """Put the cursor there, and bring it into sight."""

    def follow(self, earlier: "Viewer", same_place: bool) -> None:
        """Take over the cursor and zoom of the viewer that this one replaces, where they apply."""

    @property
    def readout(self) -> str:
        return ""
