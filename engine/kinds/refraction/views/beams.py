"""Looking at one branch's beam, and at the branches over a record."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Overlay, Section, Series
from seisdeck.engine.kinds.refraction.model import Branches
from seisdeck.engine.kinds.refraction.stages.branch_finding import spread_of
from seisdeck.engine.methods.near_surface.beam import Spread, aligned_traces, beam_energies
from seisdeck.engine.methods.near_surface.travel_times import Arrival, Branch
from seisdeck.engine.methods.picking.onsets import smooth
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.picking.section import first_break_window
from seisdeck.engine.stages.traces.display import gather_section


def record(line: Line, shot: int, found: Branches, units: Units) -> Section:
    own = [branch for branch in found.branches if branch.side.shot == shot]
    overlays = []
    for layer in sorted({branch.layer for branch in own}):
        parts = [
            (one.rows - line.groups[shot][0], one.arrival.times(one.distances))
            for one in own
            if one.layer == layer
        ]
        traces, times = map(np.concatenate, zip(*parts, strict=True))
        overlays.append(Overlay(f"layer {layer}", traces, times, str(layer)))
    times = np.concatenate([np.zeros(0), *(overlay.values for overlay in overlays)])
    focus = first_break_window(line, times, own[0].arrival.period if own else np.nan)
    return gather_section(
        line[shot],
        f"Branches: {line.labels[shot]}",
        units,
        overlays=overlays,
        polarity=found.picks.swings[shot],
        **focus,
    )


def _traces(line: Line, branch: Branch) -> tuple[Spread, Arrival]:
    spread = spread_of(branch.side, line).take(slice(branch.arrival.first, branch.arrival.last))
    known = np.isfinite(branch.arrival.period)
    return spread, branch.arrival if known else replace(
        branch.arrival, period=1 / dominant_frequency(spread.samples, spread.dt)
    )


def energy_curve(line: Line, branch: Branch, title: str, units: Units) -> Chart:
    spread, arrival = _traces(line, branch)
    spread = replace(spread, samples=smooth(spread.samples, arrival.period / spread.dt / 14))
    steep = arrival.slowness > 2 * arrival.slowness_error
    reach = max(abs(arrival.slowness), arrival.period / (np.ptp(spread.distances) or 1.0))
    slownesses = (
        1 / np.linspace(0.5, 2, 121) * arrival.slowness
        if steep
        else arrival.slowness + reach * np.linspace(-1, 1, 121)
    )
    x, quantity, unit = (
        (1 / slownesses, "velocity", units.speed)
        if steep
        else (1000 * slownesses, "slowness", f"ms/{units.name}")
    )
    energies = beam_energies(spread, arrival, slownesses, 1.5 if arrival.coherence < 0.5 else 0.6)
    chosen = np.array([np.abs(slownesses - arrival.slowness).argmin()])
    series = [
        Series(
            "",
            x,
            energies,
            "line",
            ".",
            labels=[f"{at:.5g} {unit}  energy {energy:.3f}" for at, energy in zip(x, energies, strict=True)],
        ),
        Series(f"chosen, by {arrival.method}", x[chosen], energies[chosen], colour=1),
    ]
    label = f"apparent {quantity} ({unit})"
    return Chart(f"Beam energy: {title}", label, "energy (1 is alike)", series, y_limits=(0, None))


def steered_section(line: Line, branch: Branch, title: str, units: Units) -> Section:
    spread, arrival = _traces(line, branch)
    traces, start = aligned_traces(spread, arrival), arrival.intercept - 2 * arrival.period
    onset = [Overlay("intercept", np.array([0.0]), np.array([arrival.intercept]))]
    beam = Section(
        "beam",
        traces.mean(axis=0, keepdims=True),
        start,
        spread.dt,
        np.zeros(1),
        "",
        scaling="trace",
        overlays=onset,
    )
    focus = arrival.intercept - arrival.period, arrival.intercept + 2 * arrival.period
    return Section(
        f"Steered: {title}",
        traces,
        start,
        spread.dt,
        spread.distances,
        "distance",
        units.name,
        "reduced time",
        scaling="trace",
        focus=focus,
        beside=[beam],
    )


def beam_trace(line: Line, branch: Branch, title: str, units: Units) -> Chart:
    spread, arrival = _traces(line, branch)
    beam = aligned_traces(spread, arrival).mean(axis=0)[: round(4 * arrival.period / spread.dt)]
    times = 1000 * (arrival.intercept - 2 * arrival.period + spread.dt * np.arange(len(beam)))
    onset = np.array([1000 * arrival.intercept]), np.zeros(1)
    label = f"intercept {onset[0][0]:.2f} +/- {1000 * arrival.intercept_error:.2f} ms"
    series = [
        Series("", times, beam, "line", "."),
        Series(
            "intercept", *onset, colour=1, x_error=np.array([1000 * arrival.intercept_error]), labels=[label]
        ),
    ]
    return Chart(f"Beam: {title}", "reduced time (ms)", "amplitude", series)
