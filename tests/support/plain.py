"""The compiled kernels as plain NumPy, written from their definitions."""

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter


def correct_moveout(samples, offsets, velocities, dt, stretch=1.5):
    t0 = np.arange(samples.shape[1])
    times = np.hypot(t0, np.asarray(offsets)[:, None] / (velocities * dt))
    live = (times <= stretch * t0 + 1e-3) & (times <= t0[-1] + 1e-3)
    times = np.minimum(times, t0[-1])
    taps = np.floor(times).astype(int)[..., None] + np.arange(-3, 5)
    weights = np.sinc(taps - times[..., None]) * np.sinc((taps - times[..., None]) / 4)
    values = np.pad(samples, ((0, 0), (3, 4)))[np.arange(len(samples))[:, None, None], taps + 3]
    return np.sum(values * weights, axis=2) / weights.sum(axis=2) * live, live


def iterative_stack(samples, iterations, live):
    fold, upper, lower = np.maximum(live.sum(axis=0), 1), np.inf, -np.inf
    for _ in range(iterations):
        upper = np.sum(np.clip(samples, 0, upper) * live, axis=0) / fold
        lower = np.sum(np.clip(samples, lower, 0) * live, axis=0) / fold
    return upper + lower


def semblance(samples, offsets, velocities, dt, window=11, stretch=1.5):
    t0, rows = np.arange(samples.shape[1]), []
    for velocity in velocities:
        moveouts = np.abs(offsets)[:, None] / (velocity * dt)
        times = np.hypot(t0, moveouts)
        live = (t0 >= np.floor(moveouts / np.sqrt(stretch**2 - 1) + 1e-4)) & (times <= t0[-1])
        values = np.array([np.interp(at, t0, trace) for at, trace in zip(times, samples, strict=True)]) * live
        coherent, total = (
            np.convolve(row, np.ones(window), "same")
            for row in (values.sum(axis=0) ** 2, live.sum(axis=0) * np.sum(values**2, axis=0))
        )
        rows.append(coherent / np.maximum(total, 1e-30))
    return np.array(rows)


def deconvolve(samples, gap, length, prewhitening=0.001):
    rows = []
    for trace in samples.astype(float):
        lags = np.array([trace[: len(trace) - lag] @ trace[lag:] for lag in range(gap + length)])
        weights = solve_toeplitz(lags[:length] * (1 + prewhitening * np.eye(1, length)[0]), lags[gap:])
        rows.append(lfilter([1, *[0] * (gap - 1), *-weights], [1], trace))
    return np.array(rows)
