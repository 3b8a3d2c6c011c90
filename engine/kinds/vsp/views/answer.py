"""The first page of a well's report: its many levels summed up as the layers of the blocked model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.tables import Column, Row, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart
from seisdeck.engine.kinds.vsp.model import Curves
from seisdeck.engine.kinds.vsp.views.velocity_charts import against_depth, staircases

_MOST_BARS = 80  # more error bars than this run together on a third of a page
_CHANCE = 3.0  # standard deviations


def well_answer(made: Mapping[str, Table], curves: Curves, units: Units, doubt: str) -> Answer:
    """`made` holds the tables of the `velocity` stage, and `doubt` is any known reason to disown them."""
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
    fit = [f"RMS misfit of the layers to the vertical times: {', '.join(misfits)}."] if misfits else []
    vs30 = [
        f"Vs30 from {row['wave']} is {row['velocity']:.0f} +/- {row['error']:.0f} {units.speed}."
        for row in made["vs30"].rows
    ]
    # A thin layer may be impossible by chance, and its error then says so.
    impossible = [
        row["velocity"]
        for row in layers
        if not any(units.is_possible(row["velocity"] + sign * _CHANCE * row["error"]) for sign in (-1, 0, 1))
        and row["velocity"] > _CHANCE * row["error"]
    ]
    if impossible and not doubt:
        doubt = f"No ground has a layer of {units.say_speed(impossible[0])}"
    return Answer([replace(blocked, notes=[note, *vs30]), average], _plot(made, units), fit, doubt=doubt)


def _plot(made: Mapping[str, Table], units: Units) -> Chart:
    """Interval velocities under the layers. Of very many, the error bars would hide the layers."""
    intervals, lines = made["interval"], staircases(made["blocked"])
    chart = against_depth(intervals, "velocity", f"velocity ({units.speed})", units, lines)
    if len({row["depth"] for row in intervals.rows}) <= _MOST_BARS:
        return chart
    points = [replace(one, x_error=None) for one in chart.series if one.style == "points"]
    layers = [replace(one, name="layers", colour=-1) for one in lines]
    return replace(chart, title=f"{chart.title}; errors not drawn", series=[*points, *layers])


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
