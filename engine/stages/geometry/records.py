"""Which record each trace belongs to, and which traces are geophones at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Geometry, Stations
from seisdeck.engine.core.stage import require
from seisdeck.engine.core.text import counted, listed
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.line_reader import file_names, left_out
from seisdeck.engine.stages.traces.pilots import Pilots, find_pilots, pilot_line, without_pilots

# SEG-Y's trace identification codes for what is no geophone.
_AUXILIARY = {
    3: "dummy", 4: "time break", 5: "uphole", 6: "sweep", 7: "timing", 8: "water break",
    9: "gun signature", 10: "gun signature", 18: "vibrator", 19: "vibrator", 20: "vibrator", 21: "vibrator",
    22: "time-velocity",
}  # fmt: skip


@dataclass(frozen=True)
class Records:
    """`numbers` are the gathers' places among `count` records, from 0. An unreadable file counts as one."""

    line: Line
    numbers: Array
    count: int

    @classmethod
    def of(cls, line: Line, paths: Sequence[Path]) -> "Records":
        missing, numbers = left_out(paths, line) if len(paths) > 1 else [], np.arange(len(line))
        if missing:
            order = {name: at for at, name in enumerate(file_names(paths))}
            numbers += np.searchsorted(
                missing, [order[line.headers["file"][rows[0]]] for rows in line.groups]
            )
        return cls(line, numbers, len(line) + len(missing))

    def for_traces(self, values: Array) -> Array:
        """A value for each trace from one for each gather."""
        return np.repeat(values, [len(rows) for rows in self.line.groups])

    def listed(self, values: Sequence[float], key: str) -> Array:
        """A value for each trace from the user's list `key`, with or without the files that were left out."""
        if len(values) not in (self.count, len(self.line)):
            cause = f"{key} has {len(values)} values for {self.count} records"
            raise SeisdeckError(
                cause, f"Give one for each, in this order: {listed(list(self.line.labels), 8)}."
            )
        given = np.array(values, float)
        return self.for_traces(given[self.numbers] if len(values) == self.count else given)

    def spread(self, shots: Array, firsts: Array, spacing: float) -> Geometry:
        """Each record's traces evenly spaced, in order, from its first geophone. Both arrays go by trace."""
        require(spacing, "receiver_spacing cannot be 0", "Give the distance between geophones.")
        slots = _places_in_spread(self.line)
        return Geometry.between(Stations.on_line(shots), Stations.on_line(firsts + spacing * slots))


def _places_in_spread(line: Line) -> Array:
    """Each geophone's place in its record, from 0. A trace lost to damage keeps its place.

    A lost trace counts as a geophone unless a sound record of the same size shows that it was auxiliary.
    """
    places = [np.arange(len(rows)) for rows in line.groups]
    if "lost_before" not in line.headers:
        return np.concatenate(places)
    lost, numbers, sizes = (line.headers[key] for key in ("lost_before", "trace_number", "traces_recorded"))
    sound = {sizes[rows[0]]: numbers[rows] for rows in sorted(line.groups, key=len) if not lost[rows].any()}
    for own, rows in zip(places, line.groups, strict=True):
        if lost[rows].any():
            model = sound.get(sizes[rows[0]], numbers[:0])
            alike = np.isin(numbers[rows], model).all()
            own[:] = np.searchsorted(model, numbers[rows]) if alike else own + lost[rows]
    return np.concatenate(places)


def without_auxiliaries(line: Line) -> tuple[Line, Pilots | None, list[Finding]]:
    """The geophones alone, and any recorded sweeps, which are set aside for `correlate`."""
    codes = line.headers["trace_code"]
    auxiliary = np.isin(codes, list(_AUXILIARY))
    if not auxiliary.any():
        return line, None, []
    names = listed(list(dict.fromkeys(_AUXILIARY[code] for code in np.unique(codes[auxiliary]).tolist())))
    place = Place(line.headers["file"][auxiliary.argmax()])
    if auxiliary.all():
        message = f"Every trace is marked as auxiliary ({names}), so the marks are ignored"
        return line, None, [Finding("warning", message, "Check that these are records of geophones.", place)]
    sweeps = find_pilots(line.headers, None)
    pilots = pilot_line(line, sweeps)
    geophones = (without_pilots(line, sweeps) if pilots else line).keeping(~auxiliary[~sweeps])
    message = f"Left out as no geophones: {counted(int(auxiliary.sum()), 'auxiliary trace')} ({names})"
    finding = Finding(
        "info", message, "To keep them, set data.every_trace = true.", place, fix=("data.every_trace=true",)
    )
    return geophones, Pilots(pilots) if pilots else None, [finding]
