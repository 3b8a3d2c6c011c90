"""The VSP kind, and the stages that a new survey starts with."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomli
from msgspec.structs import replace

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.stage import Context, Dataset, Kind, Load
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.detect import all_hold_traces, native_units
from seisdeck.engine.kinds.vsp.loading.load import VspLoad
from seisdeck.engine.kinds.vsp.model import has_repeats, well_of

# With no more levels than this, a median across them cannot separate the upgoing waves.
_FEW_LEVELS = 8
# Beyond this share of the depth, the offset makes the bending of rays matter.
_BENDING_OFFSET = 0.5


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    """The stages for data that cannot be loaded yet, which still get a survey in which to say how."""
    if not all_hold_traces(files):
        return [{"use": "velocity"}]
    later = ("pick", "rotate", "velocity", "reflectors", "splitting")
    return [{"use": "bandpass", "enabled": False}, *({"use": name} for name in later)]


def _suited_stages(data: Dataset, units: Units, named: Collection[str]) -> list[dict[str, Any]]:
    well, names = well_of(data), ["velocity"]
    hammered = data.line is not None and "side" in data.line.headers
    if data.line is not None:
        whole = bool(data.line.headers["component"].any())
        deep = len(well.depths) > _FEW_LEVELS and well.has_depths and not hammered
        names = ["despike", "correlate"] * well.raw + ["stack"] * has_repeats(data.line.headers)
        names += ["bandpass", "pick"] + ["rotate"] * whole
        names += ["velocity"] + ["reflectors"] * deep + ["splitting"] * (whole and not hammered)
    settings: dict[str, dict[str, Any]] = {"bandpass": {"enabled": False}}
    # The top levels of a downhole survey count for as much as its median one.
    depth = well.depths.min() if hammered else np.median(well.depths)
    if np.median(well.offsets()) > _BENDING_OFFSET * max(depth - well.source_depth, 0):
        settings["velocity"] = {"method": "ray"}
    return [{"use": name} | settings.get(name, {}) for name in names]


def _proposed_data(load: Load, context: Context) -> dict[str, Any]:
    assert isinstance(load, VspLoad)
    if (
        load.blows
        or load.blow_log
        or load.sources
        or load.pilot_channel
        or not all_hold_traces(context.files)
    ):
        return {}
    # Loading says whether the records are blows that it cannot tell apart, and what would put that right.
    try:
        findings = replace(load, depths=()).run(Dataset(), context).findings
    except SeisdeckError:
        return {}
    fixes = next(
        (
            one.fix
            for one in findings
            if any(
                fix.startswith(("data.blows=", "data.reference_channel=", "data.channels="))
                for fix in one.fix
            )
        ),
        (),
    )
    return tomli.loads("\n".join(fixes)).get("data", {})


KIND = Kind(
    "vsp",
    "three-component VSP and check shots",
    VspLoad,
    _usual_stages,
    native_units,
    _suited_stages,
    _proposed_data,
)
