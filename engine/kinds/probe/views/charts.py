"""A probe's plots."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.probe.model import Fitted, Probe, Solution


def _symbol(number: int) -> str:
    return "0123456789abcdefghijklmnopqrstuvwyz"[number % 35]


def time_distance(probe: Probe, units: Units) -> Chart:
    series = [
        Series(
            "",
            one.offsets,
            one.times,
            symbol=_symbol(one.number),
            colour=colour,
            labels=[
                f"reflection {one.number}  offset {x:g} {units.name}  t {t:g} s"
                for x, t in zip(one.offsets, one.times, strict=True)
            ],
        )
        for colour, one in enumerate(probe.reflections)
    ]
    title = f"Picks, by reflection number: {probe.name}"
    return Chart(title, f"offset ({units.name})", "two-way time (s)", series, y_down=True)


def _picks(solution: Solution, points: list[tuple[Array, Array]]) -> list[Series]:
    """Every pick as a cursor stop, then the outliers and excluded picks marked over them."""

    def labels(one: Fitted) -> list[str]:
        word = "station" if solution.probe.interval else "offset"
        return [
            f"reflection {one.reflection.number}  {word} {station:g}  t {time:g} s"
            + (f"  {1000 * residual:+.1f} ms" if one.fit else "")
            + ("  excluded" if not used else "  outlier" if outlier else "")
            for station, time, residual, used, outlier in zip(
                one.reflection.stations,
                one.reflection.times,
                one.residuals,
                one.used,
                one.outliers,
                strict=True,
            )
        ]

    series = [
        Series("", *points[colour], symbol=_symbol(one.reflection.number), colour=colour, labels=labels(one))
        for colour, one in enumerate(solution.fitted)
    ]
    x, y = (np.concatenate([np.zeros(0), *(pair[axis] for pair in points)]) for axis in (0, 1))
    used = np.array([flag for one in solution.fitted for flag in one.used], bool)
    outliers = np.array([flag for one in solution.fitted for flag in one.outliers], bool)
    for name, symbol, marked in (("outlier", "!", outliers & used), ("excluded", "x", ~used)):
        if marked.any():
            series.append(Series(name, x[marked], y[marked], symbol=symbol, colour=-1))
    return series


def squares(solution: Solution, units: Units) -> Chart:
    """t² against x², with the fitted lines."""
    farthest = max((np.abs(one.reflection.offsets).max(initial=0) for one in solution.fitted), default=0)
    scale, unit = (1e3, f"k{units.name}") if farthest > 1000 and units.name != "km" else (1.0, units.name)
    lines = []
    for colour, one in enumerate(solution.fitted):
        if one.fit:
            offsets = np.sqrt(np.linspace(0, np.max(one.reflection.offsets**2), 24))
            lines.append(Series("", (offsets / scale) ** 2, one.fit.times(offsets) ** 2, "line", ".", colour))
    points = [((one.reflection.offsets / scale) ** 2, one.reflection.times**2) for one in solution.fitted]
    title = f"t² against x², by reflection: {solution.probe.name}"
    return Chart(title, f"x² ({unit}²)", "t² (s²)", lines + _picks(solution, points), x_limits=(0, None))


def residuals(solution: Solution, units: Units) -> Chart:
    points = [(one.reflection.offsets, 1000 * one.residuals) for one in solution.fitted]
    title = f"Pick minus fit, by reflection: {solution.probe.name}"
    return Chart(title, f"offset ({units.name})", "residual (ms)", _picks(solution, points))


def _columns(solution: Solution, *names: str) -> list[Array]:
    rows = sorted((row for row in solution.rows if "velocity" in row), key=lambda row: row["t0"])
    return [np.array([row[name] for row in rows], float) for name in names]


def _labels(numbers: Array, values: Array, errors: Array, unit: str) -> list[str]:
    return [
        f"reflection {number:g}  "
        + (f"{value:.5g} +/- {error:.3g} {unit}" if np.isfinite(value) else "no value")
        for number, value, error in zip(numbers, values, errors, strict=True)
    ]


def average_velocity(solution: Solution, units: Units) -> Chart:
    numbers, times, velocity, highest = _columns(solution, "reflection", "t0", "velocity", "velocity_max")
    error = highest - velocity
    series = [
        Series("", velocity, times, "line", "."),
        Series("", velocity, times, x_error=error, labels=_labels(numbers, velocity, error, units.speed)),
    ]
    title = f"Average velocity against time: {solution.probe.name}"
    return Chart(title, f"average velocity ({units.speed})", "two-way time (s)", series, y_down=True)


def depth(solution: Solution, units: Units) -> Chart:
    numbers, times, depths, error = _columns(solution, "reflection", "t0", "depth", "depth_error")
    series = [
        Series("", np.append(0, times), np.append(0, depths), "line", "."),
        Series("", times, depths, y_error=error, labels=_labels(numbers, depths, error, units.name)),
    ]
    title = f"Depth against time: {solution.probe.name}"
    return Chart(title, "two-way time (s)", f"depth ({units.name})", series, y_down=True)


def interval_velocity(solution: Solution, units: Units, limit: float | None) -> Chart:
    names = "reflection", "depth", "interval_velocity", "interval_max", "dix_velocity"
    numbers, bases, velocity, highest, dix = _columns(solution, *names)
    tops = np.append(0, bases)[:-1]
    middles, error = (tops + bases) / 2, highest - velocity
    series = [
        Series("", np.repeat(velocity, 2), np.column_stack([tops, bases]).ravel(), "line", "."),
        Series("Dix", dix, (tops + 3 * bases) / 4, symbol="D", colour=1),
        Series(
            "1972", velocity, middles, x_error=error, labels=_labels(numbers, velocity, error, units.speed)
        ),
    ]
    title = f"Interval velocity against depth: {solution.probe.name}"
    x_label, y_label = f"interval velocity ({units.speed})", f"depth ({units.name})"
    return Chart(title, x_label, y_label, series, y_down=True, x_limits=(None, limit), y_limits=(0, None))
