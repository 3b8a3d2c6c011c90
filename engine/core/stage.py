"""The stage model: a survey is a list of stages, and a stage returns things to look at."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, NoReturn, TypeVar

import msgspec

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.edits import Edits
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import Stamp, stamp
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units

Fact = TypeVar("Fact")
SampleFormat = Literal[
    "auto", "ibm", "ieee", "ieee64", "int8", "int16", "int24", "int32", "int64",
    "uint8", "uint16", "uint24", "uint32", "uint64",
]  # fmt: skip


class Lacking(Exception):
    """A stage has nothing to work on. The runner makes this a finding, and the survey goes on."""

    def __init__(self, message: str, advice: str, fix: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.finding = Finding("warning", message, advice, fix=fix)


class TimedOnTraces:
    """Marks a fact that holds only while the traces keep their order and their arrival times."""


@dataclass(frozen=True)
class Dataset:
    """What passes from stage to stage: traces, if there are any, and facts found so far, by type."""

    line: Line | None = None
    facts: Mapping[type, Any] = field(default_factory=dict)

    def traces(self) -> Line:
        if self.line is None:
            raise Lacking("This stage needs traces, and the survey has none", "Remove or disable it.")
        if self.line.in_depth:
            raise SeisdeckError(
                "this stage works in time, and the traces are in depth", "Put it before depth."
            )
        return self.line

    def get(self, kind: type[Fact]) -> Fact | None:
        return self.facts.get(kind)

    def with_line(self, line: Line) -> "Dataset":
        """The data with other traces, less any facts that were timed on traces unlike them."""
        if self.line is not None and line.timing is self.line.timing:
            return replace(self, line=line)
        kept = {kind: fact for kind, fact in self.facts.items() if not isinstance(fact, TimedOnTraces)}
        return Dataset(line, kept)

    def with_facts(self, *facts: object) -> "Dataset":
        return replace(self, facts={**self.facts, **{type(fact): fact for fact in facts}})


def _no_runner(path: Path, *_: object) -> NoReturn:
    raise SeisdeckError("another survey cannot be run from here", "Export its table instead.", file=path)


@dataclass(frozen=True)
class Context:
    """What a stage knows beyond its data.

    `edits` are the user's edits of the actions that the stage reads, `before` the enabled stages
    ahead of it, and `files` the survey's data files. The runner collects `inputs` and `remarks`.
    Nothing is remarked of a trace in `killed`, which the user has dealt with.
    """

    units: Units = field(default_factory=Units)
    folder: Path = Path()
    files: Sequence[Path] = ()
    edits: Edits = ()
    before: Sequence["Stage"] = ()
    inputs: dict[Path, Stamp] = field(default_factory=dict)
    remarks: dict[Finding, None] = field(default_factory=dict)
    killed: set[Place] = field(default_factory=set)
    other_survey: Callable[[Path, str, str, dict[Path, Stamp]], tuple[Units, "Result"]] = _no_runner
    """Runs another survey file, which must be of this kind, up to this stage. Its files join the inputs."""

    def input_file(self, name: str) -> Path:
        """The path of a file that the stage reads. The stage reruns when that file changes."""
        path = self.folder / name.replace("\\", "/")
        self.inputs[path] = stamp(path)
        return path

    def remark(self, finding: Finding) -> None:
        """Record a finding that turns up later, while a gather is being computed."""
        if finding.place not in self.killed:
            self.remarks[finding] = None


@dataclass(frozen=True)
class Result:
    """A stage's data, views, findings and named tables.

    A table given as a function needs the whole line, and is made only for a full run.
    `exports` write further file formats, by extension, and `exported` says of what. A key such as
    `sonic.las` says that itself, so that a stage can write several things in one format.
    `answer` makes the stage's part of the first page of a report.
    """

    data: Dataset
    panels: Sequence[Panel] = ()
    findings: Sequence[Finding] = ()
    tables: Mapping[str, Table | Callable[[], Table]] = field(default_factory=dict)
    exports: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    exported: str = "picks"
    answer: Callable[[], Answer] | None = None


class Stage(msgspec.Struct):
    """A typed parameter class with a pure `run`. Its docstring is its help page.

    `rank` is its usual position in a survey, `reads` the edit actions that it depends on, and
    `gives` its tables. A `source` makes data, and so stands first in place of `[data] files`. A stage
    that `supersedes` redoes the work of any earlier one of its name, whose findings then go unreported.
    """

    name: ClassVar[str]
    rank: ClassVar[int] = 50
    reads: ClassVar[tuple[str, ...]] = ()
    gives: ClassVar[tuple[str, ...]] = ()
    source: ClassVar[bool] = False
    supersedes: ClassVar[bool] = False

    enabled: Annotated[bool, About("false skips the stage")] = True

    def run(self, data: Dataset, context: Context) -> Result:
        raise NotImplementedError

    def warm_up(self) -> None:
        """Load what an edit will need, while the user looks: results from the cache loaded none of it."""

    @classmethod
    def description(cls) -> str:
        return inspect.cleandoc(cls.__doc__ or "")

    @classmethod
    def summary(cls) -> str:
        return cls.description().partition("\n")[0]


class Load(Stage):
    """Read the data files. Its parameters are the survey's [data] table."""

    name = "load"
    source = True
    reads = ("kill", "reverse")

    files: Annotated[tuple[str, ...], About("Data files, relative to the survey; globs allowed")] = ()
    dt: Annotated[float | None, About("Sample interval, in place of the headers'", "s", 1e-9)] = None
    start: Annotated[float | None, About("Time of the first sample, in place of the headers'", "s")] = None
    sample_format: Annotated[SampleFormat, About("SEG-Y or SU samples, in place of the headers'")] = "auto"


@dataclass(frozen=True)
class Kind:
    """A kind of survey: how it loads, and the stages that a new survey of given files starts with."""

    name: str
    summary: str
    load: type[Load]
    usual_stages: Callable[[Sequence[Path]], list[dict[str, Any]]]
    """Each is a `[[stage]]` table, with its `use`."""
    native_units: Callable[[Sequence[Path]], str | None] = lambda files: None
    """The length unit that the files themselves declare, for a new survey to adopt."""
    suited_stages: Callable[[Dataset, Units, Collection[str]], list[dict[str, Any]] | None] | None = None
    """Stages in place of the usual ones, if the loaded data call for them. It is told which have settings."""
    proposed_data: Callable[[Load, Context], dict[str, Any]] | None = None
    """`[data]` settings that the files plainly call for, beyond those that a new survey was given."""


def require(condition: object, cause: str, fix: str) -> None:
    """Refuse parameters that make no sense together, or for this data."""
    if not condition:
        raise SeisdeckError(cause, fix)
