"""The `alford` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import arrivals_of, well_of
from seisdeck.engine.kinds.vsp.stages.orientation import as_recorded, in_borehole_frame, source_thetas
from seisdeck.engine.kinds.vsp.views.splitting import alford_table, fast_direction_chart
from seisdeck.engine.methods.borehole.splitting import alford_of_unmatched_sources


class Alford(Stage):
    """Find the fast direction by rotating two orthogonal shear sources together (Alford, 1986).

    It needs a rotate stage before it. The first shear source is taken to push along H1 and the second
    along H2; their strengths and polarities are matched from the data.
    """

    name = "alford"
    rank = 92
    gives = ("alford",)

    window: Annotated[
        float | None, About("Its length about the shear arrivals; auto is 4 periods", "s", 0)
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        (records, recorded, _), well, units, arrivals = (
            as_recorded(data),
            well_of(data),
            context.units,
            arrivals_of(data),
        )
        waves = sorted(
            (arrivals.waves[name] for name in arrivals.shear[:2]),
            key=lambda wave: well.sources[wave.source].upper() in ("SH", "SHT"),
        )
        thetas = source_thetas(data, waves[0].source if waves else 0)
        if thetas is None or len({wave.source for wave in waves}) < 2:
            raise Lacking(
                "Alford rotation needs two shear sources and a rotate stage",
                "Remove this stage, or use splitting.",
            )
        length, found = self.window or 4 * waves[0].period, {}
        horizontals = in_borehole_frame(recorded[[wave.source for wave in waves]], thetas)[:, :, 1:]
        starts = np.fmin(*(wave.window_start(length) for wave in waves))
        for level in np.flatnonzero(np.isfinite(starts + thetas)).tolist():
            matrix = horizontals[:, level, :, slice(*records.cut(starts[level], length))].astype(float)
            if matrix.any(axis=(1, 2)).all():
                found[level] = alford_of_unmatched_sources(matrix, records.dt, waves[0].period)
        table, findings = (
            alford_table(found, well, units),
            checks.unclear_fast_directions(found, records.dt, well, units),
        )
        return Result(
            data,
            [fixed("table", table), fixed("fast", fast_direction_chart(table, "fast", well, units))],
            findings,
            {"alford": table},
        )
