"""A well's logs from a LAS file, brought to the vertical depths of its levels."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import METRES_PER, Units
from seisdeck.engine.formats.las import LogFile, read_las
from seisdeck.engine.kinds.vsp.loading.log_curves import find_curves, unit_key
from seisdeck.engine.kinds.vsp.loading.table_columns import depths_are
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.model.logs import Logs

_METRES = {**METRES_PER, "f": METRES_PER["ft"], ".1in": 0.00254, "0.1in": 0.00254}
# The header items that give the height of the log's zero, the surest first.
_HEIGHTS = ("EREF", "ELZ", "EKB", "EDF", "KB", "DF", "APD")


def read_logs(path: Path, named: Mapping[str, str], well: Well, units: Units) -> tuple[Logs, list[Finding]]:
    log = read_las(path)
    curves, findings = find_curves(log, named, path)
    scale, unsure = _depth_scale(log, path, units)
    stated = log.curves[0].values * scale
    stated *= -1 if np.nanmedian(stated) < 0 else 1
    rows = np.unique(stated, return_index=True, equal_nan=True)[1][
        : len(np.unique(stated[np.isfinite(stated)]))
    ]
    kind = depths_are(log.curves[0].mnemonic) or "measured"
    height, tying = (0.0, []) if kind == "below datum" else _untied_height(log, well, scale, path, units)
    measured = stated[rows] - height
    if kind == "measured":
        depths = well.vertical_at(measured)
    else:
        depths = measured - (kind == "vertical") * _zero_height(well)
        measured = well.measured_at(depths)
    # Where the hole runs level or climbs, it logs depths that it has passed already.
    deeper = np.append(True, depths[1:] > np.maximum.accumulate(depths)[:-1])
    p, s, density = (curves[name][rows][deeper] for name in ("P", "S", "density"))
    name = log.items.get("WELL", ("",))[0]
    logs = Logs(name, depths[deeper], measured[deeper] + height, p / units.metre, s / units.metre, density)
    return logs, [*log.findings, *findings, *unsure, *tying]


def _depth_scale(log: LogFile, path: Path, units: Units) -> tuple[float, list[Finding]]:
    index = log.curves[0]
    unit = unit_key(index.unit or log.items.get("STRT", ("", ""))[1])
    if unit in _METRES:
        return _METRES[unit] * units.metre, []
    if unit:
        cause = f"the first curve, {index.mnemonic}, is in '{index.unit}', which is no unit of depth"
        raise SeisdeckError(cause, "Export the log against depth, in M or FT.", file=path)
    message = f"{path.name}: the depths have no unit, and are taken to be in {units.name}"
    return 1.0, [Finding("warning", message, "Write the unit in the ~Curve section.", Place(path.name))]


def _zero_height(well: Well) -> float:
    """Of zero measured depth above the datum: as it is set, or as the first level shows it."""
    return well.reference_height or -float(well.vertical_at(np.zeros(1))[0])


def _untied_height(
    log: LogFile, well: Well, scale: float, path: Path, units: Units
) -> tuple[float, list[Finding]]:
    """The height of the log's zero above the datum, where nothing in the survey ties the two."""
    if well.tied:
        return 0.0, []
    for mnemonic in _HEIGHTS:
        value, unit = log.items.get(mnemonic, ("", ""))
        if re.fullmatch(r"\d+\.?\d*", value) and float(value):
            height = float(value) * (
                _METRES[unit_key(unit)] * units.metre if unit_key(unit) in _METRES else scale
            )
            message = f"By {mnemonic} in {path.name}, its zero is {height:.5g} {units.name} above the datum"
            advice = "That holds if the datum is sea level. Set data.reference_height to confirm."
            return height, [Finding("warning", message, advice, fix=(f"data.reference_height={height:.6g}",))]
    message = "The levels' depths are below the datum, and the height of the log's zero is unknown"
    return 0.0, [Finding("warning", message, "It is taken as 0. Set data.reference_height.")]
