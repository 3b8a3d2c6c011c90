"""Each record's trigger error, from the first arrivals of a whole line.

A wave takes as long from A to B as from B to A in any ground, so reciprocal times give the differences
between triggers, free of the delays under the shots. The direct wave, which leaves at time zero, says
which records are the right ones. A shot that has no reciprocal time is compared with its neighbours
at the geophones that they share. Times are seconds.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array, median
from seisdeck.engine.methods.near_surface import trigger_evidence as evidence
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes
from seisdeck.engine.methods.near_surface.trigger_evidence import Curve, spread

RECIPROCAL, DIRECT, SHARED = "reciprocal times", "the direct wave", "shared geophones"

# Standard errors. A line has dozens of shots and hundreds of pairs, and its errors have long tails.
_SUSPECT, _SURE, _PAIR_APART = 3.5, 4.5, 5.0
# Reciprocal times that the direct wave does not back must stand out this many times further.
_UNBACKED = 1.3
# Far picks are weak, and two of them may differ by this share of their time without being blunders.
_PAIR_SHARE = 0.1
# Soil too thin to show as a branch delays a shot by up to this share of the step between its first picks.
_UNSEEN_SOIL = 0.75
# Pickers differ on an onset by 1 ms, or by this share of a line's typical time. Less is not reported.
_LEAST_SECONDS, _LEAST_SHARE = 1e-3, 0.04
# Metres per second: slower than the loosest dry soil, so a later arrival is not the ground's doing.
_SLOWEST = 100.0
# Bad records that are as unlikely as a direct wave that misses time zero on the whole line.
_MISSED_ZERO_COST = 2.5
# Good records differ too, as weak far picks drift late. This many shots show by how much; with fewer,
# it is taken as this share of the travel time.
_MANY_SHOTS, _DRIFT = 8, 0.015
_NEIGHBOURS = 4
_REWEIGHTINGS = 25


@dataclass(frozen=True)
class TriggerError:
    """`shift` is to be added to the shot's times: it is negative for a trigger that fired early.

    `error` is one standard deviation. `sure` is False if the ground or the geometry could be the cause.
    """

    shot: int
    shift: float
    error: float
    sure: bool
    witnesses: tuple[str, ...]


@dataclass(frozen=True)
class Disagreement:
    """Two shots' times at each other's position, which no trigger error reconciles."""

    one: int
    other: int
    there: float
    back: float


@dataclass(frozen=True)
class Timing:
    errors: Sequence[TriggerError] = ()
    disagreements: Sequence[Disagreement] = ()


def find_trigger_errors(picks: TravelTimes, metre: float = 1.0) -> Timing:
    """The shots whose times are all early or late. `metre` is one metre in the picks' unit of length."""
    curves = evidence.curves_of(picks)
    if all(len(curve.x) < 3 for curve in curves):
        return Timing()
    line = _Witnesses(curves, _SLOWEST * metre)
    found = [one for members in line.groups() for one in line.by_reciprocity(members)]
    found += line.without_reciprocity(found)
    found = [replace(one, sure=one.sure and not line.is_misplaced(one)) for one in found]
    return Timing(sorted(found, key=lambda one: one.shot), line.disagreements(found))


