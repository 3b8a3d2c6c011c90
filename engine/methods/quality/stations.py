"""Each trace beside its neighbours, and each station over all its records. The rules are our own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows, median, robust_deviation
from seisdeck.engine.methods.quality.measures import Measures
from seisdeck.engine.methods.quality.wiring import reversed_stations

# A trace's state. Where several apply it has the highest.
GOOD, CLIPPED, HUM, WEAK, NOISY, REVERSED, DEAD = range(7)
STATES = ("good", "clipped", "hum", "weak", "noisy", "reversed", "dead")

# Decibels of signal over noise that the loudest cycle of pure noise reaches.
ONLY_NOISE = 12.0
_NEIGHBOURS = 4  # either way
# A trace is odd by this many decibels, and by this many deviations of the line's own scatter.
_LEAST_DB, _DEVIATIONS = 10.0, 4.0
# Decibels under its neighbours at which a geophone is as good as unplugged.
_UNPLUGGED = 40.0
# Decibels of signal over noise or hum, beyond which neither harms a first break.
_HARMLESS = 40.0
# A station that fails in this many records running, up to its last, has failed for good.
_LASTING = 3


@dataclass(frozen=True)
class Judgement:
    """`traces` has a state for each trace of each record, and `verdicts` one for each station.

    `records` counts each station's traces, and `faulty` those in the state that it is blamed for.
    `loudness` and `noisiness` are each trace's decibels above its neighbours.
    """

    traces: Sequence[Array]
    verdicts: Array
    records: Array
    faulty: Array
    loudness: Sequence[Array]
    noisiness: Sequence[Array]


def judge_stations(
    records: Sequence[Measures], stations: Sequence[Array], wiring: bool = True, alike: bool = True
) -> Judgement:
    """`stations` number each record's traces from 0, along the line. `wiring` looks for reversals too.

    Traces that are not `alike`, such as the components of one geophone, are not compared.
    """
    station, splits = np.concatenate(stations), np.cumsum([len(one) for one in stations])[:-1]
    loudness = np.concatenate([above_neighbours(one.signal) * alike for one in records])
    noisiness = np.concatenate([above_neighbours(one.noise) * alike for one in records])
    snr = np.concatenate([one.snr for one in records])
    states = np.where(np.concatenate([one.clipped for one in records]), CLIPPED, GOOD)
    states[np.concatenate([one.signal - one.hum for one in records]) < _HARMLESS] = HUM
    faint, loud = _limit(loudness), _limit(noisiness)
    states[loudness < -faint] = WEAK
    # Beside the shot the ground never falls quiet, but the signal is as much louder, or else clipped.
    below = np.concatenate([np.fmax.reduce(one.signal) - one.signal for one in records])
    harmless = np.where(below < _LEAST_DB / 2, 2 * ONLY_NOISE, _HARMLESS)
    states[(noisiness > loud) & (noisiness - loudness > loud / 2) & (snr < harmless)] = NOISY
    unplugged = (loudness < -_UNPLUGGED) | ((loudness < -2 * faint) & (snr < ONLY_NOISE))
    # A whole cable can be unplugged, and then its traces are each other's neighbours.
    under = np.concatenate([median(one.signal, empty=np.nan) - one.signal for one in records])
    unplugged |= alike & (under > _UNPLUGGED) & (snr < 1.5 * ONLY_NOISE)
    states[np.concatenate([one.dead for one in records]) | unplugged] = DEAD
    # A record with nothing on it says nothing of the geophones.
    telling = np.concatenate([np.full(len(one.dead), not one.dead.all()) for one in records])
    verdicts, faulty = np.zeros((2, station.max() + 1), int)
    for rows in group_rows(station):
        own = states[rows[telling[rows]]]
        for state in (WEAK, NOISY, DEAD):
            lasting = len(own) >= _LASTING and (own[-_LASTING:] == state).all() and state == DEAD
            if lasting or 2 * (own == state).sum() > len(own):
                verdicts[station[rows[0]]], faulty[station[rows[0]]] = state, (own == state).sum()
    counts = np.bincount(station)
    if wiring:
        pairs = np.concatenate([one.pairs + first for one, first in zip(records, [0, *splits], strict=True)])
        sound = ~np.isin(states[pairs], (DEAD, NOISY)).any(axis=1) & (np.ptp(station[pairs], axis=1) > 0)
        agreement = np.concatenate([one.agreement for one in records])
        flipped = reversed_stations(station[pairs[sound]], agreement[sound], len(counts))
        flipped &= verdicts != DEAD
        verdicts[flipped], faulty[flipped] = REVERSED, counts[flipped]
        states[flipped[station] & (states != DEAD)] = REVERSED
    return Judgement(
        np.split(states, splits),
        verdicts,
        counts,
        faulty,
        np.split(loudness, splits),
        np.split(noisiness, splits),
    )


def above_neighbours(levels: Array) -> Array:
    """Each level less the median of those beside it, or NaN if it is unknown.

    A level that lies between those of its two sides is 0, since it is on a slope or at a step.
    """
    known, excess = np.isfinite(levels), np.where(np.isfinite(levels), 0.0, np.nan)
    if known.sum() <= _NEIGHBOURS:
        return excess
    values = levels[known]
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(values, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1
    )
    sides = np.array(
        [np.median(around[:, 1:_NEIGHBOURS], axis=1), np.median(around[:, -_NEIGHBOURS:-1], axis=1)]
    )
    between = (values > sides.min(axis=0)) & (values < sides.max(axis=0))
    nearest = values - np.clip(values, sides.min(axis=0), sides.max(axis=0))
    excess[known] = np.where(between, 0, (nearest + values - sides.mean(axis=0)) / 2)
    return excess


def _limit(excess: Array) -> float:
    return max(_LEAST_DB, _DEVIATIONS * robust_deviation(excess[np.isfinite(excess)]))
