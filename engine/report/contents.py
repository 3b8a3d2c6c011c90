"""What a report says, in order. The text and PDF reports both set these same parts."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from seisdeck.engine.core.findings import SEVERITY, Finding
from seisdeck.engine.core.jobs import checkpoint, each
from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.core.version import VERSION
from seisdeck.engine.core.views import Chart, Hodogram, Section, View
from seisdeck.engine.report.front import Front, front_of, is_blank
from seisdeck.engine.survey.results import Run
from seisdeck.engine.survey.runner import blaming

HODOGRAMS_PER_PAGE = 6


@dataclass(frozen=True)
class Notes:
    """A titled list of (label, text). Long texts wrap beside their labels."""

    title: str
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Part:
    """A run of pages under one heading."""

    heading: str
    items: Sequence[Notes | View]


@dataclass(frozen=True)
class Contents:
    """One survey's report: the answer on a page of its own, and then the parts."""

    title: str
    parts: Sequence[Part]
    front: Front | None = None


def contents_of(run: Run, brief: bool = False) -> Contents:
    if brief:
        return Contents(run.survey.title, [], front_of(run))
    stages = list(_stage_parts(run))
    # After the views, since drawing them and finishing the run can turn up further findings.
    front = front_of(run)
    record = Part("record", [_identity(run), _parameters(run), _inputs(run)])
    return Contents(run.survey.title, [Part("findings", [_findings(run)]), *stages, record], front)


def failure(survey: Path, message: str) -> Contents:
    """The page of a survey that could not be run."""
    error = Finding("error", "It could not be run", message)
    return Contents(
        survey.stem,
        [],
        Front("NO RESULT. This survey could not be run; the error is below.", [], None, [], [error]),
    )


def _stage_parts(run: Run) -> Iterator[Part]:
    for number, outcome in enumerate(run.outcomes, 1):
        views: list[View] = []
        with blaming(run.survey, outcome.step):
            for panel in outcome.result.panels if outcome in run.standing else ():
                for page in range({"none": 0, "first": 1, "all": len(panel.pages)}[panel.printed]):
                    checkpoint()
                    views.append(panel.build(page))
        views = [view for view in views if not is_blank(view)]
        # Tables first, then plots, then contact sheets, each in the order given.
        views.sort(key=lambda view: isinstance(view, Section | Chart) + 2 * isinstance(view, Hodogram))
        if views:
            yield Part(f"stage {number}: {outcome.step.stage.name}", views)


def _identity(run: Run) -> Notes:
    definition = run.survey.definition
    items = [
        ("title", run.survey.title),
        ("file", run.survey.path.name),
        ("kind", f"{definition.kind.name}: {definition.kind.summary}"),
        ("units", f"{definition.units.name} and {definition.units.speed}; times from the shot"),
        ("program", f"seisdeck {VERSION}"),
    ]
    return Notes("Survey", items)


def _findings(run: Run) -> Notes:
    findings = sorted(run.findings, key=lambda finding: SEVERITY[finding.level])
    return Notes("Findings", [(f"{one.level:8}{one.stage}", str(one)) for one in findings] or [("", "None.")])


def _parameters(run: Run) -> Notes:
    items = []
    for number, outcome in enumerate(run.outcomes, 1):
        stage = outcome.step.stage
        settings = []
        for name, parameter in parameters_of(type(stage)).items():
            value = getattr(stage, name)
            unit = parameter.unit(run.survey.definition.units.name) if value not in (None, ()) else ""
            if name not in ("enabled", "files"):
                settings.append(f"{name}={show_value(value)} {unit}".strip())
        items.append((f"{number} {stage.name}", "; ".join(settings) if stage.enabled else "disabled"))
    return Notes("Parameters", items)


def _inputs(run: Run) -> Notes:
    paths = [path for path in run.inputs if path.is_file()]

    def checksum(number: int) -> str:
        with paths[number].open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    items = []
    for path, digest in zip(paths, each(checksum, len(paths), "checksums"), strict=True):
        name = Path(os.path.relpath(path, run.survey.path.parent)).as_posix()
        items += [("file", f"{name} ({path.stat().st_size} bytes)"), ("sha256", digest)]
    return Notes("Inputs", items)
