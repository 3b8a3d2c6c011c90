"""Velocity picks judged beside those of the neighbouring analyses. The rules are our own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, median, robust_deviation
from seisdeck.engine.methods.picking.trend import robust_line
from seisdeck.engine.methods.velocity.measuring import Measured
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks

# Picks are of one reflector if they are within this many periods, or this share of their time.
_SAME_PERIODS, _SAME_SHARE = 1.5, 0.06
# A pick is at odds if it misses its neighbours by this many deviations, and by this share too.
_ODD_DEVIATIONS, _ODD_SHARE = 3.5, 0.06
# Statics do not move a velocity by this share, so such a neighbour says nothing of them.
_WILD = 0.2
# It takes two neighbours to outvote a pick.
_FEWEST = 2
# A weak pick is confirmed by this share of its neighbours.
_CONFIRMING = 0.5
# Between its picks, a velocity function is trusted to this share.
_BETWEEN = 0.02
# Beyond them, stacking velocities go about as this power of time, give or take the second.
_USUAL_POWER, _POWER_DOUBT = 0.25, 0.15
# A pick that none of this many neighbours repeats must stand this many deviations above the background.
_MANY, _BEYOND_DOUBT = 4, 6.0
# A velocity that is unsure by this share, and that no neighbour repeats, would only bend the field.
_VAGUE = 0.1


class Judged(NamedTuple):
    """Every pick, with its final error and the velocity `expected` from its neighbours, or NaN.

    An `odd` pick disagrees with them. A `lone` one is weak, and they do not repeat it. `borrowed` are the
    reflectors that they agree on, and that have no pick left here.
    """

    picks: VelocityPicks
    expected: Array
    odd: Array
    lone: Array
    borrowed: VelocityPicks

    @property
    def kept(self) -> VelocityPicks:
        return self.picks.only(~self.odd & ~self.lone)

    @property
    def function(self) -> VelocityPicks:
        """The picks kept and borrowed. Without the latter, each gap would leave a stripe in the field."""
        times, velocities = (
            np.append(own, lent) for own, lent in zip(self.kept[:2], self.borrowed[:2], strict=True)
        )
        return VelocityPicks.given(np.sort(times), velocities[np.argsort(times)])

    @property
    def doubtful(self) -> VelocityPicks:
        return self.picks.only(self.odd | self.lone)


def neighbouring(positions: Array, own: int, apart: float, most: int) -> list[int]:
    """Up to `most` of the increasing `positions` on each side of number `own`, each `apart` from the last."""
    found = []
    for side in (range(own - 1, -1, -1), range(own + 1, len(positions))):
        chain = [own]
        for number in side:
            if len(chain) > most:
                break
            if abs(positions[number] - positions[chain[-1]]) >= apart:
                chain.append(number)
        found += chain[1:]
    return sorted(found)


def judge(own: Measured, others: Sequence[Measured], distances: Sequence[float], period: float) -> Judged:
    """`others` lie at these signed `distances` along the line, and share no traces with `own`.

    `period` is the dominant one, in seconds. Statics that are longer than a supergather bend all its traces
    alike, so show only as scatter between analyses: errors are raised to match that.
    """
    picks, count = own.picks, len(own.picks.times)
    expected, odd, lone = np.full(count, np.nan), np.zeros(count, bool), ~own.sure
    departures = np.full(count, np.inf)
    assert picks.errors is not None
    used = [number for number, other in enumerate(others) if len(other.picks.times)]
    places, bends = np.array(distances, float)[used], list[float]()
    for at in range(count if used else 0):
        time, logged = picks.times[at], np.log(picks.velocities[at])
        share = picks.errors[at] / picks.velocities[at]
        values, doubts, same = np.array([_opinion(others[number], time, period) for number in used]).T
        matched = same > 0
        agreeing = matched & (np.abs(values - logged) < 2 * np.hypot(doubts, share))
        confirmed = agreeing.sum() >= max(_FEWEST, _CONFIRMING * len(others))
        isolated = len(used) >= _MANY and not matched.any() and own.surprises[at] < _BEYOND_DOUBT
        lone[at] = (lone[at] or isolated or share > _VAGUE) and not confirmed
        if len(used) < _FEWEST:
            continue
        asked = (
            matched if matched.sum() >= max(_FEWEST, _CONFIRMING * len(used)) else np.ones(len(used), bool)
        )
        middle, spread = _trend(places[asked], values[asked])
        unsure = max(spread, median(doubts[asked]) / np.sqrt(asked.sum() if asked is matched else 1))
        limit = max(_ODD_SHARE, _ODD_DEVIATIONS * np.hypot(min(share, _ODD_SHARE / 2), unsure))
        expected[at], odd[at] = np.exp(middle), abs(logged - middle) > limit
        if asked is matched and not lone[at]:
            voices = np.array([places, values, doubts])[:, asked]
            if not odd[at]:
                voices = np.column_stack([voices, [0, logged, own.scatters[at] / picks.velocities[at]]])
            bends += _bends(*voices)
            departures[at] = abs(logged - middle) / median(doubts[asked])
    raised = max(1.0, robust_deviation(np.array(bends)))
    # Where every analysis wanders, one that wanders no further is not the odd one out.
    odd &= departures > _ODD_DEVIATIONS * raised
    errors = np.sqrt(picks.errors**2 + (raised**2 - 1) * own.scatters**2)
    borrowed = _borrowed(picks.times[~odd & ~lone], [others[number] for number in used], places, period)
    return Judged(picks._replace(errors=errors), expected, odd, lone & ~odd, borrowed)


def _borrowed(own: Array, others: Sequence[Measured], places: Array, period: float) -> VelocityPicks:
    """The reflectors that most `others` are sure of, and that are at none of the `own` times."""
    times, velocities = list[float](), list[float]()
    sure = [other.picks.only(other.sure) for other in others]
    for time in (time for picks in sure for time in picks.times if len(own)):
        if _matching(np.append(own, times), time, period) is not None:
            continue
        found = [
            (place, picks.times[at], np.log(picks.velocities[at]))
            for place, picks in zip(places, sure, strict=True)
            if (at := _matching(picks.times, time, period)) is not None
        ]
        if len(found) >= max(_FEWEST, _CONFIRMING * len(others)):
            where, when, logged = np.array(found).T
            if _matching(np.append(own, times), middle := _trend(where, when)[0], period) is None:
                times.append(middle)
                velocities.append(float(np.exp(_trend(where, logged)[0])))
    return VelocityPicks.given(np.array(times), np.array(velocities))


def _matching(times: Array, time: float, period: float) -> int | None:
    """Which of `times` is the same reflector as `time`, if any is."""
    gaps = np.abs(times - time)
    return int(gaps.argmin()) if (gaps < max(_SAME_PERIODS * period, _SAME_SHARE * time)).any() else None


def _opinion(other: Measured, time: float, period: float) -> tuple[float, float, bool]:
    """An analysis's log velocity at a time, its deviation, and whether it has a pick of that reflector."""
    picks = other.picks
    shares = np.maximum(other.scatters / picks.velocities, 1e-3)
    if (at := _matching(picks.times, time, period)) is not None:
        return float(np.log(picks.velocities[at])), float(shares[at]), True
    outside = np.log(time / np.clip(time, picks.times[0], picks.times[-1]))
    doubt = np.hypot(np.interp(time, picks.times, shares), _BETWEEN + _POWER_DOUBT * abs(outside))
    return float(np.log(picks.at(np.array(time))) + _USUAL_POWER * outside), float(doubt), False


def _trend(places: Array, values: Array) -> tuple[float, float]:
    """The value at place 0 of a line that one wild value cannot tilt, and the scatter about it."""
    slope, middle = robust_line(places, values) if len(places) > 3 else (0.0, median(values))
    return middle, robust_deviation(values - slope * places - middle)


def _bends(places: Array, values: Array, deviations: Array) -> list[float]:
    """How far each value lies off the best straight line, in deviations. Wild values are passed over."""
    tame = np.abs(values - median(values)) < _WILD
    places, values, count = places[tame], values[tame], int(tame.sum())
    if count < 3:
        return []
    places, values = places - places.mean(), values - values.mean()
    misses = values - places * (places @ values) / (places @ places)
    return list(misses * np.sqrt(count / (count - 2)) / median(deviations[tame]))
