"""Stacking velocities from a table."""

from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.formats.table_reader import read_table


def read_velocities(path: Path) -> tuple[Array, Array, Array, list[Finding]]:
    """Each row's CDP (0 if the table has none), its time in seconds and its velocity."""
    sheet = read_table(path, ("cdp", "t0", "time", "velocity"))
    cdp = sheet.find("cdp", "cmp")
    cdps = np.zeros(len(sheet), int) if cdp is None else sheet.whole_numbers(cdp)
    return (
        cdps,
        sheet.seconds(sheet.require("t0", "time"), blanks=False),
        sheet.numbers(sheet.require("velocity", "vrms", "v")),
        list(sheet.findings),
    )
