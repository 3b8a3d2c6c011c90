"""Taking the trigger's wander out of a survey's records, or measuring what is left of it."""

from itertools import combinations

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows, robust_deviation
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.vsp.loading.blows import Struck, period_of, read_rows
from seisdeck.engine.methods.borehole.blows import ALIKE, arrivals_alone, best_lag
from seisdeck.engine.methods.borehole.trigger_wander import advanced, reference_delays, stays_put
from seisdeck.engine.stages.traces.pilots import pilot_numbers

# Seconds. A trigger that wanders by more than this spoils the velocity of a thin, stiff layer.
_TROUBLESOME = 0.0002
# The wander is measured from no fewer pairs of blows than this.
_LEAST_PAIRS = 4


def by_reference(
    line: Line, rows: Array, is_reference: Array, mapped: dict[str, Array]
) -> tuple[dict[str, Array], list[Finding]]:
    """The trigger headers of the line's `rows`, whose `mapped` headers are known, by the reference."""
    references = np.flatnonzero(is_reference)
    own, traces = pilot_numbers(line.headers, rows, references), read_rows(line, references)
    # A record that lost its reference trace must not borrow its neighbour's.
    files, has_own = line.headers["file"], np.ones(len(rows), bool)
    if len(set(files[references])) == len(references) > len(set(files[rows])) / 2:
        has_own = files[references[own]] == files[rows]
    kinds = np.full(len(references), -1)
    kinds[own[has_own]] = (3 * mapped["source"] + mapped.get("side", 0) + 1)[has_own]
    period = period_of(traces)
    found = reference_delays(traces * (kinds >= 0)[:, None], kinds, period)
    delays = np.where(has_own, line.dt * found.delays[own], np.nan)
    lost, channel = np.isnan(delays), f"Channel {line.headers['channel'][references[0]]}"
    if lost.mean() > 0.5 or (len(traces) >= 6 and not stays_put(traces, period, kinds)):
        message = (
            f"{channel} does not record one arrival throughout, so it is not used to correct the triggers"
        )
        return {}, [Finding("warning", message, "data.reference_channel must be a geophone that stays put.")]
    wander, shared = float(np.nanstd(delays)), line.dt * found.zero_errors[own]
    findings = [
        Finding(
            "info",
            f"{channel} shows the trigger to wander by {1000 * wander:.2f} ms, which is taken out",
            f"Time zero is the average trigger, known to {1000 * shared.max():.2f} ms. "
            "A delay that every trigger shares cannot be seen.",
        )
    ]
    if lost.any():
        message = (
            f"The reference trace is dead or unlike the rest in {listed(sorted(set(files[rows[lost]])), 6)}"
        )
        findings.append(
            Finding("warning", message, "Those triggers are not corrected, so errors are larger.")
        )
    errors = np.zeros(len(rows))
    for level in group_rows(mapped["source"], mapped["level"]):
        errors[level] = wander * np.sqrt(lost[level].mean() / len(set(own[level])))
    return {"trigger": np.nan_to_num(delays), "trigger_error": errors, "zero_error": shared}, findings


def by_repeats(
    struck: Struck, numbers: Array, mapped: dict[str, Array], dt: float
) -> tuple[dict[str, Array], list[Finding]]:
    """With no reference, a level's blows are moved to their mean time, whose error their scatter gives."""
    alone = arrivals_alone(struck.samples, struck.period)
    delays, counts, lags = np.zeros(len(alone)), np.ones(len(numbers)), []
    for rows in group_rows(mapped["source"], mapped["level"]):
        blows, sides = np.unique(numbers[rows]), np.zeros(len(alone))
        sides[numbers[rows]], counts[rows] = mapped["side"][rows], len(blows)
        for first, second in combinations(blows, 2):
            lag, likeness = best_lag(alone[first], alone[second], struck.period)
            if likeness * (sides[first] * sides[second] or 1) > ALIKE:
                delays[[first, second]] += np.array([-lag, lag]) / len(blows)
                lags.append(lag)
    if len(lags) < _LEAST_PAIRS:
        return {}, []
    wander = dt * max(robust_deviation(np.array(lags)), float(np.std(lags))) / np.sqrt(2)
    message = f"Blows at one level show the trigger to wander by {1000 * wander:.2f} ms"
    advice = "The picks' errors include that. A surface geophone, as data.reference_channel, would remove it."
    headers = {"trigger": dt * delays[numbers], "trigger_error": wander / np.sqrt(counts)}
    return headers, [Finding("warning" if wander > _TROUBLESOME else "info", message, advice)]


def on_time(line: Line) -> Line:
    """The line with each trace made earlier by its `trigger` header, if it has one."""
    if "trigger" not in line.headers:
        return line
    return line.map(lambda one: one.with_samples(advanced(one.samples, one.headers["trigger"] / one.dt)))
