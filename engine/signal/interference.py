"""Taking electrical pick-up out of (trace, sample) by subtraction, which unlike a filter moves no onset."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum

_MAINS = (50.0, 60.0)
_HARMONICS = np.array([1, 3, 5])
_QUIETER, _SHARE_OF_TRACES = 0.25, 0.25
_LONGEST_SPIKE, _LOUD = 0.004, 6.0


def without_hum(samples: Array, dt: float) -> tuple[Array, float | None]:
    """The traces less their mains hum, and its frequency in hertz. Unchanged, with None, if there is none.

    Steady sines are fitted where each trace is quiet. They count as hum only if that quarters the
    power of the quietest stretch, on a quarter of the traces.
    """
    best, found, least = samples, None, _QUIETER
    for mains in _MAINS:
        length = round(2 / (mains * dt))
        if length < 8 or samples.shape[1] < 3 * length:
            continue
        rest = _less_sines(samples, mains * dt * _HARMONICS[mains * dt * _HARMONICS < 0.4], length)
        before, after = (_power(one, length).min(axis=1) for one in (samples, rest))
        left = np.where(before > 1e-12 * samples.var(axis=1), divide(after, before), 1)
        if (usual := float(np.quantile(left, _SHARE_OF_TRACES))) < least:
            best, found, least = np.where(left[:, None] < 0.5, rest, samples), mains, usual
    return best, found


def without_trigger_spike(samples: Array, distances: Array, dt: float, start: float) -> tuple[Array, bool]:
    """The traces with the trigger's cross-talk bridged over, and whether there was any.

    No wave reaches the far traces at the instant of the shot, so a burst on most of them is electrical.
    """
    length = max(2, round(_LONGEST_SPIKE / dt))
    first = max(0, round(-start / dt) - length // 4 - 1)
    last = round(-start / dt) + length
    if last < 2 or last + length + 2 > samples.shape[1] or len(samples) < 4:
        return samples, False
    jumps = np.abs(np.diff(samples[:, first : last + length + 1]))
    during, after = jumps[:, : last - first], jumps[:, last - first :]
    loudness = divide(during, after.mean(axis=1, keepdims=True) + 1e-3 * during.max(axis=1, keepdims=True))
    common = np.median(loudness[distances >= np.median(distances)], axis=0)
    if not (common > _LOUD).any():
        return samples, False
    loud = first + np.flatnonzero(common > 2)
    struck, bridged = loudness.max(axis=1) > _LOUD, samples.copy()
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


def _less_sines(samples: Array, frequencies: Array, length: int) -> Array:
    """Frequencies are in cycles a sample. The fit is reweighted toward what it leaves quiet."""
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
    return rest
