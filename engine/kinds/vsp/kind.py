"""The VSP kind, and the stages that a new survey starts with."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.stage import Context, Dataset, Kind
from seisdeck.engine.formats.detect import all_hold_traces, native_units
from seisdeck.engine.kinds.vsp.loading.load import VspLoad
from seisdeck.engine.kinds.vsp.model import Well, has_repeats

# With no more levels than this, a median across them cannot separate the upgoing waves.
_FEW_LEVELS = 8


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    if not all_hold_traces(files):
        return [{"use": "velocity"}]
    raw = repeated = False
    whole = deep = True
    # A file that cannot be mapped yet still gets a survey, in which to say how.
    with suppress(SeisdeckError):
        data = VspLoad().run(Dataset(), Context(files=files)).data
        line, well = data.traces(), data.facts[Well]
        raw, repeated, whole = (
            well.raw,
            has_repeats(line.headers),
            bool(line.headers["component"].any()),
        )
        deep = len(well.depths) > _FEW_LEVELS and well.has_depths
    names = ["despike", "correlate"] * raw + ["stack"] * repeated + ["bandpass", "pick"] + ["rotate"] * whole
    names += ["velocity"] + ["reflectors"] * deep + ["splitting"] * whole
    return [{"use": name} | ({"enabled": False} if name == "bandpass" else {}) for name in names]


KIND = Kind("vsp", "three-component VSP and check shots", VspLoad, _usual_stages, native_units)
