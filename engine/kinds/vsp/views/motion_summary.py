"""Shear motion down the well: by level, and in zones as in Figures 39 and 40 of Daley (1987)."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.model import Arrivals, Well
from seisdeck.engine.kinds.vsp.views.times import depth_label
from seisdeck.engine.methods.borehole.ellipses import Ellipse

Ellipses = Mapping[str, Sequence[Ellipse]]


def motion_table(found: Ellipses, well: Well, units: Units) -> Table:
    rows = [
        {"wave": name, "level": level + 1, "depth": well.depths[level], **one._asdict(), "shape": one.words}
        for name, ellipses in found.items()
        for level, one in enumerate(ellipses)
    ]
    columns = [
        Column("wave", "wave"),
        Column("level", "level"),
        units.length("depth", "depth"),
        Column("tilt", "tilt from SV", "deg", 0),
        Column("ellipticity", "ellipticity", digits=2),
        Column("radial", "share on R", digits=2),
        Column("shape", "shape"),
    ]
    return Table("Shear motion", columns, rows, keys=3, divide_by="wave")


def summary_table(found: Ellipses, arrivals: Arrivals, well: Well, units: Units) -> Table:
    """A row for each run of levels with one description. A level unlike two agreeing neighbours is noise."""
    described = {name: [one.words for one in ellipses] for name, ellipses in found.items()}
    if len(found) > 1:
        described = {"velocity": _faster(arrivals, *list(found)[:2]), **described}
    for words in described.values():
        for level in range(1, len(words) - 1):
            if words[level - 1] == words[level + 1]:
                words[level] = words[level - 1]
    rows = []
    for zone, members in groupby(
        range(len(well.depths)), lambda level: [one[level] for one in described.values()]
    ):
        levels = list(members)
        ends = {
            "first": levels[0] + 1,
            "last": levels[-1] + 1,
            "top": well.depths[levels[0]],
            "base": well.depths[levels[-1]],
        }
        rows.append(ends | dict(zip(described, zone, strict=True)))
    columns = [
        *(Column(name, name, group="levels") for name in ("first", "last")),
        *(units.length(name, name) for name in ("top", "base")),
        *(Column(name, name, group="motion of" * (name in found)) for name in described),
    ]
    notes = ["+ R means that much of the motion is radial. An ellipse or a circle is a sign of splitting."]
    notes += ["Velocities are averages from the source; ~ means equal within two errors of the picks."] * (
        len(found) > 1
    )
    return Table("Anisotropy summary", columns, rows, notes, keys=2)


def summary_chart(found: Ellipses, well: Well, units: Units) -> Chart:
    series = []
    for colour, (name, ellipses) in enumerate(found.items()):
        tilts, ratios, _ = np.array(ellipses).T
        labels = [f"{name}, {well.label(level, units)}  {one.words}" for level, one in enumerate(ellipses)]
        series += [
            Series(
                f"{name} tilt", tilts, well.positions, symbol="ox^s"[colour % 4], colour=colour, labels=labels
            ),
            Series(f"{name} 100 e", 100 * ratios, well.positions, "line", "*.-"[colour % 3], colour),
        ]
    label = "tilt from SV toward SH (deg), and 100 times the ellipticity e"
    return Chart("Shear motion against depth", label, depth_label(well, units), series, True, (0, 180))


def _faster(arrivals: Arrivals, one: str, other: str) -> list[str]:
    first, second = arrivals.waves[one], arrivals.waves[other]
    leads = (second.times - first.times) / (2 * np.hypot(first.errors, second.errors))
    return [
        "no data" if np.isnan(lead) else f"{one} {'>' if lead > 1 else '<' if lead < -1 else '~'} {other}"
        for lead in leads
    ]
