"""The `splitting` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import suggest
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import Orientation, Records, is_shear, well_of
from seisdeck.engine.kinds.vsp.stages.arrivals import picked_or_automatic
from seisdeck.engine.kinds.vsp.stages.orientation import as_recorded, source_thetas
from seisdeck.engine.kinds.vsp.views.splitting import fast_direction_chart, splitting_table, surface_section
from seisdeck.engine.methods.borehole.splitting import Splitting, measure_splitting
from seisdeck.engine.methods.signal.spectra import dominant_frequency


class ShearSplitting(Stage):
    """Measure shear-wave splitting at each level, with errors, and recognise nulls.

    The search of Silver and Chan (1991), on the two horizontals. `fast` is from the tool's X toward
    its Y; after a rotate stage, `fast_radial` is the same direction from H1, which does not spin with
    the tool. A null has no values: the wave is not split, or lies along or across the fast direction.
    """

    name = "splitting"
    rank = 90
    gives = ("splitting",)

    start: Annotated[
        float | None, About("Of the window, at every level; auto is about the shear pick", "s")
    ] = None
    end: Annotated[float | None, About("Of the window", "s")] = None
    max_delay: Annotated[float | None, About("Longest delay to try; auto is half a period", "s", 0)] = None
    wave: Annotated[str | None, About("The shear wave; auto is the first")] = None

    def run(self, data: Dataset, context: Context) -> Result:
        (records, recorded, _), well, units = as_recorded(data), well_of(data), context.units
        source, starts, length = self._windows(data, records, context)
        thetas = source_thetas(data, source)
        usable = np.isfinite(starts) & recorded[source, :, 1:].any(axis=(1, 2))
        windows = {
            level: recorded[source, level, 1:, slice(*records.cut(starts[level], length))]
            for level in where(usable & (records.rows[source] >= 0).all(axis=1))
        }
        levels = np.array([level for level, cut in windows.items() if np.diff(cut).any()], int)
        cuts = [windows[level] for level in levels]
        half_period = (
            0.5 / dominant_frequency(np.pad(cuts[0], ((0, 0), (0, 8 * cuts[0].shape[1]))), records.dt)
            if cuts
            else 0.0
        )
        max_delay = self.max_delay or min(half_period, records.dt * records.line.length)

        def measure(at: int) -> Splitting:
            start = max(0.0, starts[levels[at]] - records.line.start)
            return measure_splitting(
                *recorded[source, levels[at], 1:],
                records.dt,
                start,
                min(start + length, records.dt * records.line.length),
                max_delay,
            )  # type: ignore[call-arg]

        found = list(each(measure, len(levels), "splitting"))
        findings = (
            []
            if found
            else [
                Finding(
                    "info",
                    "There is no shear arrival to measure splitting on",
                    "Pick one, or set start and end.",
                )
            ]
        )
        findings += checks.splitting_nulls(levels[[one.null for one in found]].tolist(), well, units)
        orientation = data.get(Orientation)
        if orientation and not orientation.checked and not all(one.null for one in found):
            findings.append(
                Finding(
                    "info",
                    "Records cannot show an X or Y reversed throughout, which mirrors the fast direction",
                    "To check that, set rotate.shear_toward to the way that the shear source pushes.",
                )
            )
        table = splitting_table(levels, found, thetas, well, units)
        labels = [well.label(level, units) for level in levels.tolist()]

        panels = [fixed("table", table)]
        if found:
            panels += [
                Panel("surface", lambda page: surface_section(found[page], labels[page]), labels, "first"),
                fixed(
                    "fast",
                    fast_direction_chart(table, "fast" if thetas is None else "fast_radial", well, units),
                    len(found) > 1,
                ),
            ]
        return Result(
            data, panels, findings, {"splitting": table}, answer=lambda: Answer([table], standing="partial")
        )

    def _windows(self, data: Dataset, records: Records, context: Context) -> tuple[int, Array, float]:
        """The source, each level's start (NaN for none), and the length."""
        sources, count = list(well_of(data).sources), records.samples.shape[1]
        if self.start is not None or self.end is not None:
            require(
                self.start is not None and self.end is not None,
                "only one of start and end is given",
                "Give both, or neither.",
            )
            assert self.start is not None and self.end is not None
            fix = f"Give a start and a later end between {records.line.start:g} and {records.line.end:g} s."
            require(
                records.line.start <= self.start < self.end <= records.line.end + records.dt,
                "the window is not within the record",
                fix,
            )
            name = self.wave if self.wave in sources else next(filter(is_shear, sources), sources[0])
            return sources.index(name), np.full(count, self.start), self.end - self.start
        arrivals = picked_or_automatic(data, records, context)
        name = self.wave or next(iter(arrivals.shear), "")
        require(
            name in arrivals.waves or not self.wave,
            f"there is no wave '{name}'",
            suggest(name, arrivals.waves),
        )
        if name not in arrivals.waves:
            return 0, np.full(count, np.nan), 0.0
        wave = arrivals.waves[name]
        starts = wave.window_start(2.5 * wave.period) - wave.period / 4
        return wave.source, np.where(starts + wave.period < records.line.end, starts, np.nan), 3 * wave.period
