"""Findings: quality-control remarks with a level, a place and advice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from seisdeck.engine.core.text import listed, printable, ranges

Level = Literal["info", "warning", "error"]
SEVERITY: dict[Level, int] = {"error": 0, "warning": 1, "info": 2}


@dataclass(frozen=True)
class Place:
    """Where a finding is.

    The workbench goes to the trace named by `file` and `channel`, or else to item `index` on the
    page labelled `page`, in the panel named `panel`. `label` names the place among others.
    """

    file: str = ""
    channel: int | None = None
    depth: float | None = None
    reflection: int | None = None
    label: str = ""
    panel: str = ""
    page: str = ""
    index: int | None = None

    def __str__(self) -> str:
        if self.label:
            return self.label
        return f"{self.file} channel {self.channel}" if self.channel is not None else self.file


@dataclass(frozen=True)
class Finding:
    """A remark on the data. Findings that share a `plural` are merged into one that counts them.

    `plural` follows the count: "traces are dead". `fix` holds the settings that follow the advice, as for
    `--set`: `("layers.count=3",)`. Naming a stage that the survey lacks adds it, so
    `("tomography.enabled=true",)` adds or enables that stage. The workbench applies them with one key.
    `ahead_of` names an earlier stage, if the fix is to move this one before it. A merged finding keeps
    those that it counts as `members`.
    """

    level: Level
    message: str
    advice: str = ""
    place: Place = Place()
    plural: str = ""
    stage: str = ""
    fix: tuple[str, ...] = ()
    ahead_of: str = ""
    members: tuple["Finding", ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return printable(f"{self.message}. {self.advice}".strip())

    def record(self) -> dict[str, Any]:
        """The finding as `run --json` prints it."""
        place = {name: getattr(self.place, name) for name in ("file", "channel", "depth", "reflection")}
        known = {name: value for name, value in place.items() if value not in (None, "")}
        return {"level": self.level, "stage": self.stage, "message": str(self), "place": known}


def merge(findings: Iterable[Finding]) -> list[Finding]:
    """Findings without repeats, the gravest first, and those of one kind counted as one."""
    kinds: dict[object, list[Finding]] = {}
    for finding in dict.fromkeys(findings):
        kinds.setdefault(finding.plural or finding, []).append(finding)
    merged = [kind[0] if len(kind) == 1 else _counted(kind) for kind in kinds.values()]
    return sorted(merged, key=lambda finding: SEVERITY[finding.level])


def _counted(members: Sequence[Finding]) -> Finding:
    """One finding for several. It offers a fix only if they all ask for the same."""
    first = members[0]
    message = f"{len(members)} {first.plural}: {_places(members)}"
    agreed = all(one.fix == first.fix for one in members)
    return replace(first, message=message, fix=first.fix if agreed else (), members=tuple(members))


def _places(findings: Sequence[Finding]) -> str:
    places = [finding.place for finding in findings]
    if any(place.label or place.channel is None for place in places):
        return listed([str(place) for place in places], 8, "; ")
    channels: dict[str, list[int]] = {}
    for place in places:
        channels.setdefault(place.file, []).append(place.channel or 0)
    return listed([f"{file} channel {ranges(numbers)}" for file, numbers in channels.items()], 5, "; ")
