"""The `alford` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.tables import Column, Table, milliseconds
from seisdeck.engine.kinds.vsp.model import arrivals_of, well_of
from seisdeck.engine.kinds.vsp.stages.orientation import as_recorded, in_borehole_frame
from seisdeck.engine.kinds.vsp.views.times import fast_direction_chart
from seisdeck.engine.methods.borehole.splitting import alford_rotation

_POOR_SHARE = 0.15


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
        (records, recorded, thetas), well, units, arrivals = (
            as_recorded(data),
            well_of(data),
            context.units,
            arrivals_of(data),
        )
        waves = sorted(
            (arrivals.waves[name] for name in arrivals.shear[:2]),
            key=lambda wave: well.sources[wave.source].upper() in ("SH", "SHT"),
        )
        if thetas is None or len({wave.source for wave in waves}) < 2:
            raise Lacking(
                "Alford rotation needs two shear sources and a rotate stage",
                "Remove this stage, or use splitting.",
            )
        length, rows, findings = self.window or 4 * waves[0].period, [], []
        horizontals = in_borehole_frame(recorded[[wave.source for wave in waves]], thetas)[:, :, 1:]
        starts = np.fmin(*(wave.window_start(length) for wave in waves))
        for level in np.flatnonzero(np.isfinite(starts + thetas)).tolist():
            matrix = horizontals[:, level, :, slice(*records.cut(starts[level], length))].astype(float)
            sizes = np.linalg.norm(matrix, axis=(1, 2), keepdims=True)
            if not sizes.all():
                continue
            # The right polarity is the one that leaves the matrix nearest to diagonal.
            trials = [
                alford_rotation(
                    matrix / sizes * np.array([1, sign])[:, None, None], records.dt, waves[0].period
                )
                for sign in (1, -1)
            ]
            fast, delay, left = min(trials, key=lambda trial: trial[2])
            rows.append(
                {
                    "level": level + 1,
                    "depth": well.depths[level],
                    "fast": fast,
                    "delay": delay,
                    "residual": left,
                }
            )
            if left > _POOR_SHARE or delay < records.dt / 2:
                place = well.place(level, units)
                findings.append(
                    Finding(
                        "warning",
                        f"{place} has no clear fast direction".capitalize(),
                        "",
                        place,
                        "levels have no clear fast direction",
                    )
                )
        columns = [
            Column("level", "level"),
            units.length("depth", "depth"),
            Column("fast", "fast, from H1", "deg", 1),
            milliseconds("delay", "delay", 2),
            Column("residual", "energy off diagonal", digits=3),
        ]
        table = Table("Alford rotation", columns, rows, keys=2)
        return Result(
            data,
            [fixed("table", table), fixed("fast", fast_direction_chart(table, "fast", well, units))],
            findings,
            {"alford": table},
        )
