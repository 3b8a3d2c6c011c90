"""Taking electrical pick-up out of (trace, sample) by subtraction, which unlike a filter moves no onset."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum

_MAINS = (50.0, 60.0)  # hertz
_HARMONICS = np.array([1, 3, 5])  # a power line's distortion is symmetric, so its harmonics are odd
# Hum must leave under this share of the quiet power, on this share of the traces. Sines fitted to noise
# leave far more, and hum often reaches only the geophones near the line.
_QUIETER, _SHARE_OF_TRACES = 0.25, 0.25
_TRACES_TRIED, _LONGEST_FIT = 13, 100_000  # traces and samples; they bound the time and the memory
_TRIED_PER_CYCLE = 16  # samples; enough for the highest harmonic while looking for hum
_FEWEST_IN_A_WINDOW = 16  # samples; sines can be fitted to fewer whatever they hold
_SPIKE = 0.004  # seconds: the trigger's pulse, as the recorder's filter spreads it
_LOUD = 6.0  # times the level that follows; noise does not reach that on most traces at once


def without_hum(samples: Array, dt: float) -> tuple[Array, float | None]:
    """The traces less their mains hum, and its frequency in hertz. Unchanged, with None, if there is none.

    `dt` is seconds. Sines are fitted and subtracted, after Butler and Russell (Geophysics 58, 1993). The
    rest is our own rule: they are fitted where each trace is quiet, and count as hum only if that
    quarters the power of the quietest stretch, on a quarter of the traces. A record needs more than six
    cycles of the mains, with at least four samples to a cycle.
    """
    count = samples.shape[1]
    possible = [mains for mains in _MAINS if mains * dt <= 0.25 and 6 / (mains * dt) < count <= _LONGEST_FIT]
    step = max(1, int(1 / (max(_MAINS) * dt * _TRIED_PER_CYCLE)))
    some = samples[:: 1 + len(samples) // _TRACES_TRIED, ::step]
    shares = {
        mains: np.quantile(_less_hum(some, mains * dt * step)[1], _SHARE_OF_TRACES) for mains in possible
    }
    mains = min(shares, key=shares.__getitem__, default=None)
    if mains is None or shares[mains] >= _QUIETER:
        return samples, None
    rest, left = _less_hum(samples, mains * dt)
    return np.where(left[:, None] < 0.5, rest, samples), mains


def without_trigger_spike(samples: Array, distances: Array, dt: float, start: float) -> tuple[Array, bool]:
    """The traces with the trigger's cross-talk bridged by a straight line, and whether there was any.

    `distances` are from the shot, unsigned, in any unit. `dt` is seconds, and `start` is the first
    sample's time from the shot, negative if before it. The rule is our own: no wave reaches the far
    traces at the instant of the shot, so a burst on most of them is electrical.
    """
    length, zero = max(2, round(_SPIKE / dt)), round(-start / dt)
    first, far = max(0, zero - length // 4 - 1), distances >= np.median(distances)
    if zero + length < 2 or zero + 2 * length + 2 > samples.shape[1] or len(samples) < 4:
        return samples, False
    jumps = np.abs(np.diff(samples[:, first : zero + 6 * length]))
    # Its tail lasts for as long as the far traces go on getting quieter.
    edges = range(zero + length - first, jumps.shape[1], length)
    levels = [part.mean(axis=1) for part in np.split(jumps, edges, axis=1)]
    quiet = 1
    while quiet + 1 < len(levels) and np.median(divide(levels[quiet + 1], levels[quiet], 1.0)[far]) < 0.6:
        quiet += 1
    during = jumps[:, : zero + quiet * length - first]
    loudness = divide(during, levels[quiet][:, None] + 1e-5 * during.max(axis=1, keepdims=True))
    common = np.median(loudness[far], axis=0)
    if common[: zero + length - first].max() <= _LOUD:
        return samples, False
    loud = first + np.flatnonzero(common > 1.5)
    # Near the shot a real arrival can be louder, and is left alone.
    struck = (loudness.max(axis=1) > 3) & (loudness.argmax(axis=1) <= common.argmax() + length // 4 + 1)
    bridged = samples.copy()
    # A record that starts at the shot has no sample before the spike to bridge from.
    first, last = loud[0] if first else 0, loud[-1] + 1
    bridged[struck, first : last + 1] = np.linspace(
        samples[struck, first or last], samples[struck, last], last - first + 1, axis=1
    )
    return bridged, True


def _power(samples: Array, length: int) -> Array:
    """The variance within each whole window of `length`."""
    inside = slice(length // 2, -(length // 2) - 1)
    mean, square = (running_sum(one, length)[:, inside] / length for one in (samples, samples**2))
    return np.maximum(square - mean**2, 0)


def _less_hum(samples: Array, frequency: float) -> tuple[Array, Array]:
    """The rest, and the share of each trace's least power that is left. `frequency` is cycles a sample.

    The fit is reweighted toward what it leaves quiet.
    """
    frequencies = frequency * _HARMONICS[frequency * _HARMONICS < 0.4]
    length = round(max(2, np.ceil(_FEWEST_IN_A_WINDOW * frequency)) / frequency)
    phases = 2 * np.pi * frequencies * np.arange(samples.shape[1])[:, None]
    sines = np.column_stack([np.cos(phases), np.sin(phases)])
    # The mains is never exactly on frequency, so in a long record the phases may drift.
    drift = [sines * np.linspace(-1, 1, len(sines))[:, None]] * (len(sines) > 6 * length)
    design = np.column_stack([sines, *drift, np.ones(len(sines))])
    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    rest, size = samples, design.shape[1]
    for _ in range(3):
        power = np.pad(_power(rest, length), ((0, 0), (length // 2, length // 2 + 1)), "edge")
        weights = divide(power.min(axis=1, keepdims=True), power, 1.0) ** 2
        normal = (weights @ products).reshape(-1, size, size) + 1e-6 * np.eye(size)
        amplitudes = np.linalg.solve(normal, ((weights * samples) @ design)[..., None])[..., 0]
        rest = samples - amplitudes[:, :-1] @ design[:, :-1].T
    before, after = (_power(one, length).min(axis=1) for one in (samples, rest))
    return rest, np.where(before > 1e-12 * samples.var(axis=1), divide(after, before), 1)
