"""The velocities of one supergather, with errors and the weight of their evidence. The rules are our own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.velocity.event_fit import Events, is_surface_noise
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.supergathers import Supergather
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.methods.velocity.velocity_picking import pick_velocities, scan_gather, surprises_of

# In deviations above the background: noise that fits the chain stays under this. Where multiples or dense
# reflections raise the background, no peak stands so high, and this share of the best will do.
_SURE, _SHARE_OF_THE_BEST = 4.3, 0.55
# On fewer traces than this, noise often passes for a reflection: the best pick must reach this many
# deviations, or else this semblance.
_LOW_FOLD, _SURE_AT_LOW_FOLD, _FLAWLESS = 16, 5.0, 0.93
# A supergather is wide enough once noise leaves this share of error in its velocities.
_PRECISE = 0.01
# At this fold, half the picks being precise will do: a supergather favours flat multiples over dips.
_AMPLE_FOLD = 24
# A wider one blurs the line, so it must be better by this factor.
_WORTH_WIDENING = 1.1


class Scanning(NamedTuple):
    """The increasing trial velocities, the dominant period and semblance window (s), and the stretch mute."""

    trials: Array
    period: float
    window: float
    stretch: float


class Measured(NamedTuple):
    """Picks with errors. `scatters` are the errors from noise alone, and `surprises` as in `surprises_of`.

    `fold` is the number of traces that were scanned.
    """

    picks: VelocityPicks
    scatters: Array
    surprises: Array
    fold: int

    @property
    def sure(self) -> Array:
        """Which picks need no neighbour to confirm them."""
        best = self.surprises.max(initial=0)
        if self.fold < _LOW_FOLD and best < _SURE_AT_LOW_FOLD:
            return self.picks.semblance > _FLAWLESS
        return self.surprises >= min(_SURE, _SHARE_OF_THE_BEST * best)

    @property
    def evidence(self) -> float:
        """The picks' semblance, each weighted by the deviations by which it passes what noise often does."""
        return float(np.sum(self.picks.semblance * np.maximum(self.surprises - (_SURE - 1), 0)))


def scanned(gather: Supergather, scanning: Scanning) -> tuple[OffsetTraces, VelocityScan]:
    """The traces that are scanned, one for each offset, and their scan."""
    traces = gather.merged(scanning.period, scanning.trials[0])
    return traces, scan_gather(traces, *scanning)


def measure(gather: Supergather, traces: OffsetTraces, scan: VelocityScan, scanning: Scanning) -> Measured:
    """The reflections in a supergather, given what `scanned` made of it."""
    trials, period, _, stretch = scanning
    levelled = gather.levelled(period)
    merged = levelled if gather.is_single else replace(gather, traces=traces).levelled(period)
    picks = pick_velocities(
        scan, traces, *scanning, partial(is_surface_noise, merged, period=period, stretch=stretch)
    )
    events = Events(gather, levelled, gather.offset_classes(period, trials[0]), period, stretch)
    fits = [events.fit(t0, velocity) for t0, velocity in zip(picks.times, picks.velocities, strict=True)]
    velocities, errors, scatters = np.array(fits).reshape(-1, 3).T
    surprises = surprises_of(picks, scan, traces.times, trials)
    return Measured(
        picks._replace(velocities=velocities, errors=errors), scatters, surprises, int(scan.fold.max())
    )


def narrowest_enough(widths: Sequence[int], trial: Callable[[int], Sequence[Measured]], fold: int) -> int:
    """The first of the increasing `widths` whose picks are precise, or else the one that does best.

    `trial(width)` measures a few places on the line with supergathers of that many CDPs, each of
    about `fold` traces.
    """
    best, chosen = 0.0, widths[0]
    for width in widths:
        found = trial(width)
        shares = np.concatenate([(one.scatters / one.picks.velocities)[one.sure] for one in found])
        worth = float(np.sum(1 / (1 + shares / _PRECISE)))
        if worth > _WORTH_WIDENING * best:
            best, chosen = worth, width
        most = 50 if width == 1 and fold >= _AMPLE_FOLD else 75
        if all(one.sure.any() for one in found) and np.percentile(shares, most) < _PRECISE:
            break
    return chosen
