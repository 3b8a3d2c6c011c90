"""The first page of a well's report: its many levels summed up as the layers of the blocked model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.tables import Column, Row, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart
from seisdeck.engine.kinds.vsp.views.layers import NOTE
from seisdeck.engine.kinds.vsp.views.velocity_charts import against_depth, staircases
from seisdeck.engine.stages.velocities.site import Site

_MOST_BARS = 80  # more error bars than this run together on a third of a page
_CHANCE = 3.0  # standard deviations


def well_answer(made: Mapping[str, Table], sites: Mapping[str, Site], units: Units, doubt: str) -> Answer:
    """`made` holds the tables of the `velocity` stage, and `doubt` is any known reason to disown them."""
    layers, edges = made["blocked"].rows, [units.length("top", "top"), units.length("base", "base")]
    blocked = _by_wave("Layer velocities of the blocked model", layers, edges, units)
    average = _by_wave(made["average"].title, made["average"].rows, [units.length("depth", "depth")], units)
    misfits = [
        f"{row['wave']} {1000 * row['rms']:.2f} ms ({row['picks']} levels)" for row in made["model_fit"].rows
    ]
    fit = [f"RMS misfit of the model to the picks: {', '.join(misfits)}."]
    notes = [*(site.sentence(f"Vs30 from {wave}") for wave, site in sites.items()), NOTE]
    tables = [replace(blocked, notes=notes), average]
    if sites and len(made["model_fit"].rows) <= 2:
        # An engineer's survey: the two waves are one table, with the moduli after it.
        elastic = made["layers"]
        speeds = elastic.only(["top", "base", "vs", "vs_error", "vp", "vp_error", "poisson"], notes=notes)
        moduli = [column.name for column in elastic.columns if column.group == "modulus"]
        tables = [
            speeds,
            elastic.only(["top", "base", "density", *moduli], title="Moduli", notes=elastic.notes[1:]),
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
    return Answer(tables, _plot(made, units), fit, doubt=doubt)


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
