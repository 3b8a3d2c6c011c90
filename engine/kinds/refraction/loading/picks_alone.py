"""A refraction survey of pick files, with no traces."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.geometry.stations import Geometry, Stations
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.stage import Context, Dataset, Result, require
from seisdeck.engine.formats.line_reader import file_names
from seisdeck.engine.formats.pick_files import PickList, read_picks
from seisdeck.engine.kinds.refraction.views.charts import time_distance
from seisdeck.engine.stages.geometry.fixed_spread import SpreadLoad
from seisdeck.engine.stages.geometry.views import geometry_panels
from seisdeck.engine.stages.picking.model import Picks


def picks_alone(load: SpreadLoad, context: Context) -> Result:
    read = [read_picks(path, context.units) for path in context.files]
    lists = dict(zip(file_names(context.files), (one for one, _ in read), strict=True))
    names = np.repeat(np.array(list(lists), object), [len(one.times) for one in lists.values()])
    geometry, remarks = load.with_ground(_on_one_line(list(lists.values())), names, context)
    picks = Picks.from_lists(lists, geometry)
    if load.triggers:
        require(
            len(load.triggers) == len(picks.shots),
            f"triggers needs {len(picks.shots)} values",
            "Give one for each shot, in order along the line.",
        )
        times = picks.times.copy()
        for rows, trigger in zip(picks.shots, load.triggers, strict=True):
            times[rows] += trigger
        picks = replace(picks, times=times)
    panels = [
        fixed("times", time_distance(picks, context.units), printed=False),
        *geometry_panels(geometry, picks.shots, picks.labels, context.units),
    ]
    return Result(
        Dataset().with_facts(picks), panels, [*(one for _, found in read for one in found), *remarks]
    )


def _on_one_line(lists: list[PickList]) -> Geometry:
    """Several files share one projection, so that their positions agree."""
    source, receiver = (
        Stations(
            *(np.concatenate([getattr(getattr(one.geometry, end), axis) for one in lists]) for axis in "xyz")
        )
        for end in ("source", "receiver")
    )
    return Geometry.between(source, receiver)
