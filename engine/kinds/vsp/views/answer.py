"""The first page of a well's report: its many levels summed up as the layers of the blocked model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.tables import Column, Row, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Curves
from seisdeck.engine.kinds.vsp.views.velocity_charts import against_depth, staircases


def well_answer(made: Mapping[str, Table], curves: Curves, units: Units) -> Answer:
    """`made` holds the tables of the `velocity` stage."""
    layers: list[Row] = []
    misfits = []
    for wave, curve in curves.items():
        own = made["blocked"].where("wave", wave).rows
        if not own:
            continue
        tops, bases, velocities = (np.array([row[key] for row in own]) for key in ("top", "base", "velocity"))
        delays = (bases - tops) / velocities
        # Picks that ran backward were left out of the model, but they count against it.
        misses = curve.vertical - np.interp(curve.depths, [0, *bases], [0, *np.cumsum(delays)])
        picked = np.isfinite(misses)
        misfit, stated = np.sqrt(np.mean(misses[picked] ** 2)), np.median(curve.errors[picked])
        # A layer's time is the difference of two picks; that of the top layer is one pick.
        errors = velocities * np.fmax(stated, misfit) * np.sqrt(1 + (tops > 0)) / delays
        layers += [{**row, "error": error} for row, error in zip(own, errors, strict=True)]
        misfits.append(f"{wave} {1000 * misfit:.2f} ms ({picked.sum()} levels)")
    note = "Errors are one standard deviation, from the pick error or the misfit, whichever is greater."
    edges = [units.length("top", "top"), units.length("base", "base")]
    blocked = _by_wave("Layer velocities of the blocked model", layers, edges, units)
    average = _by_wave(made["average"].title, made["average"].rows, [units.length("depth", "depth")], units)
    plot = against_depth(
        made["interval"], "velocity", f"velocity ({units.speed})", units, staircases(made["blocked"])
    )
    fit = [f"RMS misfit of the layers to the vertical times: {', '.join(misfits)}."] if misfits else []
    vs30 = [
        f"Vs30 from {row['wave']} is {row['velocity']:.0f} +/- {row['error']:.0f} {units.speed}."
        for row in made["vs30"].rows
    ]
    return Answer([replace(blocked, notes=[note, *vs30]), average], plot, fit)


def _by_wave(title: str, rows: Sequence[Row], keys: Sequence[Column], units: Units) -> Table:
    """The waves side by side, each with its velocity and error."""
    joined: dict[tuple[float, ...], dict[str, float]] = {}
    for row in rows:
        place = {key.name: row[key.name] for key in keys}
        cells = {f"{row['wave']} {name}": row[name] for name in ("velocity", "error")}
        joined.setdefault(tuple(place.values()), place).update(cells)
    columns = [
        units.velocity(f"{wave} {name}", heading, group=wave)
        for wave in dict.fromkeys(row["wave"] for row in rows)
        for name, heading in (("velocity", "value"), ("error", "error"))
    ]
    return Table(title, [*keys, *columns], [joined[place] for place in sorted(joined)], keys=len(keys))
