"""Which blow, at which level, each record of a downhole survey is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.stage import Context, require
from seisdeck.engine.core.text import counted, listed, ranges
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.vsp.loading.blow_log import file_number, read_log
from seisdeck.engine.kinds.vsp.loading.blow_names import blow_named
from seisdeck.engine.kinds.vsp.loading.selection import Slots
from seisdeck.engine.methods.borehole.blows import (
    ALIKE,
    PLAIN,
    arrivals_alone,
    best_lag,
    is_vertical,
    opposition,
)
from seisdeck.engine.methods.signal.interference import without_hum
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# A jump of more than this in the files' numbers is a new series, as on a new day, and not lost files.
_LONGEST_GAP = 20
# A blow with over this share of its energy on the vertical is no shear blow, however noisy.
_UPRIGHT = 0.6


@dataclass(frozen=True)
class Struck:
    """The records in the order struck: `samples` is (blow, component, sample), zero where one was lost.

    `numbers` give each trace's blow, `files` each blow's file, and `period` is in samples.
    """

    samples: Array
    numbers: Array
    files: Array
    period: float

    @classmethod
    def of(cls, line: Line, slots: Slots, components: Array) -> "Struck":
        numbers = np.zeros(len(components), int)
        for rows in group_rows(components):
            numbers[rows] = np.arange(len(rows))
        samples = np.zeros((numbers.max() + 1, 3, line.length), np.float32)
        samples[numbers[slots.real], components[slots.real]] = read_rows(line, slots.rows[slots.real])
        files = np.zeros(len(samples), object)
        files[numbers] = slots.files
        return cls(samples, numbers, files, period_of(samples))


@dataclass(frozen=True)
class Plan:
    """Each trace's source, side and depth (NaN if unknown), its level's visit, and whether it is used.

    `agrees` says that the records look as the plan says they should.
    """

    names: list[str]
    sources: Array
    sides: Array
    depths: Array
    visits: Array
    used: Array
    agrees: bool
    findings: list[Finding]


def read_rows(line: Line, rows: Array) -> Array:
    """Traces to compare with one another, so without any mains hum."""
    limits.SAMPLES_PER_GATHER.check(len(rows) * line.length)
    assert line.read_any, "files can be read trace by trace"
    samples = np.nan_to_num(line.read_any(rows).samples, posinf=0, neginf=0).astype(float)
    if (alive := np.ptp(samples, axis=1) > 0).any():
        samples[alive] = without_hum(samples[alive], line.dt)[0]
    return samples


def period_of(samples: Array) -> float:
    """The dominant period in samples of (..., sample), with weak records counting as much as strong ones."""
    flat = samples.reshape(len(samples), -1)
    even = (flat / (np.std(flat, axis=1, keepdims=True) + 1e-30)).reshape(-1, samples.shape[-1])
    return min(1 / dominant_frequency(even, 1.0), samples.shape[-1] / 4)


def plan_by_log(struck: Struck, log: str, context: Context) -> Plan:
    files = list(dict.fromkeys(struck.files))
    depths, blows, findings = read_log(context.input_file(log), files, context.units)
    own = [files.index(name) for name in struck.files]
    return _plan(struck, [blows[at] or "P" for at in own], depths[own], depths[own], findings, "the log")


def plan_by_pattern(
    struck: Struck, blows: Sequence[str], stated: Array, given: Sequence[float], at: Callable[[int], Array]
) -> Plan:
    """`blows` repeat down the files. Depths are `at(count of levels)` if `given`, or else those `stated`."""
    places, findings = _places(struck, blows, len(given))
    visits = places // len(blows)
    if len(given) > 2:
        require(
            len(given) == visits.max() + 1,
            f"{counted(len(given), 'depth')} with {counted(len(blows), 'blow')} at each need "
            f"{len(given) * len(blows)} records, but there are {len(places)}",
            "Check depths, blows and files; or list each file's depth and blow in a table, as data.blow_log.",
        )
    depths = np.full(len(places), np.nan)
    depths[struck.numbers] = stated
    if given:
        depths = at(visits.max() + 1)[visits]
    elif np.isfinite(depths).all():
        alive = struck.samples.any(axis=(1, 2))
        if any(np.ptp(depths[alive][rows]) for rows in group_rows(visits[alive])):
            # The headers know better where each level starts.
            visits = np.cumsum(np.diff(depths, prepend=depths[0]) != 0)
            places = visits * len(blows) + (np.arange(len(visits)) - np.searchsorted(visits, visits)) % len(
                blows
            )
    if extra := (places[-1] + 1) % len(blows):
        message = f"The last level has {extra} of its {len(blows)} blows, so a file may be missing or spare"
        findings.append(Finding("warning", message, "Every level after such a file has the wrong records."))
    names = [blows[place % len(blows)] for place in places]
    return _plan(struck, names, depths, visits.astype(float), findings, "data.blows")


def _places(struck: Struck, blows: Sequence[str], depths: int) -> tuple[Array, list[Finding]]:
    """Each record's place in the run. A gap in the files' numbers is a lost blow, or a deleted bad one."""
    closed, numbers = np.arange(len(struck.files)), [file_number(name) or 0 for name in struck.files]
    gaps = [range(a + 1, b if b - a <= _LONGEST_GAP else a) for a, b in pairwise(numbers)]
    if not any(gaps) or len(set(numbers)) < len(numbers):
        return closed, []
    held, alone = closed + np.cumsum([0, *map(len, gaps)]), arrivals_alone(struck.samples, struck.period)

    def merit(places: Array) -> tuple[bool, float, bool]:
        names, count = [blows[place % len(blows)] for place in places], places[-1] + 1
        odd = _odd_levels(alone, struck.period, names, places // len(blows))
        return depths > 2 and count == depths * len(blows), -round(odd.mean(), 1), count % len(blows) == 0

    message = f"No file has the number {ranges([number for gap in gaps for number in gap])}"
    advice = "If that is wrong, list each file's depth and blow in a table, as data.blow_log."
    if merit(held) > merit(closed):
        return held, [Finding("warning", f"{message}: taken as lost, keeping its place in the run", advice)]
    return closed, [Finding("warning", f"{message}: taken as struck again, with no place in the run", advice)]


def _odd_levels(alone: Array, period: float, names: Sequence[str], visits: Array) -> Array:
    """For each record, whether the shear blows of its level are not as they are named."""
    sides = np.array([blow_named(name)[1] for name in names])
    shear = np.array([blow_named(name)[0] == "S" for name in names]) & alone.any(axis=(1, 2))
    upright, odd = is_vertical(alone, _UPRIGHT) & alone[:, 1:].any(), np.zeros(len(names), bool)
    for rows in group_rows(visits):
        own = rows[shear[rows]]
        pairs = [(alone[own[0]], alone[other], sides[own[0]] * sides[other] or 1) for other in own[1:]]
        agreement = [sign * opposition(first, second, period) for first, second, sign in pairs]
        # A tube wave moves the vertical too, but the same way from both sides. Shear there is miswired.
        excused = any(
            sign < 0 and agrees > ALIKE and best_lag(first[:1], second[:1], period / 4)[1] > 0
            for (first, second, sign), agrees in zip(pairs, agreement, strict=True)
        )
        odd[rows] = min(agreement, default=0) < -ALIKE or (upright[own].any() and not excused)
    return odd


def _plan(
    struck: Struck, names: Sequence[str], depths: Array, visits: Array, findings: list[Finding], by: str
) -> Plan:
    waves, sides = zip(*map(blow_named, names), strict=True)
    used, found = np.isfinite(visits), sorted(set(waves))
    alone = arrivals_alone(struck.samples, struck.period) * used[:, None, None]
    odd = _odd_levels(alone, struck.period, names, np.nan_to_num(visits, nan=-1)) & used
    if odd.any():
        first = struck.files[odd][0]
        message = (
            f"The shear blows are not as {by} says in {listed(list(dict.fromkeys(struck.files[odd])), 6)}"
        )
        advice = (
            "They move the vertical most, or are not opposed as named. Check the blows and data.order. "
            f"If a file is missing or spare near {first}, the levels after it are wrong."
        )
        findings.append(Finding("warning", message, advice, Place(first)))
    sources, own = np.array([found.index(wave) for wave in waves]), struck.numbers
    agrees = "S" in found and odd.mean() < 1 - PLAIN
    return Plan(
        found, sources[own], np.array(sides)[own], depths[own], visits[own], used[own], agrees, findings
    )
