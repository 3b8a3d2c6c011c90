"""Traces as dots and shades. Arrays here are (trace, sample) going in and (row, column) coming out."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum
from seisdeck.engine.core.views import Scaling

_FEWEST_ROWS_PER_CYCLE = 1.7
_CLIP = 1.15
_LINE_SPACING = 5.0


def extremes(samples: Array, first: float, last: float, count: int) -> tuple[Array, Array]:
    """The highest and lowest value in each of `count` bins between two fractional samples.

    Keeping both is what lets a peak survive however many samples share a dot.
    """
    length = samples.shape[1]
    edges = np.linspace(first, last, count + 1)
    at = np.clip(edges, 0, length - 1)
    below = np.minimum(at.astype(int), max(0, length - 2))
    fraction = (at - below).astype(np.float32)
    values = samples[:, below] * (1 - fraction) + samples[:, np.minimum(below + 1, length - 1)] * fraction
    highest = lowest = (values[:, :-1] + values[:, 1:]) / 2
    if last - first > count:
        starts = np.minimum(np.ceil(at).astype(int), length - 1)
        inside = samples[:, : starts[-1] + 1]
        highest, lowest = (
            function.reduceat(inside, starts[:-1], axis=1) for function in (np.maximum, np.minimum)
        )
    outside = (edges[1:] < 0) | (edges[:-1] > length - 1)
    return np.where(outside, 0, highest), np.where(outside, 0, lowest)


def normalised(samples: Array, first: float, last: float, scaling: Scaling) -> Array:
    """Samples less their bias, scaled so that 1 is a strong but ordinary swing within the window.

    `true` scales all traces alike and `trace` each alone. `levelled` also lifts a trace's quiet
    stretches, though never its noise: ground roll would otherwise hide the first arrival.
    """
    low = int(np.clip(first, 0, samples.shape[1] - 1))
    high = max(low + 1, int(last) + 2)
    centred = samples - np.median(samples[:, :: 1 + samples.shape[1] // 300], axis=1, keepdims=True)
    window = np.abs(centred[:, low:high])
    sizes = np.sort(
        window[:, :: 1 + window.shape[1] // 600].reshape(1 if scaling == "true" else len(window), -1)
    )
    silent = (sizes <= 1e-4 * sizes[:, -1:]).sum(axis=1, keepdims=True)
    usual = np.minimum(silent + (0.85 * (sizes.shape[1] - silent)).astype(int), sizes.shape[1] - 1)
    scale = np.maximum(1.3 * np.take_along_axis(sizes, usual, 1), 0.12 * sizes[:, -1:])
    scale = np.maximum(scale, 0.01 * np.abs(centred).max(axis=1, keepdims=True) * (scaling != "true"))
    if scaling == "levelled" and window.shape[1] >= 32:
        length = window.shape[1] // 8
        level = running_sum(window, length) / running_sum(np.ones(window.shape[1]), length)
        floor = np.minimum(scale, np.maximum(13 * level.min(axis=1, keepdims=True), 0.06 * scale))
        local = np.maximum(1.9 * level, floor)
        scale = np.pad(local, ((0, 0), (low, samples.shape[1] - low - window.shape[1])), "edge")
    return centred * divide(1.0, scale).astype(np.float32)


def to_peaks(samples: Array, first: float, last: float) -> Array:
    """Traces less their bias, each with a greatest swing of 1 in the window: whole lobes, for comparing."""
    centred = samples - np.median(samples, axis=1, keepdims=True)
    low = int(np.clip(first, 0, samples.shape[1] - 1))
    return divide(centred, np.abs(centred[:, low : max(low + 1, int(last) + 2)]).max(axis=1, keepdims=True))


def strengths(highest: Array, lowest: Array, rows_per_cycle: float) -> tuple[Array, Array]:
    """Where a cycle is too short to draw, how much stronger each bin is than its neighbours.

    Every bin would hold a peak, and the picture would be solid. This keeps the strong events.
    """
    if rows_per_cycle >= _FEWEST_ROWS_PER_CYCLE:
        return highest, lowest
    size = np.maximum(highest, -lowest)
    around = running_sum(size, 9) / running_sum(np.ones(size.shape[1]), 9)
    excess = np.maximum(divide(size, np.maximum(around, 0.5)) - 0.95, 0) * 2.5
    return excess, np.zeros_like(excess)


def cycle_length(samples: Array) -> float:
    """The mean number of samples in a cycle, weighted toward the strong parts."""
    power, change = np.sum(samples[:, 1:] ** 2), np.sum(np.diff(samples) ** 2)
    return (
        float(np.pi / np.arcsin(min(1.0, np.sqrt(change / power) / 2)))
        if change > 0 and power > 0
        else np.inf
    )


def wiggles(highest: Array, lowest: Array, width: int) -> Array:
    """Dots of wiggle traces with positive lobes filled. Crowded traces get only the fill."""
    count, height = highest.shape
    spacing = width / count
    reach = min(spacing, width / 4)
    centres = np.floor((np.arange(count)[:, None] + 0.5) * spacing - 0.25 * reach * (spacing < _LINE_SPACING))
    right = np.rint(np.clip(highest, -_CLIP, _CLIP) * reach * 0.8)
    if spacing >= _LINE_SPACING:
        left = np.rint(np.clip(lowest, -_CLIP, _CLIP) * reach * 0.8)
        # Reach toward the row above, so that a steep flank has no gaps.
        above_left, above_right = (
            np.concatenate([side[:, :1], side[:, :-1]], axis=1) for side in (left, right)
        )
        left, right = np.minimum(left, above_right + 1), np.maximum(right, above_left - 1)
        left = np.minimum(left, 0)
    else:
        left, right = np.zeros_like(right), np.rint(np.clip(1.2 * highest - 0.2, 0, 1) * (spacing + 0.4)) - 1
    rows = np.broadcast_to(np.arange(height), right.shape)
    drawn = right >= left
    steps = np.zeros((height, width + 1), int)
    np.add.at(steps, (rows[drawn], np.clip(centres + left, 0, width - 1).astype(int)[drawn]), 1)
    np.add.at(steps, (rows[drawn], np.clip(centres + right + 1, 1, width).astype(int)[drawn]), -1)
    return steps.cumsum(axis=1)[:, :width] > 0


def image(highest: Array, lowest: Array, width: int) -> Array:
    """The larger swing in each bin, with its sign, stretched or squeezed to `width` columns."""
    count = len(highest)
    if count > width:
        starts = np.arange(width) * count // width
        highest, lowest = np.maximum.reduceat(highest, starts), np.minimum.reduceat(lowest, starts)
    values = np.where(highest >= -lowest, highest, lowest)
    return values[((np.arange(width) + 0.5) * len(values) / width).astype(int)].T
