"""The `fk` stage."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.methods.signal.amplitude import balance
from seisdeck.engine.methods.signal.fk import fk_filter, fk_spectrum, ramp
from seisdeck.engine.methods.signal.spectra import energy_band
from seisdeck.engine.stages.traces.display import processed, some_traces, trace_axis
from seisdeck.engine.stages.traces.order_advice import for_linear_stage

_FEWEST_TRACES = 4
_GROUND_ROLL = 1000.0  # metres per second
_RANGE_DB = 40.0


class Fk(Stage):
    """Remove events by their apparent velocity or dip, in the f-k plane.

    `slow` removes ground roll and `fast` removes flat events. After NMO, `positive` removes the half
    plane in which times grow with offset, where under-corrected multiples lie. The edge is tapered
    and the gather is padded. Events alias where the spacing exceeds velocity/(2·frequency).
    """

    name = "fk"
    rank = 32

    reject: Annotated[Literal["slow", "fast", "positive", "negative"], About("Which events to remove")] = (
        "slow"
    )
    velocity: Annotated[
        float | None, About("The edge between slow and fast; auto is 1000 m/s", "length/s", 0)
    ] = None
    dip: Annotated[float | None, About("That edge as a time from trace to trace instead", "s", 0)] = None
    taper: Annotated[float, About("Width of the edge, as a share of its slowness", above=0, most=1)] = 0.3
    spacing: Annotated[float | None, About("Trace spacing; auto is from the headers", "length", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.traces(), context.units
        largest = line[int(np.argmax([len(rows) for rows in line.groups]))]
        require(
            len(largest) >= _FEWEST_TRACES,
            f"an f-k filter needs {_FEWEST_TRACES} traces in a gather",
            "Remove this stage.",
        )
        _, spacing, uneven = self._layout(largest, units)
        half_plane, highest = (
            self.reject in ("positive", "negative"),
            energy_band(some_traces(largest), line.dt, 0.9)[1],
        )
        edge = self._edge(spacing, units)
        findings = for_linear_stage("The f-k filter", context.before)
        if uneven:
            findings.append(
                Finding(
                    "warning",
                    f"The traces are unevenly spaced, and are treated as {spacing:.4g} {units.name} apart",
                )
            )
        if not (self.velocity or self.dip or half_plane):
            findings.append(
                Finding(
                    "info",
                    f"The edge is taken as {units.say_speed(1 / edge)}",
                    "Set velocity from the f-k view.",
                )
            )
        if not half_plane and 2 * highest * spacing * edge > 1:
            message = (
                f"Spatial aliasing: at {spacing:.4g} {units.name} spacing, "
                f"{units.say_speed(1 / edge)} aliases above {0.5 / (spacing * edge):.3g} Hz, "
                f"and the data reach {highest:.3g} Hz"
            )
            findings.append(
                Finding(
                    "warning",
                    message,
                    "Aliased energy passes the filter: band-pass first.",
                    Place(panel="f-k before"),
                )
            )

        def apply(gather: Gather) -> Gather:
            if len(gather) < _FEWEST_TRACES:
                context.remark(
                    Finding(
                        "warning", "Some gathers have too few traces for an f-k filter, and pass unchanged"
                    )
                )
                return gather
            order, step, _ = self._layout(gather, units)
            limit = 1 / (len(gather) * step * (highest or 1)) if half_plane else self._edge(step, units)
            filtered = fk_filter(
                gather.samples[order], gather.dt, step, lambda slowness: self._response(slowness, limit)
            )
            return gather.with_samples(filtered[np.argsort(order)])

        done = line.map(apply, per_trace=False)
        result = processed(data, done, context, "f-k filtered", findings)
        panels = [self._panel("f-k", done, units), self._panel("f-k before", line, units)]
        return replace(result, panels=[result.panels[0], *panels, result.panels[1]])

    def _layout(self, gather: Gather, units: Units) -> tuple[Array, float, bool]:
        """The traces' order along the line, their spacing, and whether that is uneven."""
        positions, _, unit = trace_axis(gather, units)
        require(
            unit or self.spacing or self.dip,
            "the traces have no offsets or depths",
            "Give geometry, or set spacing or dip.",
        )
        positions = np.abs(positions) if (positions <= 0).all() else positions
        gaps = np.diff(np.sort(positions))
        usual = float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0
        return (
            np.argsort(positions, kind="stable"),
            self.spacing or usual,
            bool(np.mean(np.abs(gaps / usual - 1) > 0.25) > 0.1),
        )

    def _edge(self, spacing: float, units: Units) -> float:
        return self.dip / spacing if self.dip else 1 / (self.velocity or _GROUND_ROLL * units.metre)

    def _response(self, slowness: Array, edge: float) -> Array:
        if self.reject == "slow":
            return ramp(np.abs(slowness), edge, edge * (1 - self.taper))
        if self.reject == "fast":
            return ramp(np.abs(slowness), edge, edge * (1 + self.taper))
        # Flat events have a width in wavenumber, so the half plane starts a little way off.
        return ramp(slowness if self.reject == "positive" else -slowness, 3 * edge, edge)

    def _panel(self, name: str, line: Line, units: Units) -> Panel:
        def build(page: int) -> Section:
            gather = line[page]
            order, spacing, _ = self._layout(gather, units)
            wavenumbers, frequencies, spectrum = fk_spectrum(
                balance(gather.samples[order]), gather.dt, spacing
            )
            sorting, amplitudes = np.argsort(wavenumbers), np.abs(spectrum) / (np.abs(spectrum).max() or 1)
            levels = np.maximum(20 * np.log10(amplitudes[sorting] + 1e-9) + _RANGE_DB, 0)
            edges = [
                Overlay(
                    "filter edge",
                    np.arange(len(sorting)),
                    np.abs(wavenumbers[sorting]) / self._edge(spacing, units),
                    "*",
                    True,
                )
            ]
            return Section(
                f"{name}, dB above -{_RANGE_DB:g}: {line.labels[page]}",
                levels,
                0.0,
                float(frequencies[1]),
                np.array([float(f"{1000 * value:.3g}") for value in wavenumbers[sorting]]),
                "wavenumber",
                f"per 1000 {units.name}",
                "frequency",
                "Hz",
                panel=True,
                focus=(0.0, 1.2 * energy_band(some_traces(gather), gather.dt)[1]),
                overlays=edges if self.reject in ("slow", "fast") else [],
            )

        return Panel(name, build, line.labels)
