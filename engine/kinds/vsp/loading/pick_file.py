"""Picks for a VSP's records, from a table of level, time and optionally wave."""

from pathlib import Path

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.time_columns import ONE_WAY, TWO_WAY, require_times, unpicked, way_factor

_TIME = ("time", "pick")


def read_picks(path: Path) -> tuple[list[tuple[str, int, float]], list[Finding]]:
    """Each pick's wave, its level counted from 0, and its one-way seconds. NaN is no pick."""
    sheet = read_table(path, ("level", "wave", *_TIME, *TWO_WAY, *ONE_WAY))
    wave, column = sheet.find("wave"), require_times(sheet, _TIME, two_way=False)
    names = ["P"] * len(sheet) if wave is None else sheet.texts(wave)
    names = [name.upper() if name in ("p", "s") else name for name in names]
    levels = sheet.whole_numbers(sheet.require("level")) - 1
    times = sheet.seconds(column)
    factor, halved = way_factor(sheet, column, two_way=False)
    picks = zip(names, levels.tolist(), np.where(times > 0, factor * times, np.nan).tolist(), strict=True)
    return list(picks), [*sheet.findings, *halved, *unpicked(sheet, column, times)]
