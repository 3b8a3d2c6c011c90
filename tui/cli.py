"""The `seisdeck` command. Each command imports what it needs, so that all of them start quickly."""

import json
import os
import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from seisdeck.engine.core.errors import SeisdeckError, explain, suggest
from seisdeck.engine.core.version import VERSION
from seisdeck.tui.console import progress_bar, say, show, terminal_width

app = typer.Typer(
    help="A terminal workbench for seismic survey processing.\n\n"
    "seisdeck [PROJECT | SURVEY.toml | DATAFILE] [--ascii] opens the workbench, by default on this "
    "folder. To try it: seisdeck demo.\n\nExit status: 0 done, 1 bad data or survey, 2 bad usage.",
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"


Ascii = Annotated[
    bool | None,
    typer.Option("--ascii/--unicode", help="Send only ASCII, or insist on Unicode. Default: by terminal."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="K=V", help="units=ft, data.KEY=V or STAGE.KEY=V; V is TOML or bare text."),
]


@app.command("open")
def open_workbench(
    target: Annotated[Path, typer.Argument(help="A project folder, a survey, or any data file.")] = Path(),
    plain: Ascii = None,
) -> None:
    """Open the workbench. The word `open` may be left out."""
    from seisdeck.tui.launch import launch

    launch(target, plain)


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(help="Where to put it.")] = Path("seisdeck-demo"),
    no_open: Annotated[bool, typer.Option("--no-open", help="Only copy it.")] = False,
    plain: Ascii = None,
) -> None:
    """Copy the example project and open it. Files already there are kept."""
    from seisdeck.engine.survey.project import copy_example

    say(f"The example project is {'now' if copy_example(folder) else 'already'} in {folder}")
    if not no_open:
        open_workbench(folder, plain)


@app.command()
def new(
    kind: Annotated[str, typer.Argument(help="probe, refraction, reflection, vsp or masw.")],
    files: Annotated[list[str], typer.Argument(help="Data files; globs allowed.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="SURVEY.toml", help="The file to write.")],
    settings: Settings = None,
) -> None:
    """Write a commented survey with that kind's usual stages."""
    from seisdeck.engine.survey.registry import KIND_NAMES
    from seisdeck.engine.survey.template import create_survey

    if kind.lower() not in KIND_NAMES:
        raise typer.BadParameter(f"unknown kind '{kind}'. {suggest(kind, KIND_NAMES)}")
    create_survey(output, kind, files, _parse_settings(settings))
    say(f"Wrote {output}. Next: seisdeck {output}, or seisdeck run {output}")


@app.command()
def run(
    survey: Annotated[Path, typer.Argument(help="A survey file.")],
    as_json: Json = False,
    settings: Settings = None,
    to: Annotated[str | None, typer.Option(metavar="STAGE", help="Stop after this stage.")] = None,
    traces: Annotated[
        Path | None, typer.Option(metavar="OUT.sgy", help="Write the last traces (.sgy or .su).")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write each table there as CSV.")] = None,
    export: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write picks (.sgt, .vs, .csv), a tomogram (.vtk), "
            "or a well's sonic.las, time-depth.las (or .csv) or corridor.sgy.",
        ),
    ] = None,
) -> None:
    """Run a survey, and print its tables and findings."""
    from seisdeck.engine.render.table import table_lines
    from seisdeck.engine.survey.results import start_run
    from seisdeck.engine.survey.snapshot import read_survey

    with progress_bar():
        done = start_run(read_survey(survey, _parse_settings(settings)), to).finish(traces)
        for path in export or ():
            done.export(path)
        written = [*([traces] if traces else []), *(done.write_tables(csv) if csv else []), *(export or [])]
    if as_json:
        show(json.dumps(done.record(), indent=1, allow_nan=False))
    else:
        for table in done.tables.values():
            brief = [f"{table.title}: {len(table.rows)} rows, which --csv and --json give"]
            show("\n".join(brief if table.bulk else table_lines(table, terminal_width())) + "\n")
        for finding in done.findings:
            say(f"{finding.level}: {finding.stage or 'survey'}: {finding}")
    for path in written:
        say(f"Wrote {path}")


@app.command()
def report(
    target: Annotated[Path, typer.Argument(help="A survey file, or a project folder for all its surveys.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", help="FILE.txt, FILE.pdf, or - to print. Default: reports/SURVEY.txt."
        ),
    ] = None,
    width: Annotated[int, typer.Option(metavar="80|132", help="Columns of a text report.")] = 132,
    paper: Annotated[Paper, typer.Option(case_sensitive=False, help="Paper of a PDF report.")] = Paper.A4,
    brief: Annotated[bool, typer.Option("--brief", help="Only the answer, on one page a survey.")] = False,
) -> None:
    """Write the line-printer report, or PDF plates."""
    from seisdeck.engine.report.printer import WIDTHS, printer_report
    from seisdeck.engine.report.writing import default_path, gather_reports, write_report

    if width not in WIDTHS:
        raise typer.BadParameter("it is 80 or 132.", param_hint="--width")
    printing = str(output) == "-"
    with progress_bar():
        reports, errors = gather_reports(target, None if printing else output, brief)
        files = {default_path(path, brief): [one] for path, one in reports.items() if path not in errors}
        if output and files:
            files = {} if printing else {output: list(reports.values())}
        for path, surveys in files.items():
            write_report(path, surveys, width, paper.value)
    if printing and len(errors) < len(reports):
        show(printer_report(list(reports.values()), width).removesuffix("\n"))
    for message in [
        *(f"Wrote {path}" for path in files),
        *(f"seisdeck: {error}" for error in errors.values()),
    ]:
        say(message)
    if errors:
        raise typer.Exit(1)


@app.command()
def qc(
    targets: Annotated[
        list[Path], typer.Argument(metavar="FILE|FOLDER...", help="Records, or their folder.")
    ],
    as_json: Json = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="K=V", help="units=ft, or data.KEY=V as for a refraction survey."),
    ] = None,
    follow: Annotated[bool, typer.Option("--watch", help="Stay, and judge each new record.")] = False,
) -> None:
    """Is today's data good? Judge each record and station; no survey file is needed."""
    from seisdeck.tui.qc_command import check_once
    from seisdeck.tui.qc_watch import watch

    (watch if follow else check_once)(targets, _parse_settings(settings), as_json)


