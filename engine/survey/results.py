"""A whole run of a survey, and the files that it can write."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import write_whole
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.core.stage import Stage
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.cells import key_of
from seisdeck.engine.formats.segy_writer import TRACE_SUFFIXES, write_traces
from seisdeck.engine.formats.table_writer import table_csv
from seisdeck.engine.survey.edit_file import edits_path
from seisdeck.engine.survey.overwriting import check_output, keep_receipt
from seisdeck.engine.survey.runner import Outcome, Runner, blaming
from seisdeck.engine.survey.snapshot import Snapshot


@dataclass(frozen=True)
class Run:
    """The outcomes of a survey's steps, none of which failed."""

    survey: Snapshot
    outcomes: Sequence[Outcome]
    written: list[Finding] = field(default_factory=list)

    @property
    def line(self) -> Line | None:
        """The last traces."""
        return self.outcomes[-1].result.data.line

    @cached_property
    def standing(self) -> list[Outcome]:
        """The outcomes, less those whose work a later stage has done again."""
        last = {one.step.stage.name: one for one in self.outcomes if one.step.stage.enabled}
        return [
            one
            for one in self.outcomes
            if not one.step.stage.supersedes or last.get(one.step.stage.name, one) is one
        ]

    @property
    def is_quick(self) -> bool:
        """Whether every line is small enough to process whole without being asked."""
        return all(line.is_small for outcome in self.outcomes if (line := outcome.result.data.line))

    @cached_property
    def tables(self) -> dict[str, Table]:
        tables: dict[str, Table] = {}
        for outcome in self.standing:
            with blaming(self.survey, outcome.step):
                tables |= {
                    name: table if isinstance(table, Table) else table()
                    for name, table in outcome.result.tables.items()
                }
        return tables

    @property
    def findings(self) -> list[Finding]:
        return [
            *self.survey.findings,
            *(finding for outcome in self.standing for finding in outcome.findings),
            *self.written,
        ]

    @property
    def inputs(self) -> list[Path]:
        """Every file that was read."""
        own = [path for path in (self.survey.path, edits_path(self.survey.path)) if path.exists()]
        return list(
            dict.fromkeys([*own, *(path for outcome in self.outcomes for path in outcome.context.inputs)])
        )

    @property
    def exports(self) -> dict[str, Callable[[], bytes]]:
        return {suffix: make for outcome in self.outcomes for suffix, make in outcome.result.exports.items()}

    def finish(self, traces: Path | None = None) -> "Run":
        """Compute every table and gather, so that the findings are complete, and write any `traces`."""
        self.tables  # noqa: B018
        if traces:
            self.written.extend(self.write_traces(traces))
        elif line := self.line:
            batches = line.batches()
            with blaming(self.survey, self.outcomes[-1].step):
                for _ in each(lambda number: len(line.batch(batches[number])), len(batches), "processing"):
                    pass
        return self

    def record(self) -> dict[str, Any]:
        """The run as `run --json` prints it."""
        return {
            "units": self.survey.definition.units.name,
            "tables": {name: table.records() for name, table in self.tables.items()},
            "findings": [finding.record() for finding in self.findings],
        }

    def check_output(self, path: Path, content: bytes = b"") -> None:
        """Raise if `path` holds data. A table is replaced by `content` with the same headings."""
        heading = content.partition(b"\n")[0] + b"\n" if content and path.suffix.lower() == ".csv" else b""
        check_output(path, self.survey.path, self.inputs, heading)

    def write_traces(self, path: Path) -> list[Finding]:
        if path.suffix.lower() not in TRACE_SUFFIXES:
            raise SeisdeckError(
                "the name does not say which format to write", "End it in .sgy or .su.", file=path
            )
        if self.line is None:
            raise SeisdeckError(
                "the survey has no traces to write", "Write its tables instead.", file=self.survey.path
            )
        self.check_output(path)
        stages = [outcome.step.stage for outcome in self.outcomes if outcome.step.stage.enabled]
        history = [self.survey.title, *(f"{stage.name} {changed_settings(stage)}" for stage in stages)]
        with blaming(self.survey, self.outcomes[-1].step):
            findings = write_traces(path, self.line, self.survey.definition.units, history)
        if path.suffix.lower() == ".su":
            keep_receipt(path)
        return findings

    def write_tables(self, folder: Path) -> list[Path]:
        paths = {folder / f"{name}.csv": table_csv(table) for name, table in self.tables.items()}
        for path, content in paths.items():
            self.check_output(path, content)
        for path, content in paths.items():
            write_whole(path, content)
        return list(paths)

    def export(self, path: Path) -> None:
        """Write one of the further formats that the stages offer, by extension.

        Of several things in that format, it is the one that the file's name mentions, or else the first.
        """
        suffix, name = path.suffix.lower().replace(".segy", ".sgy"), key_of(path.stem)
        offered = [key for key in self.exports if suffix and key.endswith(suffix)]
        named = [key for key in offered if key_of(key.removesuffix(suffix)) in name]
        make = self.exports[(named or offered)[0]] if offered else None
        if make is None:
            suffixes = " or ".join(dict.fromkeys(key[key.rindex(".") :] for key in self.exports))
            fix = f"End the name in {suffixes}." if suffixes else "Use --csv or --traces."
            raise SeisdeckError(f"no stage of this survey writes '{path.suffix}' files", fix, file=path)
        self.check_output(path, content := make())
        write_whole(path, content)
        keep_receipt(path)


def start_run(survey: Snapshot, to: str | None = None, runner: Runner | None = None) -> Run:
    """Run the stages up to the one named `to`. Raises the first error."""
    try:
        last = survey.definition.position_of(to) if to else None
    except SeisdeckError as error:
        raise error.within(survey.path) from None
    outcomes = (runner or Runner()).run(survey, last)
    if outcomes[-1].error:
        raise outcomes[-1].error
    return Run(survey, outcomes)


def changed_settings(stage: Stage) -> str:
    values = {name: getattr(stage, name) for name in parameters_of(type(stage))}
    defaults = type(stage)()
    return " ".join(
        f"{name}={show_value(value)}" for name, value in values.items() if value != getattr(defaults, name)
    )
