"""Putting each side's arrivals down to layers, so that a layer means the same on every shot.

Layers count from 1 at the top. Times are seconds. The rules are our own.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.near_surface.travel_times import Arrival, Branch, Side

Found = Sequence[tuple[Side, Sequence[Arrival]]]


def direct_flags(found: Found) -> list[bool]:
    """Whether each side's first arrival is the direct wave.

    It is if it starts from the shot time. One that misses it is a trigger error if it has the
    slowness of the others; or, with none to compare, if it is steep, near the shot and overtaken.
    """
    firsts = [arrivals[0] for _, arrivals in found]
    flags: list[bool | Array] = [
        first.intercept <= max(2.5 * first.intercept_error, np.nan_to_num(first.period) / 16)
        for first in firsts
    ]
    on_time = list(flags)
    known = [first.slowness for first, flag in zip(firsts, flags, strict=True) if flag]
    heads = [abs(arrivals[1].slowness) for _, arrivals in found if len(arrivals) > 1]
    for at, (side, arrivals) in enumerate(found):
        first, near = (
            arrivals[0],
            side.distances[arrivals[0].first] < 0.5 * side.distances[arrivals[0].last - 1],
        )
        if known:
            # A far shot's head wave can pass through the origin by chance, but is much too fast.
            usual = float(np.percentile(known, 75))
            between = np.sqrt(abs(usual) * np.median(heads)) if heads else 0.5 * usual
            flags[at] = first.slowness > (between if flags[at] else 0.75 * usual)
        else:
            flags[at] = (
                len(arrivals) > 1
                and near
                and first.intercept < 0.3 * first.times(side.distances[first.last - 1])
            )
    late = [one for one, flag, timely in zip(found, flags, on_time, strict=True) if flag and not timely]
    if _under_a_thin_layer(late, sum(map(bool, flags))):
        usual = float(np.median([arrivals[0].slowness for _, arrivals in late]))
        flags = [flag and 0.5 * first.slowness > usual for first, flag in zip(firsts, flags, strict=True)]
    return [bool(flag) for flag in flags]


def _under_a_thin_layer(late: Found, direct: int) -> bool:
    """Whether most supposed direct waves start late and are never overtaken, like head waves."""
    alone = [side.shot for side, arrivals in late if len(arrivals) == 1]
    return len(set(alone)) >= 3 and len(alone) > direct / 2


def layer_counts(found: Found) -> tuple[int, int]:
    """The fewest and the most layers worth trying.

    The most is what at least half of the long spreads show. A refractor that only the others show
    is tried too, if it would be the only one.
    """
    flags, farthest = direct_flags(found), max(side.distances[-1] for side, _ in found)
    counts = [
        (len(arrivals) + (not flag), flag, side.distances[-1] > 0.6 * farthest)
        for (side, arrivals), flag in zip(found, flags, strict=True)
    ]
    # A spread that starts at the shot sees every layer; an off-end one may miss the shallow ones.
    voters = [count for count, flag, long in counts if flag and long] or [
        count for count, _, long in counts if long
    ]
    count = sorted(voters)[len(voters) // 2]
    most = max(count, 2) if any(count > 1 for count, _, _ in counts) else count
    return min(count, 2), most


def label(found: Found, count: int) -> list[Branch]:
    """Branches of layers 1 to `count`. Sides that show them all are the pattern for those that do not."""
    flags = direct_flags(found)
    heads = [
        list(arrivals[flag:])[: max(0, count - 1)] for (_, arrivals), flag in zip(found, flags, strict=True)
    ]
    fullest = max(map(len, heads))
    patterns = [
        (side, arrivals) for (side, _), arrivals in zip(found, heads, strict=True) if len(arrivals) == fullest
    ]
    branches = []
    for (side, arrivals), flag, own in zip(found, flags, heads, strict=True):
        alike = [pattern for pattern in patterns if pattern[0].direction == side.direction] or patterns
        usual = (
            np.median([[_traits(other, one) for one in theirs] for other, theirs in alike], axis=0)
            if fullest
            else np.zeros((0, 2))
        )
        traits = np.array([_traits(side, one) for one in own]).reshape(-1, 2)
        numbers = min(
            combinations(range(fullest), len(own)),
            key=lambda chosen: np.abs(usual[list(chosen)] - traits).sum(),
        )
        branches += [Branch(side, 1, arrivals[0])] * flag + [
            Branch(side, number + 2, one) for number, one in zip(numbers, own, strict=True)
        ]
    return branches


def _traits(side: Side, arrival: Arrival) -> Array:
    """The logs of slowness and of mid distance, which are alike for one refractor on all shots."""
    middle = (side.distances[arrival.first] + side.distances[arrival.last - 1]) / 2
    least = 0.05 * abs(arrival.times(middle)) / middle + 1e-15
    return np.array([2 * np.log(max(arrival.slowness, least)), np.log(middle)])