class _Witnesses:
    """What a line says of each shot's lateness, which is the opposite of its shift."""

    def __init__(self, curves: Sequence[Curve], slowest: float) -> None:
        self.curves = curves
        self.noise = evidence.roughness(curves)
        # A curve's range of times, unlike the times themselves, is free of its trigger.
        typical = np.median([np.median(one.times) - one.times.min() for one in curves if len(one.x)])
        self.least = max(_LEAST_SECONDS, _LEAST_SHARE * float(typical))
        self.direct, self.direct_errors = np.array(
            [evidence.direct_intercept(curve, self.noise) for curve in curves]
        ).T
        self.step = float(np.median([curve.first_step for curve in curves]))
        self.floor, self.ceiling = np.array([_bounds(curve, slowest) for curve in curves]).T
        self.times, errors = evidence.reciprocal_times(curves, self.noise)
        self.gaps, self.gap_errors = self.times - self.times.T, np.hypot(errors, errors.T)
        self.paired = np.isfinite(self.gaps)
        self.relative = _robust_differences(self.gaps, self.gap_errors)
        self.misses = self.gaps - (self.relative[:, None] - self.relative)
        self.gap_errors *= max(1.0, spread((self.misses / self.gap_errors)[self.paired]))

    def groups(self) -> list[Array]:
        """The sets of two or more shots that reciprocal times tie together."""
        left, groups = self.paired.any(axis=1), []
        while left.any():
            members = np.arange(len(left)) == np.argmax(left)
            while (reached := self.paired[members].any(axis=0) & ~members).any():
                members |= reached
            groups.append(np.flatnonzero(members))
            left &= ~members
        return groups

    def by_reciprocity(self, members: Array) -> list[TriggerError]:
        errors = np.array([self._reciprocal_error(shot) for shot in members])
        if len(members) >= _MANY_SHOTS:
            errors = np.maximum(errors, min(_scatter(self.relative[members]), 2 * np.median(errors)))
        else:
            starts = np.array([self.curves[shot].times.min() for shot in members])
            travel = np.nanmedian(np.where(self.paired, self.times, np.nan)[members], axis=1) - starts
            errors = np.hypot(errors, _DRIFT * travel)
        zero, zero_error, settled = self._zero(members, errors)
        lateness, errors = self.relative[members] - zero, np.hypot(errors, zero_error)
        usual = median(self.direct[members] - lateness, empty=np.nan)
        found = []
        for shot, late, error in zip(members.tolist(), lateness, errors, strict=True):
            if abs(late) <= max(_SUSPECT * error, self.least):
                continue
            direct, doubt = self.direct[shot] - usual, self.direct_errors[shot]
            backed = abs(direct - late) < min(abs(late) / 2, 3 * np.hypot(doubt, error) + self.least)
            denied = not backed and abs(direct) < abs(late) / 2 and abs(late) > _SUSPECT * doubt
            # A late record has lost its first arrivals, and no pocket of hard ground saves this much.
            denied = denied and late > -self.step
            partners = int(self.paired[shot].sum())
            size = abs(late) / error / (1 if backed else _UNBACKED)
            # One pair does not say which of its shots is wrong.
            if size < _SUSPECT or (partners < 2 and not backed):
                continue
            if backed:
                late += (direct - late) * error**2 / (error**2 + doubt**2)
            sure = settled and size > _SURE and (backed or (partners > 1 and not denied))
            witnesses = (RECIPROCAL, DIRECT) if backed else (RECIPROCAL,)
            found.append(TriggerError(shot, -float(late), float(error), bool(sure), witnesses))
        return found

    def _reciprocal_error(self, shot: int) -> float:
        """More partners do not remove the doubt in reading their curves at this shot's position."""
        errors, misses = (values[shot, self.paired[shot]] for values in (self.gap_errors, self.misses))
        own = np.median(errors) * np.sqrt(0.5 + 0.5 / len(errors))
        return float(max(own, spread(misses) / np.sqrt(2), self.least / _SUSPECT))

    def _zero(self, members: Array, errors: Array) -> tuple[float, float, bool]:
        """The relative lateness of a true trigger, its error, and whether no other choice is as good."""
        relative = self.relative[members]
        direct = median(relative - self.direct[members], empty=np.nan)
        direct_error = median(self.direct_errors[members], empty=np.nan)
        slack = max(_SUSPECT * direct_error, self.least) if np.isfinite(direct) else self.least
        earliest, latest = (
            median(relative - bound[members], empty=np.nan) for bound in (self.ceiling, self.floor)
        )
        alike = np.abs(relative[:, None] - relative) <= np.maximum(_SUSPECT * errors, self.least) * 0.75
        zeros = np.array([np.median(relative[row]) for row in alike])
        intercepts = np.nan_to_num(zeros - direct) / slack
        possible = (intercepts > -2) & (zeros > earliest - slack) & (zeros < latest + slack)
        costs = (~alike).sum(axis=1) + _MISSED_ZERO_COST * np.minimum(intercepts**2, 1)
        best = int(np.argmin(np.where(possible, costs, np.inf)))
        if not possible.any() or costs[best] > len(members) + _MISSED_ZERO_COST / 2:
            # Every record is wrong. A wrong offset looks the same, unless it is seen from both sides.
            if np.isnan(direct):
                return float(np.median(relative)), 0.0, False
            seen = sum(self._beyond_doubt(shot) for shot in members)
            return direct, direct_error, seen > len(members) / 2
        rivals = possible & ~alike[best] & (np.abs(zeros - zeros[best]) > self.least)
        rivals &= (costs < costs[best] + 0.5) | ((np.abs(intercepts) < 0.5) & (abs(intercepts[best]) > 1))
        return float(zeros[best]), 0.0, not rivals.any()

    def is_misplaced(self, one: TriggerError) -> bool:
        """A wrong shot position moves the times too, but it also moves the lowest point of the curve."""
        lost = one.shift / self.step + 0.5 if one.shift > 0 and self.step > 0 else 0.0
        return self.curves[one.shot].is_misplaced(max(_SURE * self.noise, self.least), lost)

    def _impossible(self, shot: int) -> bool:
        """Whether the shot has arrivals before it was fired, or later than any ground would bring them."""
        return bool(max(self.floor[shot], -self.ceiling[shot]) > max(_SURE * self.noise, self.least))

    def _beyond_doubt(self, shot: int) -> bool:
        """Whether the times are impossible, and a wrong shot position would not explain it."""
        curve = self.curves[shot]
        if not self._impossible(shot):
            return False
        first = int(np.argmin(curve.times))
        inside = 0 < first < len(curve.x) - 1 and curve.x[first - 1] < curve.source_x < curve.x[first + 1]
        return bool(inside or self.ceiling[shot] < 0)

    def without_reciprocity(self, known: Sequence[TriggerError]) -> list[TriggerError]:
        """Judge the shots that have no reciprocal time: those off the ends, or all of an end-on roll."""
        tied = self.paired.any(axis=1)
        alone = [shot for shot, curve in enumerate(self.curves) if not tied[shot] and len(curve.x) >= 3]
        if not alone:
            return []
        lateness = np.zeros(len(tied))
        for one in known:
            lateness[one.shot] = -one.shift
        possible = np.array([not self._impossible(shot) for shot in range(len(tied))])
        intercepts = (self.direct - lateness)[(tied | possible) & np.isfinite(self.direct)]
        usual = max(median(intercepts, empty=np.nan), 0.0) if len(intercepts) >= 3 else 0.0
        scatter = _scatter(intercepts) if len(intercepts) >= 5 else 0.0
        direct, doubts = self.direct - usual, np.maximum(self.direct_errors, scatter)
        odd = np.abs(direct) > np.maximum(_SUSPECT * doubts, self.least)
        if len(intercepts) < 3:
            odd &= (direct < 0) | (direct > _UNSEEN_SOIL * np.array([one.first_step for one in self.curves]))
        lateness = np.where(~tied & odd, direct, lateness)
        refractor = evidence.Refractor.of(self.curves, lateness)
        guides = np.flatnonzero(tied | np.isfinite(direct))
        guides = guides if len(guides) else np.flatnonzero(possible)
        found = []
        for shot in alone:
            shared, error = self._against_neighbours(shot, guides[guides != shot], lateness, refractor)
            seen = abs(shared) > max(_SUSPECT * error, self.least)
            if odd[shot]:
                late, doubt = float(direct[shot]), float(doubts[shot])
                backed = seen and abs(shared - late) < 3 * np.hypot(error, doubt)
                sure = self._beyond_doubt(shot) or (backed and (late < 0 or self._impossible(shot)))
                witnesses = (DIRECT, SHARED) if backed else (DIRECT,)
                found.append(TriggerError(shot, -late, doubt, sure and abs(late) > _SURE * doubt, witnesses))
            elif seen and not abs(direct[shot] - shared) > _SUSPECT * np.hypot(error, doubts[shot]):
                sure = self._impossible(shot) and abs(shared) > _SURE * error
                found.append(TriggerError(shot, -shared, error, sure, (SHARED,)))
        return found

    def _against_neighbours(
        self, shot: int, guides: Array, lateness: Array, refractor: evidence.Refractor
    ) -> tuple[float, float]:
        curve, found = self.curves[shot], []
        nearest = sorted(guides, key=lambda other: abs(self.curves[other].source_x - curve.source_x))
        for other in nearest[:_NEIGHBOURS]:
            gap, error = evidence.shared_lateness(curve, self.curves[other], refractor, self.noise)
            if np.isfinite(gap):
                found.append((gap + lateness[other], error))
        if not found:
            return np.nan, np.nan
        gaps, errors = np.array(found).T
        close = errors <= 1.5 * errors.min()
        gap = float(np.median(gaps[close]))
        return gap, float(max(errors.min(), spread(gaps[close] - gap)))

    def disagreements(self, found: Sequence[TriggerError]) -> list[Disagreement]:
        shifts = np.zeros(len(self.curves))
        for one in found:
            shifts[one.shot] = one.shift
        times = self.times + shifts[:, None]
        least = np.maximum(_PAIR_SHARE * np.minimum(times, times.T), 2 * self.least)
        apart = np.abs(times - times.T) > np.maximum(_PAIR_APART * self.gap_errors, least)
        return [
            Disagreement(one, other, float(times[one, other]), float(times[other, one]))
            for one, other in np.argwhere(np.triu(apart)).tolist()
        ]


def _bounds(curve: Curve, slowest: float) -> tuple[float, float]:
    """The least and the most lateness that any ground allows. Each rests on two picks, as one may be bad."""
    if len(curve.x) < 3:
        return np.nan, np.nan
    return float(np.sort(curve.times - curve.distances / slowest)[-2]), float(np.sort(curve.times)[1])


def _scatter(values: Array) -> float:
    return spread(values - np.median(values))


def _robust_differences(gaps: Array, errors: Array) -> Array:
    """The u for which u[i] - u[j] best fits gaps[i, j], by Huber's loss. Each tied set has a mean of 0."""
    known = np.isfinite(gaps)
    values = np.zeros(len(gaps))
    if not known.any():
        return values
    gaps, errors = np.where(known, gaps, 0), np.where(known, errors, np.inf)
    for _ in range(_REWEIGHTINGS):
        weights = errors**-2 / np.maximum(np.abs(gaps - values[:, None] + values) / errors, 1)
        normal = np.diag(weights.sum(axis=1) + 1e-10 * weights.max()) - weights
        before, values = values, np.linalg.solve(normal, (weights * gaps).sum(axis=1))
        if np.abs(values - before).max() < 0.01 * errors.min():
            break
    return values
