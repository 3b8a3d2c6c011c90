"""Finding reversed components, by comparing each level with those around it. The rules are our own.

A reversed Z turns the P wavelet over. A reversed X or Y mirrors the motion: θ becomes 180° − θ or −θ, and
what lies across the ray's vertical plane changes sign. A mirror image of a whole survey is itself a
possible survey, so levels can only be found to differ from each other.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide

# Two wavelets are the same one if they correlate this well. Their signs are plain if the best correlation of
# one sign beats that of the other, half a cycle away, by the margin.
_ALIKE, _MARGIN = 0.75, 0.1
# Levels further apart than this may differ by their geology.
_REACH = 3
# Degrees. θ follows a trend if neighbours predict it this well; a random spin does so once in 18 times.
_STEADY = 10.0
# Levels on each side from which θ is predicted.
_NEIGHBOURS = 3


def turned(angles: Array) -> Array:
    """Angles in degrees, brought within −180 to 180."""
    return (angles + 180) % 360 - 180


def agreement(first: Array, second: Array, period: float) -> int:
    """1 if two wavelets are alike, -1 if one is the other upside down, and 0 if that is unclear.

    Shifts of up to half a `period`, in samples, are tried: a reversed trace may be picked a lobe late.
    """
    first, second = first - first.mean(), second - second.mean()
    middle, reach = len(first) - 1, min(len(first) - 1, round(period / 2) + 1)
    products = np.correlate(first, second, "full")[middle - reach : middle + reach + 1]
    likeness = divide(products, float(np.linalg.norm(first) * np.linalg.norm(second)))
    same, opposite = likeness.max(), -likeness.min()
    plain = max(same, opposite) > _ALIKE and abs(same - opposite) > _MARGIN
    return int(np.sign(same - opposite)) * bool(plain)


def polarities(wavelets: Array, usable: Array, period: float) -> Array:
    """For each of (level, sample): 1 if its sign is that of most levels, -1 if not, and 0 if unknown.

    Signs are handed down the well, so the wavelet may change slowly. The chain passes over dead levels,
    but starts afresh where the levels above disagree, or below a live one that is not `usable`: the sign may
    truly change there. Of two equal halves, the deeper is taken to be reversed.
    """
    signs, chains = np.zeros(len(wavelets), int), np.full(len(wavelets), -1)
    for level in np.flatnonzero(usable).tolist():
        votes = {
            above: signs[above] * agreement(wavelets[above], wavelets[level], period)
            for above in range(max(0, level - _REACH), level)
            if usable[above] and not (wavelets[above:level].any(axis=1) & ~usable[above:level]).any()
        }
        chain = next((chains[above] for above in reversed(votes) if votes[above]), level)
        cast = {vote for above, vote in votes.items() if vote and chains[above] == chain}
        signs[level], chains[level] = (cast.pop(), chain) if len(cast) == 1 else (1, level)
    for chain in np.unique(chains[chains >= 0]):
        members = chains == chain
        # One pair that disagrees does not say which of the two is wrong.
        signs[members] *= (1 if signs[members].sum() >= 0 else -1) * (members.sum() > 2)
    return signs


def expected_theta(thetas: Array, level: int) -> float:
    """θ at a level, in degrees, if the known θ of the levels around it follow one steady turn; else NaN."""
    near = np.flatnonzero(np.isfinite(thetas))
    near = near[near != level]
    near = np.sort(near[np.argsort(np.abs(near - level), kind="stable")[: 2 * _NEIGHBOURS]])
    if len(near) < 5 or np.abs(near - level).min() > _REACH:
        return np.nan
    unwrapped = np.unwrap(thetas[near], period=360)
    line = np.polyfit(near - level, unwrapped, 1)
    steady = np.abs(np.polyval(line, near - level) - unwrapped).max() < _STEADY / 2
    return float(turned(line[1])) if steady else np.nan


def mirrored_component(theta: float, expected: float) -> str:
    """`X` or `Y`, if reversing it would take θ from far off to its expected value; otherwise nothing."""
    if not abs(turned(np.array(theta - expected))) > 3 * _STEADY:
        return ""
    mirrors = {"X": 180 - theta, "Y": -theta}
    return next(
        (name for name, one in mirrors.items() if abs(turned(np.array(one - expected))) < _STEADY), ""
    )


def first_motion(wavelet: Array, onset: bool) -> int:
    """The sign of the first plain swing after an `onset`, or else of a zero-phase wavelet's largest."""
    sizes = np.abs(wavelet)
    return int(np.sign(wavelet[(sizes > 0.3 * sizes.max()).argmax() if onset else sizes.argmax()]))
