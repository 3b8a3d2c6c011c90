"""Refraction surveys: how they load, and their usual stages."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.stage import Context, Dataset, Kind, Result
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.detect import all_hold_traces, native_units
from seisdeck.engine.formats.line_reader import read_line
from seisdeck.engine.formats.pick_files import read_picks
from seisdeck.engine.kinds.refraction.loading.picks_alone import picks_alone
from seisdeck.engine.kinds.refraction.model import FEWEST_SHOTS_FOR_TOMOGRAPHY
from seisdeck.engine.stages.geometry.fixed_spread import SpreadLoad


class RefractionLoad(SpreadLoad):
    """Read shot records and place them along the line; or read picks alone (.sgt, .vs or a table).

    Positions come from `geometry`, or else from `receiver_spacing`, or else from the headers.
    Headers that are zero, station numbers or degrees are refused. Lists have one value for each
    record, in the order of `files`.
    """

    def run(self, data: Dataset, context: Context) -> Result:
        if all_hold_traces(context.files):
            return self.place_shots(context).result(context)
        return picks_alone(self, context)


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    filtering = [{"use": "bandpass", "phase": "minimum", "enabled": False}] * all_hold_traces(files)
    imaging = [{"use": "tomography"}] * (_shot_count(files) >= FEWEST_SHOTS_FOR_TOMOGRAPHY)
    return [*filtering, {"use": "pick"}, {"use": "beam"}, {"use": "layers"}, *imaging]


def _shot_count(files: Sequence[Path]) -> int:
    """0 if the files cannot be read; running the survey will say why."""
    try:
        if all_hold_traces(files):
            return (
                len(files) if len(files) >= FEWEST_SHOTS_FOR_TOMOGRAPHY else len(read_line(files, Units())[0])
            )
        return len({x for path in files for x in read_picks(path, Units())[0].geometry.source_x.tolist()})
    except SeisdeckError:
        return 0


KIND = Kind(
    "refraction",
    "first breaks, layered models and tomography",
    RefractionLoad,
    _usual_stages,
    native_units,
)
