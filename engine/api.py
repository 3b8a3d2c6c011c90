"""The Python API. Everything here is exported by `seisdeck.engine`, and keeps working in later releases."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.units import SURVEY_UNITS, Units
from seisdeck.engine.formats.line_reader import read_line
from seisdeck.engine.methods.borehole.polarisation import find_polarisation, rotate_components
from seisdeck.engine.methods.borehole.splitting import measure_splitting
from seisdeck.engine.methods.borehole.velocities import scatterer_distance, tube_wave_velocity
from seisdeck.engine.methods.imaging.stacking import stack_traces
from seisdeck.engine.methods.picking.first_breaks import pick_first_breaks
from seisdeck.engine.methods.signal.deconvolution import deconvolve
from seisdeck.engine.methods.signal.filters import bandpass
from seisdeck.engine.methods.surface_waves.inversion import invert_dispersion
from seisdeck.engine.methods.surface_waves.phase_shift import dispersion_image
from seisdeck.engine.methods.validation import as_number, as_positive
from seisdeck.engine.methods.velocity.dix import dix_velocities
from seisdeck.engine.methods.velocity.line_fit import fit_moveout
from seisdeck.engine.methods.velocity.moveout import correct_moveout
from seisdeck.engine.methods.velocity.semblance import scan_velocities
from seisdeck.engine.report.contents import contents_of
from seisdeck.engine.report.writing import write_report
from seisdeck.engine.survey.results import Run, start_run
from seisdeck.engine.survey.snapshot import Snapshot, read_survey

__all__ = [
    "Results",
    "SeisdeckError",
    "Survey",
    "Traces",
    "bandpass",
    "correct_moveout",
    "deconvolve",
    "dispersion_image",
    "dix_velocities",
    "find_polarisation",
    "fit_moveout",
    "invert_dispersion",
    "measure_splitting",
    "open_survey",
    "pick_first_breaks",
    "read_traces",
    "rotate_components",
    "scan_velocities",
    "scatterer_distance",
    "stack_traces",
    "tube_wave_velocity",
]

_HEADERS = ("file", "channel", "record", "cdp", "offset", "source_x", "receiver_x", "depth")


@dataclass(frozen=True)
class Traces:
    """One gather. `samples` is (trace, sample), and sample i is `start + i * dt` seconds from the shot."""

    samples: Array
    dt: float
    start: float
    headers: Mapping[str, Array]


class Results:
    """What `Survey.run` gives. `units`, `tables` and `findings` are as in `seisdeck run --json`."""

    def __init__(self, run: Run) -> None:
        self._run = run
        record = run.finish().record()
        self.units: str = record["units"]
        self.tables: dict[str, list[dict[str, Any]]] = record["tables"]
        self.findings: list[dict[str, Any]] = record["findings"]

    def gathers(self) -> Iterator[Traces]:
        """The last traces computed, a gather at a time."""
        return map(_public, self._run.line.stream("processing") if self._run.line else ())

    def write_traces(self, path: str | PathLike[str]) -> None:
        """Write the last traces as SEG-Y (.sgy) or SU (.su). Any warnings about the file join `findings`."""
        self.findings += [finding.record() for finding in self._run.write_traces(_as_path(path))]

    def write_report(self, path: str | PathLike[str]) -> None:
        """Write the report: PDF if the name ends in .pdf, and otherwise 132-column text."""
        self._run.check_output(_as_path(path))
        write_report(_as_path(path), [contents_of(self._run)])


class Survey:
    """A checked survey file with its edits. Get one from `open_survey`."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.kind: str = snapshot.definition.kind.name
        self.title: str = snapshot.title
        self.units: str = snapshot.definition.units.name

    def run(self, to: str | None = None) -> Results:
        """Run every stage, or those up to and including the one named `to`."""
        return Results(start_run(self._snapshot, to))


def open_survey(path: str | PathLike[str], settings: Mapping[str, Any] | None = None) -> Survey:
    """Read a survey file. `settings` are as for `--set`: `{"fit.deviations": 3}`."""
    if settings and not (isinstance(settings, Mapping) and all(isinstance(key, str) for key in settings)):
        raise SeisdeckError("settings must map names to values", 'Give them as in {"fit.deviations": 3}.')
    return Survey(read_survey(_as_path(path), settings))


def read_traces(
    path: str | PathLike[str], *, units: str = "m", dt: float | None = None, sample_format: str = "auto"
) -> Iterator[Traces]:
    """The gathers of a SEG-Y, SU or SEG-2 file, read one at a time.

    `dt` and `sample_format` override the headers'.
    """
    if not isinstance(units, str) or units not in SURVEY_UNITS:
        raise SeisdeckError(f"units cannot be '{units}'", "Use m, km or ft.")
    # An interval of 0 is how SEG-Y spells none.
    dt = None if dt is None or as_number("dt", dt) == 0 else as_positive("dt", dt)
    line = read_line([_as_path(path)], Units(units), dt, sample_format=sample_format)[0]
    return (_public(line[number]) for number in range(len(line)))


def _as_path(path: str | PathLike[str]) -> Path:
    try:
        if "\0" not in str(found := Path(path)):
            return found
    except TypeError:
        pass
    raise SeisdeckError(f"{path!r:.60} is not a path", "Give the name of one file.")


def _public(gather: Gather) -> Traces:
    headers = {name: gather.headers[name].copy() for name in _HEADERS if name in gather.headers}
    return Traces(gather.samples.copy(), gather.dt, gather.start, headers)
