"""The refraction `pick` stage."""

from dataclasses import replace
from importlib import import_module
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.early import offer_early
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Action, Change, Cursor, Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.pick_files import picks_csv, read_picks, sgt_bytes, vs_bytes
from seisdeck.engine.kinds.refraction.views.charts import picked_rows, time_distance
from seisdeck.engine.kinds.refraction.views.tables import picks_table
from seisdeck.engine.methods.picking.onsets import smooth
from seisdeck.engine.stages.geometry.fixed_spread import SpreadLoad
from seisdeck.engine.stages.picking.first_break_keys import FirstBreakKeys, pick_edit
from seisdeck.engine.stages.picking.first_breaks import (
    automatic_picks,
    still_standing,
    with_imported,
    with_manual,
)
from seisdeck.engine.stages.picking.model import IMPORTED, Picks
from seisdeck.engine.stages.picking.section import early_panel, picks_section
from seisdeck.engine.stages.picking.triggers import Triggers, check_triggers, picked_again, shifted_line
from seisdeck.engine.stages.traces.display import trace_actions
from seisdeck.engine.stages.traces.order_advice import for_picking


class Pick(Stage):
    """Pick first breaks, each with an uncertainty.

    The picker follows the earliest rise in energy from trace to trace, so a noisy trace is carried
    by its neighbours. Its windows come from each record's dominant period. Manual picks are kept in
    the edits file, and nothing automatic ever replaces them. The shots then check each other's
    triggers, and a record whose error is beyond doubt is moved to its true time.
    """

    name = "pick"
    rank = 60
    reads = ("pick", "anchor")
    gives = ("picks",)

    file: Annotated[str | None, About("Picks (.sgt, .vs or a table) to use in place of automatic ones")] = (
        None
    )
    automatic: Annotated[bool, About("Pick the traces that have no manual or imported pick")] = True
    correct_triggers: Annotated[bool, About("Correct the trigger errors that are beyond doubt")] = True

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.line, context.units
        picks = data.get(Picks)
        findings: list[Finding] = []
        if line or picks is None:
            picks, first, findings = self._from_traces(data.traces(), context)
            findings += for_picking(context.before, onsets=True)
        else:
            first = Triggers(picks)
        line = line and shifted_line(line, first.shifts)
        picks, strays = with_manual(picks, line, context.edits)
        # Your own picks have their say too, but a small move leaves the first correction as it is.
        triggers = check_triggers(picks, units, self._correctable(picks, data.line, context)).after(first)
        further = triggers.shifts - first.shifts
        picks = replace(picks, times=picks.times + further)
        if line:
            line = shifted_line(line, further)
            data = data.with_line(line)
        findings = still_standing(findings, picks) + strays + triggers.findings()
        for label, rows in zip(picks.labels, picks.shots, strict=True):
            if self.automatic and np.isnan(picks.times[rows]).all():
                advice = "The beam stage may still find an arrival."
                findings.append(
                    Finding(
                        "warning",
                        f"No trace of {label} can be picked",
                        advice,
                        Place(picks.file[rows[0]], label=label),
                        "records have no trace that can be picked",
                    )
                )

        def delete(cursor: Cursor) -> Change:
            row = int(picked_rows(picks)[cursor.index])
            return Change(f"{picks.place(row)}: pick deleted", put=[pick_edit(picks, row, None)])

        table = picks_table(picks, units)
        deleting = [Action("d", "delete the pick", delete)] * bool(table.rows)
        panels = [fixed("times", time_distance(picks, units), actions=deleting), fixed("table", table)]
        shifts = triggers.table(units)
        panels += [fixed("triggers", shifts)] * bool(shifts.rows)
        if line:
            actions = [*FirstBreakKeys(line, picks).actions(), *trace_actions(line.__getitem__)]
            panels.insert(
                0,
                Panel(
                    "traces",
                    lambda shot: picks_section(line, picks, shot, context.units),
                    line.labels,
                    "all",
                    actions,
                ),
            )
        exports = {
            ".sgt": lambda: sgt_bytes(picks.as_list()),
            ".vs": lambda: vs_bytes(picks.as_list()),
            ".csv": lambda: picks_csv(picks.as_list()),
        }
        return Result(data.with_facts(picks), panels, findings, {"picks": table, "triggers": shifts}, exports)

    def warm_up(self) -> None:
        smooth(np.zeros((1, 8)), 1.0)  # the first kernel to be called starts numba for all
        for needed in ("scipy.linalg", "scipy.sparse"):  # by the rays through the new model
            import_module(needed)

    def _correctable(self, picks: Picks, line: Line | None, context: Context) -> set[int]:
        """The shots that may be moved: a record whose trigger the user gave stays where they put it."""
        if not self.correct_triggers:
            return set()
        if line:
            given = line.headers.get("trigger", np.zeros(line.trace_count))
            return {shot for shot, rows in enumerate(picks.shots) if not given[rows].any()}
        listed = next((one.triggers for one in context.before if isinstance(one, SpreadLoad)), ())
        return set(range(len(picks.shots))) - set(np.flatnonzero(listed).tolist())

    def _from_traces(self, line: Line, context: Context) -> tuple[Picks, Triggers, list[Finding]]:
        """Automatic and imported picks, on the traces as corrected by the triggers returned."""
        if self.automatic and not self.file and len(line) > 1:
            offer_early(early_panel("traces", line, context))
        picks, findings = automatic_picks(line, context.edits)
        triggers = check_triggers(picks, context.units, self._correctable(picks, line, context))
        if triggers.corrected:
            line = shifted_line(line, triggers.shifts)
            picks, findings = picked_again(line, triggers, context.edits, context.units)
        automatic = picks.times
        if not self.automatic:
            picks = replace(picks, times=np.full(len(picks.times), np.nan))
        if self.file:
            listed, read = read_picks(context.input_file(self.file), context.units)
            picks, unmatched = with_imported(picks, line, listed, self.file)
            findings += read + unmatched
            picks = _on_corrected_traces(picks, automatic, triggers)
        return picks, triggers, findings


def _on_corrected_traces(picks: Picks, automatic: Array, triggers: Triggers) -> Picks:
    """A pick file may hold a record's times as recorded or as corrected. Its onsets tell which."""
    times, shifts = picks.times.copy(), triggers.shifts
    for shot in triggers.corrected:
        rows = picks.shots[shot][picks.origins[picks.shots[shot]] == IMPORTED]
        lags = times[rows] - automatic[rows]
        if np.sum(np.abs(lags + shifts[rows]) < np.abs(lags)) > np.isfinite(lags).sum() / 2:
            times[rows] += shifts[rows]
    return replace(picks, times=times)
