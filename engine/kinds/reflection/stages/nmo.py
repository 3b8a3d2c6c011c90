"""The `nmo` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import group_rows
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, collect
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, require_offsets
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.views.answer import velocity_answer
from seisdeck.engine.kinds.reflection.views.tables import velocity_table
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.stages.traces.display import processed
from seisdeck.engine.stages.velocities.gathers import without_moveout


class Nmo(Stage):
    """Correct normal moveout, with a stretch mute.

    Eight-point sinc interpolation. Velocities are those given here, or else velan's. They are linear
    in time between picks and constant beyond them, and likewise along the line between CDPs.
    """

    name = "nmo"
    rank = 70

    times: Annotated[tuple[float, ...], About("Zero-offset times, increasing", "s", least=0)] = ()
    velocities: Annotated[tuple[float, ...], About("The stacking velocity at each time", "length/s", 0)] = ()
    cdps: Annotated[
        tuple[int, ...], About("The CDP of each time, for velocities that vary along the line")
    ] = ()
    file: Annotated[str | None, About("Or a table of t0, velocity and optionally cdp")] = None
    stretch: Annotated[float, About("Mute where t/t0 is past this; 0 for no mute", least=0)] = 1.5
    max_shift: Annotated[float | None, About("Also mute where the correction is past this", "s", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.traces(), context.units
        require_offsets(line)
        require(
            self.stretch == 0 or self.stretch > 1,
            f"a stretch of {self.stretch:g} would mute everything",
            "Use a ratio such as 1.5.",
        )
        field = analysed = data.get(VelocityField)
        findings: list[Finding] = []
        if self.velocities or self.times or self.file or field is None:
            field, findings = self._given(line, context)
        assert field
        if len(field.cdps) > 1:
            line, sorting = as_midpoints(line, units)
            findings += sorting
        times = line.start + line.dt * np.arange(line.length)

        def correct(gather: Gather) -> Gather:
            velocities = field.at(int(gather.headers["cdp"][0]), times)
            if velocities is None:
                context.remark(
                    Finding(
                        "warning",
                        "There are no velocity picks, so every sample is muted",
                        "Pick some in velan, or set velocities.",
                    )
                )
                return gather.muted(np.zeros(1, bool))
            corrected = without_moveout(gather, velocities, self.stretch, self.max_shift)
            if not corrected.live_mask.any() and gather.samples.any():
                context.remark(
                    Finding(
                        "warning",
                        "The stretch mute leaves nothing of some gathers",
                        "Check the units of offsets and velocities.",
                    )
                )
            return corrected

        def correct_each(traces: Gather) -> Gather:
            if len(field.cdps) == 1:
                return correct(traces)
            return collect(
                traces.headers["cdp"],
                lambda _, rows: correct(traces if len(rows) == len(traces) else traces.take(rows)),
            )

        result = processed(
            data.with_line(line), line.map(correct_each).retimed(), context, "NMO-corrected", findings
        )
        if field is analysed:
            return result
        table = velocity_table(field, units)
        return replace(
            result,
            data=result.data.with_facts(field),
            panels=[*result.panels, fixed("velocities", table)],
            tables={} if analysed else {"velocities": table},
            answer=lambda: replace(velocity_answer(field, units), standing="partial" if analysed else "main"),
        )

    def _given(self, line: Line, context: Context) -> tuple[VelocityField, list[Finding]]:
        findings: list[Finding] = []
        if self.file:
            # The table reader is slow to load.
            from seisdeck.engine.kinds.reflection.loading.velocity_file import read_velocities

            require(not self.velocities, "both file and velocities are given", "Remove one.")
            cdps, times, velocities, findings = read_velocities(context.input_file(self.file), context.units)
        else:
            require(
                self.velocities,
                "there are no velocities",
                "Set times and velocities, or add a velan stage before this one.",
            )
            velocities, times = np.array(self.velocities), np.array(self.times or [0.0])
            cdps = np.array(self.cdps or [line.headers["cdp"][0]] * len(times))
            cause = (
                f"there are {len(velocities)} velocities for {len(self.times)} "
                f"times{f' and {len(cdps)} cdps' * bool(self.cdps)}"
            )
            require(len(times) == len(velocities) == len(cdps), cause, "Give one of each for every pick.")
        groups = group_rows(cdps)
        picks = [VelocityPicks.given(times[rows], velocities[rows]) for rows in groups]
        for function in picks:
            findings += checks.given_velocities(function, line, context.units)
        return VelocityField([int(cdps[rows[0]]) for rows in groups], picks.__getitem__), findings
