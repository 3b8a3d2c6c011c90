"""A profile against depth, its modes over the image, and the section along a rolled line."""

from collections.abc import Collection, Sequence

import numpy as np

from seisdeck.engine.core.views import Chart, Fill, Overlay, Section, Series
from seisdeck.engine.kinds.masw.stages.site_profile import SiteProfile
from seisdeck.engine.kinds.masw.views.image import image_section, on_image

_ROWS, _COLUMNS = 150, 300


def profile_chart(one: SiteProfile) -> Chart:
    found, units = one.profile, one.units
    deepest = 1.15 * max(found.depth_resolved, found.tops[-1])
    edges = np.append(found.tops, deepest)
    shown = found.depths <= deepest
    low, _, high = found.band[:, shown]
    labels = [
        f"layer {number}, from {top:.3g} {units.name}: {units.say_speed(vs)} +/- {units.say_speed(error)}"
        for number, (top, vs, error) in enumerate(zip(found.tops, found.vs, found.errors, strict=True), 1)
    ]
    across = np.array([min(low.min(), found.vs.min()), max(high.max(), found.vs.max())])
    series = [
        Series("68% of fits", low, found.depths[shown], "line", ".", 1),
        Series("", high, found.depths[shown], "line", ".", 1),
        Series("depth resolved", across, np.full(2, found.depth_resolved), "line", "-", 2),
        Series("Vs", found.vs.repeat(2), edges.repeat(2)[1:-1], "line", "*"),
        Series("", found.vs, (edges[:-1] + edges[1:]) / 2, labels=labels),
    ]
    title = f"Shear velocity, {one.sounding.label}"
    return Chart(title, f"Vs ({units.speed})", f"depth ({units.name})", series, True, y_limits=(0, deepest))


def modes_section(one: SiteProfile) -> Section:
    image, (frequencies, modes, _) = one.sounding.image, one.modes
    # The higher modes are one overlay, broken by NaN, so that a print gives them all the same dashes.
    higher = np.pad(modes[1:], ((0, 0), (0, 1)), constant_values=np.nan)
    repeated = np.tile(np.append(frequencies, np.nan), len(higher))
    lines = [
        on_image(image, "model", frequencies, modes[0], "*", True),
        on_image(image, "higher modes", repeated, higher.ravel(), ".", True),
    ]
    title = f"Predicted modes, {one.sounding.label}: misfit {one.profile.misfit:.1%}"
    return image_section(title, image, one.sounding.curve, one.units, lines)


def fit_chart(one: SiteProfile) -> Chart:
    curve = one.sounding.curve
    own, higher = curve.fundamental, curve.take(curve.modes > 0)
    grid = np.geomspace(curve.frequencies.min(), curve.frequencies.max(), 120)
    modes = one.predicted(grid)
    modes[1:][modes[1:] > 1.15 * curve.velocities.max()] = np.nan
    labels = [
        f"{frequency:.1f} Hz: {one.units.say_speed(velocity)}, {velocity / model - 1:+.1%} from the model"
        for frequency, velocity, model in zip(
            own.frequencies, own.velocities, one.predicted(own.frequencies)[0], strict=True
        )
    ]
    series = [
        Series("picks", own.frequencies, own.velocities, y_error=own.errors, labels=labels),
        Series("model", grid, modes[0], "line", "*", 1),
    ]
    if len(higher.modes):
        series.append(Series("higher picks", higher.frequencies, higher.velocities, symbol="^", colour=2))
        series += [
            Series("higher modes" * (not at), grid, mode, "line", ".", 3) for at, mode in enumerate(modes[1:])
        ]
    title = f"Fit, {one.sounding.label}: misfit {one.profile.misfit:.1%}"
    return Chart(title, "frequency (Hz)", f"phase velocity ({one.units.speed})", series)


def line_section(line: Sequence[SiteProfile], doubted: Collection[float]) -> Section:
    """The middle of each family, joined along the line. It is blank where unresolved or in doubt."""
    units, places = line[0].units, np.array([one.sounding.x for one in line])
    margin = float(np.median(np.diff(places))) / 2 or units.metre
    x = np.linspace(places[0] - margin, places[-1] + margin, _COLUMNS)
    sound = [one for one in line if one.sounding.x not in doubted] or line
    sound_places, resolved = np.array([(one.sounding.x, one.profile.depth_resolved) for one in sound]).T
    depths = np.linspace(-0.04, 1, _ROWS) * resolved.max()
    logs = np.array([np.interp(depths, one.profile.depths, np.log(one.profile.band[1])) for one in sound])
    values = np.exp([np.interp(x, sound_places, row) for row in logs.T]).T
    values[(depths < 0) | (depths > np.interp(x, sound_places, resolved)[:, None])] = np.nan
    values[~np.isin(places[np.abs(x[:, None] - places).argmin(axis=1)], sound_places)] = np.nan
    columns, unsure = np.interp(places, x, np.arange(len(x))), np.isin(places, list(doubted))
    marks = [
        Overlay(name, columns[rows], np.full(rows.sum(), depths[0] / 2), symbol)
        for name, rows, symbol in (("sounding", ~unsure, "v"), ("in doubt", unsure, "?"))
        if rows.any()
    ]
    return Section(
        "Shear velocity along the line",
        values,
        float(depths[0]),
        float(depths[1] - depths[0]),
        x,
        "position",
        units.name,
        "depth",
        units.name,
        panel=True,
        overlays=marks,
        fill=Fill("Vs", units.speed, True),
    )
