"""Station delays from a table of role, x and delay."""

from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.table_reader import Sheet, read_table
from seisdeck.engine.stages.statics.model import ROLES, LineStations

_ROLE, _X, _DELAY = ("role", "type"), ("x", "position"), ("delay",)
_WORDS = {"source": ("source", "shot", "s", "src"), "receiver": ("receiver", "geophone", "r", "g", "rec")}
# As a share of the geophone spacing: how near a row must be to a station to be its own.
_NEAR = 0.3


def read_statics(
    path: Path, stations: LineStations, units: Units, duration: float
) -> tuple[Array, Array, list[Finding]]:
    """Each station's delay in seconds, whether the table lists it, and findings. The rest are interpolated.

    `duration` is the records' length in seconds. Rows at one position go to its repeated shots in turn.
    """
    sheet = read_table(path, (*_ROLE, *_X, *_DELAY))
    x, column = sheet.lengths(sheet.require(*_X), units), sheet.require(*_DELAY)
    values, is_source = sheet.seconds(column, blanks=False), _sources(sheet)
    for row in where(np.abs(values) > duration / 2):
        fix = f"If these are milliseconds, head the column '{sheet.names[column]} (ms)'."
        raise sheet.fault(row, column, f"a delay of {values[row]:g} s is most of the record", fix)
    delays, listed = np.zeros(len(stations.x)), np.zeros(len(stations.x), bool)
    for role, sources in zip(ROLES, (True, False), strict=True):
        rows, own = np.flatnonzero(is_source == sources), np.flatnonzero(stations.is_source == sources)
        rows, near = rows[np.argsort(x[rows], kind="stable")], _NEAR * stations.spacing
        first, after = (np.searchsorted(x[rows], stations.x[own] + side * near) for side in (-1, 1))
        listed[own] = after > first
        if not listed[own].any():
            cause = f"it lists none of the {role}s, which lie from {stations.x[own[0]]:g} to "
            fix = f"Give rows of role '{role}', with x as the position along the line."
            raise SeisdeckError(f"{cause}{stations.x[own[-1]]:g} {units.name}", fix, file=path)
        repeat = np.arange(len(own)) - np.searchsorted(stations.x[own], stations.x[own] - near)
        taken = values[rows[np.minimum(first + repeat, after - 1)]]
        delays[own] = np.where(listed[own], taken, np.interp(stations.x[own], x[rows], values[rows]))
        for at in where(after - first > np.bincount(first, minlength=len(rows) + 1)[first]):
            if np.ptp(values[rows[first[at] : after[at]]]) > 0:
                cause = f"the {stations.name(own[at])} is listed again, with another delay"
                raise sheet.fault(rows[after[at] - 1], column, cause, "Remove one of its rows.")
    missing = [
        Finding(
            "warning",
            f"{path.name} has no delay for the {stations.name(station)}",
            "It is interpolated from its neighbours.",
            Place(label=stations.name(station), panel="statics", index=station),
            f"stations have no delay in {path.name}",
        )
        for station in where(~listed)
    ]
    return delays, listed, [*sheet.findings, *missing]


def _sources(sheet: Sheet) -> Array:
    column = sheet.require(*_ROLE)
    words = [text.strip().lower() for text in sheet.texts(column)]
    for row, word in enumerate(words):
        if not any(word in known for known in _WORDS.values()):
            raise sheet.fault(row, column, f"'{word}' is no role", "Write source or receiver.")
    return np.isin(words, _WORDS["source"])
