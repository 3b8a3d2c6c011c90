"""Stack-power statics of a whole line, read once and solved in parts that fit in memory."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.loading.midpoints import cdp_numbers, folds
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.brute_stack import flattened
from seisdeck.engine.methods.imaging.stack_power import (
    PowerStatics,
    coherent_band,
    levelled_spectra,
    maximise_stack_power,
)
from seisdeck.engine.methods.signal.spectra import dominant_frequency, fast_length
from seisdeck.engine.methods.velocity.pooling import pooled_picks
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.velocity_picking import scan_gather, usual_scan
from seisdeck.engine.stages.statics.model import LineStations
from seisdeck.engine.stages.velocities.gathers import by_offset

# The spectra held at once. A longer line is solved in overlapping parts.
_PART_BYTES = 100_000_000
# The band is measured on runs of neighbouring gathers, which are cheap to read together.
_RUNS, _RUN_LENGTH = 5, 8
# Bins. A gap in the CDP numbers parts the neighbours, and need take no more room than this.
_WIDEST_GAP = 3
# Gathers in the middle of the line whose semblance is pooled, and velocities tried: about 3% apart.
_POOLED, _TRIALS = 150, 70


def solve_line(
    line: Line,
    stations: LineStations,
    field: VelocityField | None,
    window: slice,
    limit: float | None,
    sweeps: int,
) -> PowerStatics:
    """The statics of CMP gathers, over a `window` of samples. With no `field` they are flat already."""
    length, fold = fast_length(window.stop - window.start), folds(line)
    frequencies = np.fft.rfftfreq(length, line.dt)

    def spectra(number: int) -> Array:
        gather = flattened(line[number], field)
        return levelled_spectra(gather.samples[:, window], gather.live_mask[:, window], length)

    runs = np.array_split(np.flatnonzero(fold >= np.median(fold)), _RUNS)
    sampled = np.concatenate([run[len(run) // 3 :][:_RUN_LENGTH] for run in runs]).tolist()
    band, weights, period = coherent_band(map(spectra, sampled), frequencies)

    def weighted(part: range, at: int) -> Array:
        return np.asarray(spectra(part[at])[:, band] * weights, np.complex64)

    steps = np.abs(np.diff(cdp_numbers(line)))
    bins = np.r_[0, np.cumsum(np.minimum(steps // np.median(steps if len(steps) else 1), _WIDEST_GAP))]
    values, most, powers = np.zeros((3, len(stations.x))), np.zeros(len(stations.x)), []
    for part in _parts(line, stations, _PART_BYTES // (8 * len(weights))):
        rows = np.concatenate([line.groups[number] for number in part])
        own, local = np.unique(stations.of_traces[:, rows], return_inverse=True)
        found = maximise_stack_power(
            np.concatenate(list(each(partial(weighted, part), len(part), "correcting moveout"))),
            frequencies[band],
            np.repeat(bins[part] - bins[part[0]], fold[part]).astype(int),
            local.reshape(2, -1),
            period,
            limit or period,
            sweeps,
        )
        # A station belongs to the part that holds most of its traces.
        counts = np.bincount(local.ravel())
        fuller = counts > most[own]
        values[:, own[fuller]] = np.array([found.delays, found.significance, found.doubtful])[:, fuller]
        most[own[fuller]] = counts[fuller]
        powers.append((found.before, found.after))
    before, after = np.mean(powers, axis=0)
    return PowerStatics(values[0], values[1], values[2] > 0, before, after)


def pooled_field(line: Line, units: Units) -> VelocityField:
    """One velocity function for CMP gathers whose statics are too large for any to be picked alone."""
    full = np.flatnonzero(folds(line) >= np.median(folds(line)))
    first = max(0, len(full) // 2 - _POOLED // 2)
    numbers = full[first : first + _POOLED].tolist()
    slowest, fastest, _ = usual_scan(float(np.nanmax(np.abs(line.headers["offset"]))), units.metre)
    trials, middle = np.geomspace(slowest, fastest, _TRIALS), line[numbers[len(numbers) // 2]]
    period = 1 / dominant_frequency(middle.samples, line.dt)

    def scan(at: int) -> VelocityScan:
        return scan_gather(by_offset(line[numbers[at]]), trials, period, 2 * period, 1.5)

    picks = pooled_picks(each(scan, len(numbers), "pooling semblance"), trials, middle.times, period)
    return VelocityField([int(middle.headers["cdp"][0])], lambda _: picks)


def _parts(line: Line, stations: LineStations, most_traces: int) -> Iterator[range]:
    """Runs of gathers that overlap by as many as one station's traces are spread over."""
    size = max(1, most_traces * len(line) // line.trace_count)
    overlap = min(size // 2, int(2 * stations.reach / stations.spacing) + 1)
    for first in range(0, max(1, len(line) - overlap), size - overlap):
        yield range(first, min(first + size, len(line)))
