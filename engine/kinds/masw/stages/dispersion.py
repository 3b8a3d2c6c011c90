"""The `dispersion` stage."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Section
from seisdeck.engine.kinds.masw import checks
from seisdeck.engine.kinds.masw.loading.spreads import spreads_of
from seisdeck.engine.kinds.masw.model import Sounding, Soundings
from seisdeck.engine.kinds.masw.stages.imaging import Limits
from seisdeck.engine.kinds.masw.stages.sounding import Analysis, analyse
from seisdeck.engine.kinds.masw.views.curve import curve_chart, dispersion_table
from seisdeck.engine.kinds.masw.views.curve_keys import ACTION, CurveKeys, stored_picks, with_manual
from seisdeck.engine.kinds.masw.views.image import image_section


class Dispersion(Stage):
    """Image the surface waves, and pick their phase velocity against frequency.

    The phase-shift images (Park, Miller and Xia 1998) of all the shots into one spread are stacked. The
    picker follows ridges, and takes the slowest as the fundamental mode. It keeps the wavelengths from
    about one geophone spacing up to the spread's length, or its middle's distance from the shot if that
    is less. A rolled spread gives a curve at each position. Manual picks are never replaced.
    """

    name = "dispersion"
    rank = 60
    reads = (ACTION,)
    gives = ("dispersion",)

    frequency_min: Annotated[float | None, About("Lowest to pick; auto is from the data", "Hz", 0)] = None
    frequency_max: Annotated[float | None, About("Highest to pick", "Hz", 0)] = None
    velocity_min: Annotated[float | None, About("Slowest to pick", "length/s", 0)] = None
    velocity_max: Annotated[float | None, About("Fastest to pick", "length/s", 0)] = None
    wavelength_min: Annotated[
        float | None, About("Shortest to keep; auto is by the spacing", "length", 0)
    ] = None
    wavelength_max: Annotated[float | None, About("Longest to keep; auto is by the spread", "length", 0)] = (
        None
    )

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.traces(), context.units
        limits = self._limits(line, units)
        found = line.remember_latest("soundings", (limits, units), lambda: _analysed(line, limits, units))
        analyses, manual = [one for one, _ in found if one], stored_picks(context.edits)
        soundings = [with_manual(one, manual.pop(one.sounding.x, {})) for one in analyses]
        findings = [finding for _, own in found for finding in own]
        findings += [finding for one in soundings for finding in checks.of_curve(one, units)]
        findings += [
            Finding(
                "warning",
                f"Picks are stored for a spread at {x:g} {units.name}, and there is none",
                "They are kept, unused.",
            )
            for x in manual
        ]
        table, panels = dispersion_table(soundings, units), _panels(analyses, soundings, units)

        def answer() -> Answer:
            plot = panels[0].build(0) if panels else None
            return Answer([table], plot if isinstance(plot, Section) else None, standing="partial")

        picked = Soundings(soundings)
        return Result(
            data.with_facts(picked),
            panels,
            findings,
            {"dispersion": table},
            answer=answer if table.rows else None,
        )

    def _limits(self, line: Line, units: Units) -> Limits:
        pairs = {
            name: (getattr(self, f"{name}_min"), getattr(self, f"{name}_max"))
            for name in ("frequency", "velocity", "wavelength")
        }
        for name, (least, most) in pairs.items():
            require((least or 0) < (most or np.inf), f"{name}_min is not under {name}_max", "Swap them.")
        highest = max(self.frequency_min or 0, self.frequency_max or 0)
        cause = f"{highest:g} Hz is above the Nyquist frequency, {0.5 / line.dt:g} Hz"
        require(highest <= 0.5 / line.dt, cause, "Give a lower one.")
        for velocity in filter(None, pairs["velocity"]):
            require(
                units.is_possible(velocity),
                f"no ground has {velocity:g} {units.speed}",
                f"Give {units.speed}.",
            )
        return Limits(*pairs.values())


def _analysed(line: Line, limits: Limits, units: Units) -> list[tuple[Analysis | None, list[Finding]]]:
    spreads = list(spreads_of(line).items())

    def one(at: int) -> tuple[Analysis | None, list[Finding]]:
        x, numbers = spreads[at]
        records = {line.labels[number]: line[number] for number in numbers}
        return analyse(records, f"x = {x:g} {units.name}", x, limits, units)

    return list(each(one, len(spreads), "imaging"))


def _panels(analyses: Sequence[Analysis], soundings: Sequence[Sounding], units: Units) -> list[Panel]:
    if not soundings:
        return []
    labels = [one.label for one in soundings]
    sides = [(page, side) for page, one in enumerate(analyses) for side in range(len(one.sides))]

    def image(page: int) -> Section:
        return image_section(
            f"Dispersion: {labels[page]}", soundings[page].image, soundings[page].curve, units
        )

    def curve(page: int) -> Chart:
        one = analyses[page]
        shots = dict(zip(one.labels, one.by_side(), strict=True))
        return curve_chart(soundings[page], shots, one.sounding.curve.fundamental.frequencies, units)

    def record(at: int) -> Section:
        page, side = sides[at]
        title = f"Dispersion: {analyses[page].labels[side]}"
        return image_section(title, analyses[page].image_of(side), soundings[page].curve, units)

    panels = [
        Panel("image", image, labels, "first", CurveKeys(analyses, soundings, units).actions()),
        Panel("curve", curve, labels, "first"),
        Panel("table", lambda page: dispersion_table([soundings[page]], units), labels, "first"),
    ]
    names = [analyses[page].labels[side] for page, side in sides]
    return panels + [Panel("records", record, names)] * (len(sides) > len(soundings))
