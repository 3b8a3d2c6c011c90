"""What a synthetic well was made from."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Table, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.borehole.forward_model import Earth


def truth_table(earth: Earth, depths: Array, offset: float, thetas: Array, units: Units) -> Table:
    rays = np.array(
        [
            [
                *earth.ray(earth.vp, depth, offset),
                earth.ray(earth.vs, depth, offset)[0],
            ]
            for depth in depths
        ]
    )
    columns = [
        Column("level", "level"),
        units.length("depth", "depth"),
        Column("phi", "phi", "deg", 1),
        Column("theta", "theta", "deg", 1),
        Column("p_time", "P time", "s", 4),
        Column("s_time", "fast S time", "s", 4),
    ]
    return Table(
        "True model",
        columns,
        rows_of(
            level=np.arange(1, len(depths) + 1),
            depth=depths,
            phi=rays[:, 1],
            theta=thetas,
            p_time=rays[:, 0],
            s_time=rays[:, 2],
        ),
    )
