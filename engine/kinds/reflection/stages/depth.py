"""The `depth` stage."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.loading.section import Layout, as_section, cdp_step
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.section_velocities import section_velocities
from seisdeck.engine.kinds.reflection.views.section_panel import SectionViews
from seisdeck.engine.methods.imaging.depths import depths_at, smoothed_depths, to_depth
from seisdeck.engine.methods.signal.spectra import energy_band
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks, velocities_along_line
from seisdeck.engine.stages.traces.display import some_traces

# Metres or feet. SEG-Y holds the step in thousandths, in a field that many programs read as signed.
_STEPS = np.append(np.outer([0.001, 0.01, 0.1, 1, 10], [1, 2, 5]).ravel()[:-1], [0.25, 2.5, 25])
# Neighbouring analyses that differ by this share in depth put a visible false dip into a flat reflector.
_UNEVEN = 0.1


class Depth(Stage):
    """Convert a stacked or migrated section from time to depth.

    Each trace is stretched through the Dix layers of the velocities, straight down from time zero.
    Velocities are those given here, or else the earlier stages'. Migrate first where layers dip. This
    must be the last stage, since the others work in time.
    """

    name = "depth"
    rank = 95

    velocity: Annotated[float | None, About("One velocity throughout; auto is the picks", "length/s", 0)] = (
        None
    )
    file: Annotated[str | None, About("Or a table of t0, RMS velocity and optionally cdp")] = None
    step: Annotated[
        float | None, About("Between samples; auto loses nothing in the slowest layer", "length", 0)
    ] = None
    max_depth: Annotated[float | None, About("Last depth; auto is the record's end", "length", 0)] = None
    smoothing: Annotated[
        float | None,
        About("CDPs to average layers over, each way; auto is twice the fold for velan's picks", least=0),
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        (section, findings), units = as_section(data.traces()), context.units
        field, given = section_velocities(self.name, self.velocity, self.file, data, context)
        require(
            section.end > 0 and section.length > 1, "the record ends before time zero", "Check data.start."
        )
        times = section.start + section.dt * np.arange(section.length)

        picked = [at for at in range(len(field.cdps)) if len(field.picks(at).times)]
        width, places = self._width(section, field, picked), np.array(field.cdps)[picked]

        @lru_cache(8)
        def curve(number: int) -> VelocityPicks:
            """Depths in place of velocities, to be interpolated along the line in the same way."""
            if not len(field.picks(number).times):
                return field.picks(number)
            distances = (places - field.cdps[number]) / max(width, 1e-3)
            near = np.flatnonzero(np.abs(distances) < 3)
            functions = [field.picks(picked[at]) for at in near]
            return VelocityPicks.given(times, smoothed_depths(functions, distances[near], times))

        def depths_of(cdp: int) -> Array:
            depths = velocities_along_line(field.cdps, curve, cdp, times)
            assert depths is not None
            return depths

        finest = min(float(np.diff(curve(at).velocities).min()) for at in picked)
        deepest = self.max_depth or max(float(curve(at).velocities[-1]) for at in picked)
        step = self.step or _round_step(finest, units)
        limits.SAMPLES_PER_TRACE.check(deepest / step)
        cause = f"a step of {step:g} {units.name} is more than the depth of {deepest:.4g} {units.name}"
        require(step <= deepest, cause, "Set a smaller step, or a greater max_depth.")
        depths = step * np.arange(int(deepest / step + 1e-6) + 1)

        def convert(gather: Gather) -> Gather:
            if step > finest and energy_band(some_traces(gather), 1.0)[1] > finest / (2 * step):
                message = f"A step of {step:g} {units.name} aliases the higher frequencies"
                context.remark(Finding("warning", message, f"Use {finest:.2g} {units.name} or less."))
            own = np.array([depths_of(int(cdp)) for cdp in gather.headers["cdp"]])
            return Gather(to_depth(gather.samples, own, depths), step, 0.0, gather.headers)

        line = section.map(convert, dt=step, start=0.0, length=len(depths), in_depth=True).retimed()
        migrated = any(stage.name == "migrate" for stage in context.before)
        title = "Migrated section in depth" if migrated else "Section in depth"
        views = SectionViews(line, title, units, field, data.get(Layout), (times, depths_of))
        findings = [*findings, *given, *_doubts(field, picked)]
        if width and len(picked) > 1:
            message = f"The layers' velocities are averaged over about {width:g} CDPs each way"
            findings.append(Finding("info", message, "Set depth.smoothing = 0 to follow every pick."))
        if self.velocity is None:
            message = "Depths are below time zero, by Dix's formula, and are not tied to a well"
            findings.append(Finding("info", message, "Dip and anisotropy both make them too deep."))
        return Result(data.with_line(line), [views.panel()], findings, answer=views.answer)

    def _width(self, section: Line, field: VelocityField, picked: list[int]) -> float:
        """In CDP numbers. Scatter in measured picks would become folds, but given velocities are meant."""
        if self.smoothing is not None:
            return self.smoothing
        if "fold" not in section.headers or not any(
            np.isfinite(field.picks(at).semblance).any() for at in picked
        ):
            return 0.0
        # At most half a spread, within which moveout cannot tell velocities apart.
        return 2 * float(np.median(section.headers["fold"])) * cdp_step(section.headers["cdp"])


def _round_step(finest: float, units: Units) -> float:
    scale = 1000.0 if units.name == "km" else 1.0
    return float(_STEPS[finest * scale * (1 + 1e-6) >= _STEPS].max(initial=_STEPS[0])) / scale


def _doubts(field: VelocityField, picked: list[int]) -> list[Finding]:
    """Picks that give no layer, and analyses whose depths disagree with those of the one before."""
    findings = []
    for before, at in zip([picked[0], *picked], picked, strict=False):
        picks, place = field.picks(at), Place(label=f"CDP {field.cdps[at]}")
        if np.isnan(picks.depths).any():
            message = f"A pick at {place.label} gives no real interval velocity, and is passed over"
            plural = "CDPs have a pick with no real interval velocity, which is passed over"
            findings.append(Finding("warning", message, "Correct it.", place, plural))
        shared = np.array([max(min(picks.times[-1], field.picks(before).times[-1]), 1e-3)])
        here, there = depths_at(picks, shared)[0], depths_at(field.picks(before), shared)[0]
        if abs(here / there - 1) > _UNEVEN:
            message = (
                f"At {shared[0]:.3g} s, the depth at {place.label} is {here / there - 1:+.0%} "
                f"from that at CDP {field.cdps[before]}"
            )
            plural = f"CDPs differ from the analysis before by over {_UNEVEN:.0%} in depth"
            advice = "A wrong velocity would make false structure there: check the picks."
            findings.append(Finding("warning", message, advice, place, plural))
    return findings
