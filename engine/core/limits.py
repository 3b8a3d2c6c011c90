"""Sizes past which input is refused before anything is allocated for it."""

from dataclasses import dataclass
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError


@dataclass(frozen=True)
class Limit:
    """The most of something that seisdeck takes, and what to do past it."""

    most: int
    what: str
    fix: str

    def check(self, count: float, file: Path | str = "") -> None:
        """Raise if `count` is past the limit."""
        if not count <= self.most:
            cause = f"{count:,.0f} {self.what} is past the limit of {self.most:,}"
            raise SeisdeckError(cause, self.fix, file=file)


SAMPLES_PER_TRACE = Limit(
    2_000_000, "samples per trace", "Check the sample interval and delays, or cut the record shorter."
)
TRACES_PER_GATHER = Limit(50_000, "traces per gather", "Split the file, or set its record numbers.")
SAMPLES_PER_GATHER = Limit(250_000_000, "samples in memory at once", "Use fewer or shorter traces.")
SCAN_SIZE = Limit(20_000_000, "points in one scan", "Use a coarser step or a narrower range.")
TABLE_ROWS = Limit(1_000_000, "table rows", "Split the table.")
TEXT_BYTES = Limit(100_000_000, "bytes of text", "Check that this is the right file, or split it.")
