"""Where the user was in each survey. Losing this loses no work, so nothing here ever raises."""

from contextlib import suppress
from pathlib import Path

import msgspec

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import write_whole


class Bookmark(msgspec.Struct):
    """A step, its panel and page, the cursor, and a section's visible traces and vertical range.

    `open` stays true if the workbench was cut off while it showed this survey.
    """

    step: int = 0
    panel: str = ""
    page: int = 0
    index: int = 0
    value: float | None = None
    window: tuple[int, int, float, float] | None = None
    open: bool = False


def read_bookmark(survey: Path) -> Bookmark:
    try:
        return msgspec.json.decode(_path(survey).read_bytes(), type=Bookmark)
    except (OSError, msgspec.MsgspecError):
        return Bookmark()


def write_bookmark(survey: Path, bookmark: Bookmark) -> None:
    if survey.exists() and bookmark != read_bookmark(survey):
        with suppress(SeisdeckError):
            write_whole(_path(survey), msgspec.json.encode(bookmark), durable=False)


def _path(survey: Path) -> Path:
    return survey.parent / ".seisdeck" / f"{survey.stem}.json"
