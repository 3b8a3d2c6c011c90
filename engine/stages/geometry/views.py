"""Where the shots and geophones lie, so that a wrong layout is seen at a glance."""

from collections.abc import Callable, Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.stations import Geometry, Stations, span, usual_step
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series

# More gathers than this, or more points, add nothing that a screen or a page can show.
_MOST_GATHERS, _MOST_POINTS = 120, 2000


def geometry_panels(
    geometry: Geometry, groups: Sequence[Array], labels: Sequence[str], units: Units
) -> list[Panel]:
    """The spread of each gather; a map if stations lie off the line; and the ground if it is not level."""
    builders: dict[str, Callable[[], Chart]] = {"geometry": lambda: _spreads(geometry, groups, labels, units)}
    if not (geometry.has_positions or np.nan_to_num(geometry.offset).any()):
        return []
    if geometry.has_positions:
        if (
            max(span(geometry.receiver.y), np.abs(geometry.source.y - geometry.receiver.y).max())
            > usual_step(geometry.receiver) / 100
        ):
            builders["map"] = lambda: _map(geometry, units)
        if span(geometry.receiver.z) > 0:
            builders["elevations"] = lambda: _elevations(geometry, units)

    def panel(name: str) -> Panel:
        return Panel(name, lambda _: builders[name](), printed="all")

    return [panel(name) for name in builders]


def _spreads(geometry: Geometry, groups: Sequence[Array], labels: Sequence[str], units: Units) -> Chart:
    shown = range(0, len(groups), 1 + len(groups) // _MOST_GATHERS)
    rows = np.concatenate([groups[number] for number in shown])
    sizes = [len(groups[number]) for number in shown]
    own, level = geometry.take(rows), np.repeat(np.array(shown) + 1, sizes)
    source, receiver = (
        (own.source_x, own.receiver_x) if geometry.has_positions else (np.zeros(len(rows)), own.offset)
    )
    shots = np.flatnonzero(np.append(True, (np.diff(source) != 0) | (np.diff(level) != 0)))
    texts = []
    for at in shots:
        spread = receiver[level == level[at]]
        texts.append(
            f"{labels[level[at] - 1]}: shot at {source[at]:.7g}, {len(spread)} geophones "
            f"from {spread.min():.7g} to {spread.max():.7g} {units.name}"
        )
    series = [
        Series("geophone", receiver, level, symbol="v"),
        Series("shot", source[shots], level[shots], symbol="*", colour=1, labels=texts),
    ]
    across = f"{'position' if geometry.has_positions else 'offset'} ({units.name})"
    title = f"Shots and geophones, {usual_step(Stations.on_line(receiver)):.4g} {units.name} apart"
    return Chart(title, across, "gather", series, y_down=True, y_limits=(0, len(groups) + 1))


def _map(geometry: Geometry, units: Units) -> Chart:
    """Turned so that the line runs across the screen, where there is room for it."""
    frame = geometry.frame
    ends = [(frame.along(one), frame.across(one)) for one in (geometry.receiver, geometry.source)]
    reach = max(
        np.nanmax(np.abs(np.concatenate([across for _, across in ends]))), usual_step(geometry.receiver)
    )
    title = f"Map, turned so that the bearing {frame.bearing:.0f}° runs to the right"
    series = _stations(ends, "to the left", units)
    return Chart(
        title,
        f"position ({units.name})",
        f"left of the line ({units.name})",
        series,
        y_limits=(-1.2 * reach, 1.2 * reach),
    )


def _elevations(geometry: Geometry, units: Units) -> Chart:
    ends = [(geometry.receiver_x, geometry.receiver.z), (geometry.source_x, geometry.source.z)]
    return Chart(
        "Elevations", f"position ({units.name})", f"elevation ({units.name})", _stations(ends, "high", units)
    )


def _stations(ends: Sequence[tuple[Array, Array]], what: str, units: Units) -> list[Series]:
    series = []
    for colour, (name, symbol, (x, y)) in enumerate(zip(("geophone", "shot"), "v*", ends, strict=True)):
        points = np.unique((x + 1j * y)[np.isfinite(x + y)])
        points = points[:: 1 + len(points) // _MOST_POINTS]
        texts = [
            f"{name} at {one.real:.7g}, {round(one.imag, 3) + 0:.6g} {units.name} {what}" for one in points
        ]
        series.append(Series(name, points.real, points.imag, symbol=symbol, colour=colour, labels=texts))
    return series
