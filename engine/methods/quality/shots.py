"""What each record says of its shot: where it was, when, how strong, and how far it carried.

The rules are our own. `offsets` are signed distances from the shot, NaN without geometry, in which case
distances are counted in channels from the loudest trace. `usable` flags the traces to go by.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows, median, robust_deviation
from seisdeck.engine.methods.quality.measures import Measures

# Geophone spacings within which a trace is near enough to time the shot by.
_BESIDE = 1.6
# Decibels lost over three geophones, which only a shot close to the first of them gives.
_STEEP = 10.0
# Decibels by which two blows beside a geophone commonly differ.
_AS_LOUD = 3.0
# Seconds, and deviations of the line's own scatter, under which a trigger is not questioned.
_LEAST_SECONDS, _DEVIATIONS = 0.002, 5.0
# With fewer shots than this, one bad trigger would pass for the scatter.
_MANY_SHOTS = 8
# Metres a second: slower than the loosest dry soil.
_SLOWEST = 100.0
# Traces running on which the first arrival must be missing before it counts as lost.
_LOST = 3


class Shot(NamedTuple):
    """`distances` are signed. `loudest` is a trace number.

    `lateness` is when the ground first moved at the shot point, in seconds, and NaN if no geophone was
    near enough to tell; `doubt` is how much of that the ground could explain.
    """

    distances: Array
    loudest: int
    lateness: float
    doubt: float


def locate_shots(
    records: Sequence[Measures], offsets: Sequence[Array], usable: Sequence[Array], metre: float = 1.0
) -> list[Shot]:
    """`metre` is one metre in the unit of the offsets.

    Without geometry, a shot off the end is taken to be close if it is as loud as those within the spread.
    """
    given = list(zip(records, offsets, usable, strict=True))
    shots = [_locate(*one, metre, np.inf) for one in given]
    levels = [
        one.signal[shot.loudest]
        for one, shot in zip(records, shots, strict=True)
        if np.isfinite(shot.lateness)
    ]
    close = median(np.array(levels), empty=np.nan) - _AS_LOUD
    return [
        shot if np.isfinite(shot.lateness) else _locate(*one, metre, close)
        for one, shot in zip(given, shots, strict=True)
    ]


def _locate(record: Measures, offsets: Array, usable: Array, metre: float, close: float) -> Shot:
    placed, count = bool(np.isfinite(offsets).all() and np.ptp(offsets) > 0), len(offsets)
    rows = np.flatnonzero(usable & np.isfinite(record.blow))
    if len(rows) < 4:
        return Shot(offsets if placed else np.arange(count, dtype=float), 0, np.nan, np.nan)
    # Clipping levels the loudest traces, so the earliest of them is taken.
    loud = rows[record.signal[rows] >= np.sort(record.signal[rows])[-2] - 3]
    loudest = int(loud[np.argmin(record.blow[loud])])
    distances = offsets if placed else np.arange(count, dtype=float) - loudest
    spacing = float(np.median(np.abs(np.diff(np.sort(distances))))) or 1.0
    near = rows[np.argsort(np.abs(distances[rows]), kind="stable")[:5]]
    away, times = np.abs(distances[near]), record.blow[near]
    beyond = away > away[0] + spacing / 2
    slowness = (
        max(0.0, float(np.median((times - times[0])[beyond] / (away - away[0])[beyond])))
        if beyond.any()
        else 0.0
    )
    # Farther out the blow may be timed on ground roll, and the first arrival is faster.
    rises = (record.onset[near] - record.onset[near[0]])[beyond] / (away - away[0])[beyond]
    slowness = min(slowness, rise) if (rise := median(rises, empty=np.nan)) > 0 else slowness
    if placed:
        beside = away[0] <= _BESIDE * spacing
    else:
        inside = rows[1] < loudest < rows[-2]
        beside = (
            inside
            or record.signal[loudest] > close
            or record.signal[near[0]] - record.signal[near[3]] > _STEEP
        )
    if beside:
        # The soil at the shot may be slower than that between the geophones, but never much faster.
        travel = slowness * (away[0] if placed else spacing / 2)
        # Without geometry, the shot may have been at a bad geophone next to the loudest.
        hidden = not placed and not usable[max(0, loudest - 1) : loudest + 2].all()
        doubt = slowness * spacing * (0.5 + hidden) + travel
        # With geometry only the soil is in doubt, and not the distance too.
        return Shot(distances, loudest, float(times[0] - travel), doubt / 2 if placed else doubt)
    latest = away[0] / (_SLOWEST * metre) + record.period if placed else np.inf
    first = np.fmin(times[0], record.onset[near[0]]) if times[0] > 0 else times[0]
    impossible = float(first - np.clip(first, 0, latest)) if first * times[0] > 0 else 0.0
    return Shot(distances, loudest, impossible or np.nan, record.period / 4)


def trigger_shifts(shots: Sequence[Shot], dt: Array) -> tuple[Array, Array]:
    """The seconds to add to each record (NaN if unknown), and which of those are beyond doubt.

    An early trigger has a negative shift. A small lateness that the whole line shares is the wavelet's
    rise, and is not counted.
    """
    late, doubt = np.array([(one.lateness, one.doubt) for one in shots]).T
    known = np.isfinite(late)
    if not known.any():
        return late, known
    doubt = np.fmax(doubt, np.maximum(_LEAST_SECONDS, 2 * dt))
    doubt = np.maximum(doubt, np.median(doubt[known]))
    sound = known & (np.abs(late) <= 3 * doubt)
    if sound.sum() < 3:
        sure = known & ~sound
    else:
        late = late - np.median(late[sound])
        scatter = robust_deviation(late[sound]) if sound.sum() >= _MANY_SHOTS else 0.0
        sure = np.abs(late) > np.maximum(1.5 * doubt, _DEVIATIONS * scatter)
    # A large shift that the ground could explain is no measurement.
    return np.where(sure | (np.abs(late) <= np.maximum(_LEAST_SECONDS, 2 * dt)), -late, np.nan), sure


def followed(record: Measures, shot: Shot, usable: Array) -> Array:
    """The traces out to which the first arrival can be followed from the shot.

    Where it sinks into the noise, the onset is missing or jumps to a later wave. A first arrival only
    gets faster, so a step much slower than the way so far is such a jump.
    """
    reached = np.zeros(len(usable), bool)
    for side in (-1, 1):
        rows = np.flatnonzero(usable & (side * shot.distances >= 0))
        rows = rows[np.argsort(np.abs(shot.distances[rows]), kind="stable")]
        away, times = np.abs(shot.distances[rows]).tolist(), record.onset[rows].tolist()
        kept: list[int] = []
        for at, time in enumerate(times):
            if at - (kept[-1] if kept else -1) > _LOST:
                break
            if len(kept) >= _LOST:
                first, last = kept[0], max(kept[-_LOST:], key=times.__getitem__)
                slowness = max(0.0, times[last] - times[first]) / ((away[last] - away[first]) or np.inf)
                if time > times[last] + slowness * (away[at] - away[last]) + record.period:
                    continue
            if np.isfinite(time):
                kept.append(at)
        reached[rows[: kept[-1] + 1 if kept else 0]] = True
    return reached


def shortfalls(records: Sequence[Measures], shots: Sequence[Shot], usable: Sequence[Array]) -> Array:
    """Decibels by which each record's signal-to-noise is under the line's at the same distances."""
    snr = np.concatenate([np.where(keep, one.snr, np.nan) for one, keep in zip(records, usable, strict=True)])
    away = np.abs(np.concatenate([one.distances for one in shots]))
    known, under = np.flatnonzero(np.isfinite(snr)), np.full(len(snr), np.nan)
    if len(known):
        edges = np.quantile(away[known], np.linspace(0, 1, 11)[1:-1])
        for rows in (known[among] for among in group_rows(np.digitize(away[known], edges))):
            under[rows] = np.median(snr[rows]) - snr[rows]
    return np.array(
        [median(one, empty=np.nan) for one in np.split(under, np.cumsum([len(one) for one in usable])[:-1])]
    )
