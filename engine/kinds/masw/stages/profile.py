"""The `profile` stage."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.masw.model import Soundings
from seisdeck.engine.kinds.masw.stages.profile_checks import doubts_of, odd_ones, remarks_on
from seisdeck.engine.kinds.masw.stages.refraction_layers import RefractionLayers, refraction_layers
from seisdeck.engine.kinds.masw.stages.site_profile import SiteProfile, invert_sounding
from seisdeck.engine.kinds.masw.views import profile_pictures as pictures
from seisdeck.engine.kinds.masw.views.profile_tables import fit_sentences, profile_table, vs30_table
from seisdeck.engine.methods.surface_waves.inversion import MEMBERS
from seisdeck.engine.methods.surface_waves.materials import POISSON_RANGE, WATER_VP, Known

# A line shares this many grounds among its soundings. The fewest still give an error to about a fifth.
_LINE_MEMBERS, _FEWEST_MEMBERS = 100, 12
_INVERSIONS = {"auto": None, "never": False, "always": True}


class Profile(Stage):
    """Invert the dispersion curve for shear velocity with depth, and give Vs30.

    A seeded search finds a family of layered grounds that fit the fundamental mode. The table is the
    simplest ground in the middle of that family, and the family's spread gives the errors and the
    depth resolved. Unless you give Vp or the water table, each ground has its own, so the errors
    include that doubt. A rolled spread gives a profile at each position, and a section.
    """

    name = "profile"
    rank = 70
    gives = ("profile", "vs30")

    inversions: Annotated[
        Literal["auto", "never", "always"],
        About("Allow Vs to fall with depth; auto is where the curve needs it"),
    ] = "auto"
    water_table: Annotated[
        float | None, About("Depth of saturated ground; auto is unknown", "length", least=0)
    ] = None
    poisson: Annotated[
        float | None, About("Poisson's ratio above the water; auto is 0.2 to 0.47", least=0.05, most=0.499)
    ] = None
    vp: Annotated[tuple[float, ...], About("P velocities of layers, from the top", "length/s", 0)] = ()
    density: Annotated[
        tuple[float, ...],
        About("One density, or each layer's; else it follows Vs", "kg/m3", least=500, most=5000),
    ] = ()
    bases: Annotated[tuple[float, ...], About("Depths between the layers of vp or density", "length", 0)] = ()
    refraction: Annotated[str, About("Take Vp from this refraction survey, or its layers as CSV")] = ""
    models: Annotated[
        int | None,
        About("Grounds tried for each sounding; auto is 48, or fewer on a line", least=8, most=2000),
    ] = None
    seed: Annotated[int, About("Seed of the search", least=0)] = 0

    def run(self, data: Dataset, context: Context) -> Result:
        units = context.units
        layers = refraction_layers(self.refraction, context) if self.refraction else None
        self._check(layers, units)
        if (found := data.get(Soundings)) is None:
            advice = "Add a dispersion stage before this one."
            raise Lacking("There is no dispersion curve to invert", advice, ("dispersion.enabled=true",))
        soundings = found.each
        known = [self._known(layers, one.x, units) for one in soundings]
        size = self.models or int(np.clip(_LINE_MEMBERS // max(1, len(soundings)), _FEWEST_MEMBERS, MEMBERS))

        def invert(at: int) -> SiteProfile | str:
            return invert_sounding(
                soundings[at], known[at], _INVERSIONS[self.inversions], size, self.seed, units
            )

        line, doubts, findings = [], {}, list(layers.findings) if layers else []
        for at, one in enumerate(each(invert, len(soundings), "inverting soundings")):
            if isinstance(one, str):
                place, advice = (
                    Place(label=soundings[at].label),
                    "See the findings of dispersion, or add picks.",
                )
                findings.append(
                    Finding(
                        "warning",
                        f"There is no profile, since {one}",
                        advice,
                        place,
                        "soundings give no profile",
                    )
                )
                continue
            line.append(one)
            if own := doubts_of(one):
                doubts[one.sounding.x] = own[0]
            findings += own or remarks_on(one, known[at])
        if not soundings:
            findings.append(
                Finding(
                    "warning",
                    "There is no profile, since there is no curve",
                    "See the findings of dispersion.",
                )
            )
        findings += odd_ones([one for one in line if one.sounding.x not in doubts])
        if len(line) == 1 and not doubts:
            findings += line[0].site.findings()
        if line and not (self.vp or layers or self.water_table is not None):
            advice = "The errors allow for that. Give water_table, vp or refraction to narrow them."
            findings.append(Finding("info", "Vp and the water table are not known", advice))
        tables = {
            "profile": profile_table(line, self._assumed(line, units), units),
            "vs30": vs30_table(line, doubts, units),
        }
        if not line:
            return Result(data, findings=findings, tables=tables)

        def answer() -> Answer:
            fit = fit_sentences(line, units)
            if len(line) == 1:
                doubt = next((one.message for one in doubts.values()), "")
                fit = [line[0].site.sentence()] * (not doubt) + fit
                return Answer(
                    [tables["vs30"], tables["profile"]], pictures.profile_chart(line[0]), fit, doubt=doubt
                )
            counted = f"At {len(doubts)} of {len(line)} soundings the mode is in doubt, or the fit is poor"
            fit += [f"{counted}."] * bool(doubts)
            doubt = counted * (2 * len(doubts) > len(line))
            return Answer([tables["vs30"]], pictures.line_section(line, doubts), fit, doubt=doubt)

        pages = [one.sounding.label for one in line]
        printed: Literal["all", "first"] = "all" if len(line) == 1 else "first"
        panels = [
            *[Panel("section", lambda _: pictures.line_section(line, doubts), printed="all")]
            * (len(line) > 1),
            Panel("profile", lambda page: pictures.profile_chart(line[page]), pages, printed),
            Panel("modes", lambda page: pictures.modes_section(line[page]), pages, printed),
            Panel("fit", lambda page: pictures.fit_chart(line[page]), pages, printed),
            fixed("layers", tables["profile"]),
            fixed("vs30", tables["vs30"]),
        ]
        return Result(data, panels, findings, tables, answer=answer)

    def _check(self, layers: RefractionLayers | None, units: Units) -> None:
        require(
            not (layers and (self.vp or self.bases)),
            "refraction gives vp and bases, which are set too",
            "Remove one or the other.",
        )
        require(
            not (layers or self.vp) or (self.poisson is None and self.water_table is None),
            "poisson and water_table only serve to estimate Vp, which is given",
            "Remove them, or remove vp and refraction.",
        )
        require(np.all(np.diff(self.bases) > 0), "bases do not increase", "Give depths from the surface.")
        require(
            not self.bases or self.vp or len(self.density) > 1,
            "bases divide no layers",
            "Give vp or density for each layer.",
        )
        count = len(layers.velocities) if layers else len(self.bases) + 1
        fix = "Give one for each layer" + ("." if layers else ", and one depth fewer in bases.")
        have = f"for {count} layer{'s' * (count > 1)}"
        require(len(self.vp) in (0, count), f"vp has {len(self.vp)} values {have}", fix)
        require(len(self.density) in (0, 1, count), f"density has {len(self.density)} values {have}", fix)
        for velocity in self.vp:
            require(
                units.is_possible(velocity),
                f"no ground has a vp of {velocity:g} {units.speed}",
                "Check its unit.",
            )

    def _known(self, layers: RefractionLayers | None, x: float, units: Units) -> Known:
        def metres(values: Sequence[float] | np.ndarray) -> tuple[float, ...]:
            return tuple(float(value) / units.metre for value in values)

        vp, bases = (
            (metres(layers.velocities), metres(layers.bases_at(x)))
            if layers
            else (metres(self.vp), metres(self.bases))
        )
        water = None if self.water_table is None else self.water_table / units.metre
        return Known(vp, bases, self.density, self.poisson, water)

    def _assumed(self, line: Sequence[SiteProfile], units: Units) -> str:
        """The table's note on Vp and density."""
        density = "Density is as given." if self.density else "Density follows Vs."
        if self.vp or self.refraction:
            return f"Vp is {f'from {self.refraction}' if self.refraction else 'as given'}. {density}"
        vp = f"Vp is for a Poisson's ratio of {self.poisson or np.mean(POISSON_RANGE):.3g}"
        depth = line[0].profile.water_table if len(line) == 1 else self.water_table
        if depth == np.inf:
            return f"{vp}, in ground guessed to be dry. {density}"
        water = f"{'a guessed' if self.water_table is None else 'the'} water table"
        water += "" if depth is None else f" at {depth:.3g} {units.name}"
        return f"{vp}, and at least {units.say_speed(WATER_VP * units.metre)} below {water}. {density}"
