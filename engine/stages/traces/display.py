"""The views that every stage with traces offers."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, running_sum
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Action, Change, Cursor, Panel
from seisdeck.engine.core.stage import Context, Dataset, Result
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Section, Series
from seisdeck.engine.methods.picking.onsets import rough_onsets
from seisdeck.engine.methods.signal.spectra import amplitude_spectrum, dominant_frequency, energy_band
from seisdeck.engine.stages.quality.board import board_panels
from seisdeck.engine.stages.traces.station_edits import edit_factors, killed_traces, multiplied

_SAMPLED_TRACES = 32
_FLOOR_DB = -60.0


def some_traces(gather: Gather) -> Array:
    """Enough of a gather's traces to measure it by."""
    return gather.samples[:: -(-len(gather) // _SAMPLED_TRACES)]


def interesting_times(gather: Gather) -> tuple[float, float]:
    """From just before the earliest first arrival to some cycles past the latest."""
    traces = some_traces(gather)
    traces, end = traces[np.ptp(traces, axis=1) > 0], float(gather.times[-1])
    if len(traces) == 0 or traces.shape[1] < 32:
        return gather.start, end
    cycle = 1 / dominant_frequency(traces, 1.0)
    onsets = gather.start + gather.dt * rough_onsets(traces, cycle, gather.sample_at(0))
    earliest, latest = np.percentile(onsets, [0, 85])
    span = max(1.2 * (latest - earliest) + 2 * cycle * gather.dt, 5 * cycle * gather.dt)
    if np.ptp(gather.headers.get("depth", [0])) > 0:
        # Down a well the wavelet is often zero-phase, and these onsets are its side lobes.
        span += 4 * cycle * gather.dt
    first = earliest - 0.1 * span
    first = max(gather.start, min(0, first) if first < 0.35 * span else first)
    return float(first), float(min(end, earliest + span))


def trace_axis(gather: Gather, units: Units) -> tuple[Array, str, str]:
    """The header that best tells a gather's traces apart: (values, label, unit)."""
    for name, label, unit in (
        ("depth", "depth", units.name),
        ("offset", "offset", units.name),
        ("cdp", "CDP", ""),
    ):
        values = gather.headers.get(name)
        if values is not None and np.isfinite(values).all() and np.ptp(values) > 0:
            return values, label, unit
    return gather.headers["channel"], "channel", ""


def gather_section(gather: Gather, title: str, units: Units, **changes: Any) -> Section:
    """A gather as a section. `changes` set any of the section's fields."""
    positions, label, unit = trace_axis(gather, units)
    several = len(set(gather.headers["file"])) > 1
    names = [
        str(gather.place(row)) if several else f"channel {gather.headers['channel'][row]}"
        for row in range(len(gather))
    ]
    fields: dict[str, Any] = {
        "positions": positions,
        "x_label": label,
        "x_unit": unit,
        "names": names,
        "distances": np.abs(positions) if label == "offset" else None,
        **changes,
    }
    if "fold" in gather.headers:
        fields = {
            "names": [f"fold {fold}" for fold in gather.headers["fold"]],
            "focus": None,
            "scaling": "true",
            **changes,
        } | {name: fields[name] for name in ("positions", "x_label", "x_unit")}
    if "focus" not in fields:
        fields["focus"] = interesting_times(gather)
    return Section(title, gather.samples, gather.start, gather.dt, **fields)


def trace_actions(gather_on: Callable[[int], Gather]) -> list[Action]:
    """The keys that kill and reverse the trace under the cursor."""

    def toggling(action: str, said: str) -> Callable[[Cursor], Change]:
        def perform(cursor: Cursor) -> Change:
            place = gather_on(cursor.page).place(cursor.index)
            return Change(f"{place} {said}", toggle=[Edit(action, place.file, place.channel)])

        return perform

    return [
        Action("x", "kill", toggling("kill", "killed")),
        Action("r", "reverse", toggling("reverse", "reversed")),
    ]


def traces_panel(
    line: Line, units: Units, title: str, printed: bool = False, keyed: bool = True, **changes: Any
) -> Panel:
    """Each gather as a section, with the kill and reverse keys if its traces are still those recorded."""
    return Panel(
        "traces",
        lambda page: gather_section(line[page], f"{title}: {line.labels[page]}", units, **changes),
        line.labels,
        "first" if printed else "none",
        () if "fold" in line.headers or not keyed else trace_actions(line.__getitem__),
    )


def spectrum_panel(lines: dict[str, Line], printed: bool = False) -> Panel:
    """The amplitude spectrum of each gather; of several lines, to compare them."""
    first = next(iter(lines.values()))

    def build(page: int) -> Chart:
        series, top = [], 0.0
        for colour, (name, line) in enumerate(lines.items()):
            gather = line[page]
            frequencies, amplitudes = amplitude_spectrum(gather.samples, gather.dt)
            top = top or min(frequencies[-1], 2.5 * energy_band(some_traces(gather), gather.dt)[1]) or 1.0
            width = 1 + 2 * (int((frequencies <= top).sum()) // 400)
            amplitudes = np.sqrt(np.maximum(running_sum(amplitudes**2, width), 1e-30))
            shown = np.flatnonzero(frequencies <= top)[::width]
            levels = np.maximum(20 * np.log10(amplitudes[shown] / amplitudes.max()), _FLOOR_DB)
            labels = [
                f"{at:.4g} Hz  {level:.1f} dB" for at, level in zip(frequencies[shown], levels, strict=True)
            ]
            last = colour == len(lines) - 1
            series.append(
                Series(
                    name,
                    frequencies[shown],
                    levels,
                    "line",
                    "*" if last else ".",
                    colour,
                    labels=labels if last else (),
                )
            )
        title = f"Amplitude spectrum: {first.labels[page]}"
        return Chart(title, "frequency (Hz)", "amplitude (dB)", series, y_limits=(_FLOOR_DB, 0))

    return Panel("spectrum", build, first.labels, "first" if printed else "none")


def processed(
    data: Dataset, line: Line, context: Context, title: str, findings: Sequence[Finding] = (), **changes: Any
) -> Result:
    """The result of a stage that only changes traces: the new section, and both spectra."""
    panels = [
        traces_panel(line, context.units, title, **changes),
        spectrum_panel({"before": data.traces(), "after": line}),
    ]
    return Result(data.with_line(line), panels, findings)


def admitted(
    line: Line, context: Context, findings: Sequence[Finding] = (), more: Sequence[Panel] = ()
) -> Result:
    """The result of a stage that brings traces into a survey, with `more` panels of its own.

    Edits of whole stations and shots are applied here, since only now are the traces placed.
    """
    factors, edited = edit_factors(line, context.edits)
    board = board_panels(line, factors, (factors == 0) | killed_traces(line, context.edits), context.units)
    files, channels = (line.headers[key][factors == 0].tolist() for key in ("file", "channel"))
    context.killed.update(map(Place, files, channels))
    line = multiplied(line, factors)
    panels = [traces_panel(line, context.units, "Record", printed=True), spectrum_panel({"": line})]
    return Result(Dataset(line), [*panels, *more, *board], [*findings, *edited])
