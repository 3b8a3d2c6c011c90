"""Choosing what the first page says, from the answers that the stages declare."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.findings import SEVERITY, Finding
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.views import Chart, Section, View
from seisdeck.engine.survey.results import Run
from seisdeck.engine.survey.runner import Outcome, blaming


@dataclass(frozen=True)
class Front:
    """Page 1, before it is fitted to a page. `caution` stands above all else; `remarks` counts the infos."""

    caution: str
    tables: Sequence[Table]
    plot: Section | Chart | None
    fit: Sequence[str]
    warnings: Sequence[Finding]
    remarks: int = 0


def is_blank(view: View) -> bool:
    return isinstance(view, Chart) and not any(len(one.x) for one in view.series)


def front_of(run: Run) -> Front:
    answers = [(one.step.stage.name, answer) for one in run.standing if (answer := _answer(run, one))]
    # Findings are read last, since making an answer can turn up more.
    findings = run.finish().findings
    whole = [pair for pair in answers if pair[1].standing != "partial"]
    latest_first = answers[::-1]
    tabled = [pair for pair in latest_first if pair[1].tables]
    stage, lead = min(tabled, key=lambda pair: _precedence(pair[1]), default=("", Answer(standing="partial")))
    plotted = [answer for _, answer in latest_first if answer.plot]
    drawn = min(plotted, key=lambda answer: _precedence(answer)[:2], default=lead)
    stopped = [one for outcome in run.outcomes if _gave_nothing(outcome) for one in outcome.findings[:1]]
    caution = ""
    if lead.doubt:
        caution = f"NO RELIABLE RESULT. {lead.doubt}. The model is printed only to show what was tried."
    elif lead.standing == "partial" and stopped:
        caution = f"NO RESULT. {stopped[0]}"
    elif not any(one.result.answer for one in run.outcomes) and (latest := _latest_tables(run)):
        lead = Answer(latest, fit=["There is no model, since no stage of this survey makes one."])
    elif not lead.tables:
        caution = f"NO RESULT. {_why_none(run, findings)}"
    warnings = sorted(
        (one for one in findings if one.level != "info"),
        key=lambda one: (SEVERITY[one.level], one.stage != stage, one.stage not in dict(answers)),
    )
    fit = [line for _, answer in whole for line in answer.fit] if whole else lead.fit
    return Front(caution, lead.tables, drawn.plot, fit, warnings, len(findings) - len(warnings))


def _answer(run: Run, outcome: Outcome) -> Answer | None:
    if outcome.result.answer is None:
        return None
    with blaming(run.survey, outcome.step):
        answer = outcome.result.answer()
    plot = answer.plot if answer.plot and not is_blank(answer.plot) else None
    return replace(answer, tables=[table for table in answer.tables if table.rows], plot=plot)


def _latest_tables(run: Run) -> list[Table]:
    """The tables of the last stage that has any, for a survey in which no stage declares an answer."""
    for outcome in reversed(run.outcomes):
        tables = [run.tables[name] for name in outcome.result.tables]
        if printable := [table for table in tables if table.rows and not table.bulk]:
            return printable
    return []


def _precedence(answer: Answer) -> tuple[bool, bool, bool]:
    """The least leads. Among models in doubt, none has the right to be called the main one."""
    return answer.standing == "partial", bool(answer.doubt), answer.standing != "main" and not answer.doubt


def _gave_nothing(outcome: Outcome) -> bool:
    return not outcome.result.panels and any(one.level != "info" for one in outcome.findings)


def _why_none(run: Run, findings: Sequence[Finding]) -> str:
    if any(outcome.result.answer for outcome in run.outcomes):
        gravest = min(findings[::-1], key=lambda one: SEVERITY[one.level], default=None)
        if gravest and gravest.level != "info":
            return str(gravest)
    names = ", ".join(one.step.stage.name for one in run.outcomes if one.step.stage.enabled)
    return f"None of this survey's stages ({names}) gives velocities. `seisdeck stages` lists those to add."
