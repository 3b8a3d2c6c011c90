"""Neighbouring shots guide each other's weak picks. Times are seconds, and the rules are our own.

Only the shape of another shot's curve is used, never its level, so a wrong trigger misleads nobody.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, robust_deviation
from seisdeck.engine.methods.picking.first_breaks import FirstBreaks
from seisdeck.engine.methods.picking.refinement import weighed
from seisdeck.engine.methods.picking.trend import either_side, known_median, usual_spacing

# Shots consulted, nearest first, and the fewest that make a case.
_SHOTS, _QUORUM = 6, 2
# Geophones on each side, over which two shots' curves are taken to be parallel.
_PARALLEL = 3
# The fewest traces that show how well a forecast does.
_FEWEST = 8
# In periods: a pick this much later than the other shots allow may be on a later arrival.
_LATE = 0.2
# A first lobe under this clarity is faint, and open to advice.
_FAINT = 15.0


class Shot(NamedTuple):
    """A shot's position along the line, its geophones', their signed offsets, and its own picks."""

    position: float
    receivers: Array
    offsets: Array
    picks: FirstBreaks


def nearest_shots(shots: Sequence[Shot], number: int) -> list[Shot]:
    order = np.argsort([abs(one.position - shots[number].position) for one in shots], kind="stable")
    return [shots[at] for at in order if at != number and np.isfinite(shots[at].picks.times).any()][:_SHOTS]


def latest_times(shot: Shot, others: Sequence[Shot]) -> Array | None:
    """The latest believable time on each trace, from like offsets. None if the shot's picks keep to them.

    Both sides of a shot count, since a path takes the same time in either direction.
    """
    own, distances = shot.picks, np.abs(shot.offsets)
    forecasts = []
    for other in others:
        sides = [_on_side(other, side, distances) for side in (-1, 1)]
        level = known_median(np.concatenate([own.times - side for side in sides]))
        forecasts += [side + level for side in sides]
    if not forecasts:
        return None
    table = np.transpose(forecasts)
    usual = known_median(table)
    spread = 1.4826 * known_median(np.abs(table - usual[:, None]))
    latest = usual + 2 * np.hypot(spread, own.statics) + _LATE * own.period
    latest[np.isfinite(table).sum(axis=1) <= _QUORUM] = np.nan
    return latest if np.sum(own.times > latest) >= _QUORUM else None


def corrected(shot: Shot, again: Shot, latest: Array) -> Shot:
    """The second try, if it has fewer late picks and times the same lobe elsewhere. Otherwise the first."""
    old, new = shot.picks, again.picks
    late = old.times > latest
    kept = known_median(np.where(late, np.nan, np.abs(new.times - old.times))) < _LATE * old.period / 4
    return (
        again
        if kept and new.swing == old.swing and np.sum(~(new.times <= latest) & late) < late.sum()
        else shot
    )


def _on_side(shot: Shot, side: int, distances: Array) -> Array:
    rows = np.flatnonzero((side * shot.offsets >= 0) & np.isfinite(shot.picks.times))
    if len(rows) < 2:
        return np.full(len(distances), np.nan)
    rows = rows[np.argsort(side * shot.offsets[rows])]
    return np.interp(distances, side * shot.offsets[rows], shot.picks.times[rows], np.nan, np.nan)


def with_common_geophones(shot: Shot, others: Sequence[Shot], anchored: Array) -> FirstBreaks:
    """The shot's picks, with the faint ones weighed against other shots' at the same geophones.

    Two shots on one side of a geophone give nearly parallel curves, with the same static at each geophone. So
    either foretells the other, jaggedness and all. A pick that they contradict gets a larger error.
    """
    own, order = (
        _with_usual_emergence(shot.picks, others, anchored),
        np.argsort(shot.receivers, kind="stable"),
    )
    if len(others) < _QUORUM or len(order) < _FEWEST:
        return own
    theirs = np.array([_at_geophones(other, shot.receivers[order], shot.offsets[order]) for other in others])
    table = np.empty((len(order), len(others)))
    table[order] = (theirs + known_median(either_side(own.times[order] - theirs, _PARALLEL))).T
    forecast = known_median(table)
    misses = own.times - forecast
    guided = np.isfinite(misses) & (np.isfinite(table).sum(axis=1) >= _QUORUM) & ~anchored
    if guided.sum() < _FEWEST:
        return own
    doubt = np.hypot(
        robust_deviation(misses[guided]), 1.4826 * known_median(np.abs(table - forecast[:, None]))
    )
    guided &= doubt > 0
    doubt, misses, forecast = doubt[guided], misses[guided], forecast[guided]
    unexplained = np.sqrt(np.maximum(misses**2 - (2 * doubt) ** 2, 0))
    noise = np.sqrt(np.maximum(own.errors[guided] ** 2 - own.emergence**2, 0))
    times, errors = own.times.copy(), own.errors.copy()
    clear = own.clarity[guided] >= _FAINT
    times[guided], weighed_noise = weighed(
        times[guided], np.hypot(noise, unexplained), forecast, doubt, clear
    )
    # The other shots are as prone to the noise's bias, so their agreement makes no error smaller.
    errors[guided] = np.hypot(np.maximum(noise, weighed_noise), own.emergence)
    return replace(own, times=times, errors=errors)


def _with_usual_emergence(own: FirstBreaks, others: Sequence[Shot], anchored: Array) -> FirstBreaks:
    """The picks with errors for an onset as gradual as the other shots', since noise can hide a toe."""
    usual = float(np.median([own.emergence, *(other.picks.emergence for other in others)]))
    hidden = np.sqrt(max(0.0, usual**2 - own.emergence**2)) * ~anchored
    return replace(own, errors=np.hypot(own.errors, hidden), emergence=max(usual, own.emergence))


def _at_geophones(shot: Shot, receivers: Array, offsets: Array) -> Array:
    """The shot's times at those of the geophones that it shares, and reaches from the same side."""
    apart = np.abs(receivers[:, None] - shot.receivers)
    rows = apart.argmin(axis=1)
    shared = (apart.min(axis=1) <= 0.1 * usual_spacing(receivers)) & (offsets * shot.offsets[rows] > 0)
    return np.where(shared, shot.picks.times[rows], np.nan)
