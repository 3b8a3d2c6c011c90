"""Running a survey's stages, and rerunning only what changed."""

import os
import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from seisdeck.engine.core.cache import cache_beside
from seisdeck.engine.core.errors import Cancelled, SeisdeckError, explain
from seisdeck.engine.core.files import Stamp, stamp
from seisdeck.engine.core.findings import Finding, merge
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.survey.definition import Step
from seisdeck.engine.survey.edit_file import edits_path
from seisdeck.engine.survey.snapshot import Snapshot, read_survey


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one step gave. After an `error`, later steps do not run."""

    step: Step
    context: Context
    result: Result
    error: SeisdeckError | None = None

    @property
    def findings(self) -> Sequence[Finding]:
        """Its findings so far: more can turn up as further gathers are computed."""
        return self._merged(len(self.context.remarks))

    @cached_property
    def _merged(self) -> Callable[[int], Sequence[Finding]]:
        # Every repaint asks, and remarks are only ever added, so their count says when to merge again.
        return lru_cache(1)(lambda count: self._merge())

    def _merge(self) -> Sequence[Finding]:
        remarks = sorted(
            self.context.remarks.copy(), key=lambda one: (one.place.file, one.place.channel or 0, one.message)
        )
        failure = (
            [Finding("error", str(self.error).rstrip("."), fix=self.error.settings)] if self.error else []
        )
        found = merge([*failure, *self.result.findings, *remarks])
        return tuple(replace(finding, stage=self.step.stage.name) for finding in found)


class Runner:
    """Keeps each stage's outcome, keyed by its parameters, its edits and its input."""

    def __init__(self, files_of: Callable[[Snapshot], list[Path]] = Snapshot.data_files) -> None:
        self._files_of = files_of
        self._kept: dict[Hashable, tuple[Outcome, object]] = {}
        self._lock = threading.Lock()

    def run(
        self, survey: Snapshot, last: int | None = None, starting: Callable[[int], None] = lambda number: None
    ) -> list[Outcome]:
        """Outcomes up to step `last`, or up to the first error. Traces are not yet computed.

        `starting` is told the number of each step as it is reached.
        """
        outcomes: list[Outcome] = []
        source: object = None
        for step in survey.definition.steps[: None if last is None else last + 1]:
            checkpoint()
            starting(len(outcomes))
            outcome, source = self._outcome(survey, step, outcomes, source)
            outcomes.append(outcome)
            if outcome.error:
                break
        return outcomes

    def _outcome(
        self, survey: Snapshot, step: Step, earlier: list[Outcome], source: object
    ) -> tuple[Outcome, object]:
        """The outcome, and a token that stands for its data in the next step's key."""
        data = earlier[-1].result.data if earlier else Dataset()
        stage = step.stage
        context = Context(
            survey.definition.units,
            survey.path.parent,
            edits=tuple(edit for edit in survey.edits if edit.action in stage.reads),
            before=[outcome.step.stage for outcome in earlier if outcome.step.stage.enabled],
            other_survey=_other_survey,
        )
        if not stage.enabled:
            return Outcome(step, context, Result(data)), source
        try:
            with blaming(survey, step):
                context = replace(
                    context, files=earlier[0].context.files if earlier else self._files_of(survey)
                )
                key = source, repr(stage), context.units, context.edits, tuple(context.files)
                with self._lock:
                    kept = self._kept.pop(key, None)
                    if kept and all(stamp(path) == seen for path, seen in kept[0].context.inputs.items()):
                        self._kept[key] = kept
                        return replace(kept[0], step=step), kept[1]
                context.inputs.update({path: stamp(path) for path in context.files if not earlier})
                with cache_beside(survey.path).in_use():
                    made = Outcome(step, context, _run_stage(step, data, context)), object()
        except SeisdeckError as error:
            return Outcome(step, context, Result(Dataset()), error), None
        with self._lock:
            self._kept[key] = made
            for stale in list(self._kept)[: -2 * len(survey.definition.steps)]:
                del self._kept[stale]
        return made


def _other_survey(path: Path, kind: str, stage: str, inputs: dict[Path, Stamp]) -> tuple[Units, Result]:
    survey = read_survey(path)
    if (found := survey.definition.kind.name) != kind:
        raise SeisdeckError(f"this is a {found} survey", f"Name a {kind} survey.", file=path)
    places = [
        at
        for at, step in enumerate(survey.definition.steps)
        if step.stage.name == stage and step.stage.enabled
    ]
    if not places:
        raise SeisdeckError(f"this survey has no {stage} stage", "Add one, or enable it.", file=path)
    inputs[edits_path(path)] = stamp(edits_path(path))
    outcomes = Runner().run(survey, places[-1])
    for outcome in outcomes:
        inputs.update(outcome.context.inputs)
    if outcomes[-1].error:
        raise outcomes[-1].error
    return survey.definition.units, outcomes[-1].result


def _run_stage(step: Step, data: Dataset, context: Context) -> Result:
    try:
        result = step.stage.run(data, context)
    except Lacking as lack:
        return Result(
            data, findings=[lack.finding], tables={name: Table(name, [], []) for name in step.stage.gives}
        )
    if data.facts.keys() <= result.data.facts.keys():
        return result
    message = "This stage moves or regroups the traces, so the picks made before it are dropped"
    return replace(
        result,
        findings=[*result.findings, Finding("warning", message, "Put it ahead of pick.", ahead_of="pick")],
    )


@contextmanager
def blaming(survey: Snapshot, step: Step) -> Iterator[None]:
    """Make any failure one of our errors, naming the survey and step unless it names a data file."""
    try:
        yield
    except Cancelled:
        raise
    except SeisdeckError as error:
        raise error.within(survey.path, step.place) from None
    except Exception as error:
        if os.environ.get("SEISDECK_DEBUG"):
            raise
        raise SeisdeckError(explain(error).rstrip("."), file=survey.path, place=step.place) from error
