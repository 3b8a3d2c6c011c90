"""Surface-wave surveys: how they load, and their usual stages."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisdeck.engine.core.stage import Kind
from seisdeck.engine.formats.detect import native_units, open_records
from seisdeck.engine.kinds.masw.loading.load import MaswLoad


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    open_records(files)
    return [{"use": "dispersion"}, {"use": "profile"}]


KIND = Kind("masw", "shear velocities and Vs30 from surface waves", MaswLoad, _usual_stages, native_units)