@app.command()
def info(
    file: Annotated[Path, typer.Argument(help="SEG-Y, SU, SEG-2 or a table.")],
    as_json: Json = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="K=V", help="data.sample_format=ieee, ibm, int32, int16 and so on."),
    ] = None,
) -> None:
    """Say what is in a data file."""
    from seisdeck.engine.formats.summary import summarise, summary_lines

    given = _parse_settings(settings)
    sample_format = given.pop("data.sample_format", "auto")
    if given:
        raise typer.BadParameter("info takes only data.sample_format.", param_hint="--set")
    with progress_bar():
        summary = summarise(file, sample_format)
    show(json.dumps(summary, indent=1, allow_nan=False) if as_json else "\n".join(summary_lines(summary)))


@app.command()
def stages(
    name: Annotated[str | None, typer.Argument(help="A stage or a kind. Default: list them all.")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the whole reference page.")] = False,
) -> None:
    """List the stages, or give one's parameters."""
    from seisdeck.engine.survey import reference

    try:
        show(reference.markdown() if markdown else reference.describe(name) if name else reference.overview())
    except SeisdeckError as error:
        raise typer.BadParameter(str(error)) from None


def _parse_settings(settings: list[str] | None) -> dict[str, Any]:
    from seisdeck.engine.survey.overrides import parse_value

    pairs = [setting.partition("=") for setting in settings or ()]
    for key, equals, _ in pairs:
        if not equals:
            raise typer.BadParameter(f"'{key}' has no value; write {key}=VALUE.", param_hint="--set")
    return {key: parse_value(value) for key, _, value in pairs}


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    commands = [
        command.name or getattr(command.callback, "__name__", "") for command in app.registered_commands
    ]
    first = arguments[0] if arguments else "."
    if first == "--version":
        return show(f"seisdeck {VERSION}")
    mistyped = (
        first.isalpha()
        and not Path(first).exists()
        and (len(arguments) > 1 or "Did" in suggest(first, commands))
    )
    completing = "_SEISDECK_COMPLETE" in os.environ or first.endswith("-completion")
    if not (first in (*commands, "--help", "-h") or completing or (mistyped and "--ascii" not in arguments)):
        arguments = ["open", *arguments]
    # Ending as Ctrl-C does removes any half-written file.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(arguments, prog_name="seisdeck")
    except Exception as error:
        if os.environ.get("SEISDECK_DEBUG"):
            raise
        say(f"seisdeck: {explain(error)}")
        raise SystemExit(1) from None
    return None
