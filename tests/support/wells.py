"""Three-component records with known arrivals. Times are in samples."""

import numpy as np

DEPTHS = 200.0 + 20 * np.arange(12)
P_TIMES, S_TIMES = DEPTHS / 2.03, DEPTHS / 0.97
PERIOD = 24


def direction(phi, theta):
    phi, theta = np.radians([phi, theta])
    return np.array([np.cos(phi), np.sin(phi) * np.cos(theta), np.sin(phi) * np.sin(theta)])


def causal(ages):
    return (
        np.sin(2 * np.pi * ages / PERIOD) * np.cos(np.pi * np.clip(ages / (5 * PERIOD), 0, 0.5)) * (ages > 0)
    )


def zero_phase(ages):
    squares = (np.pi * ages / PERIOD) ** 2
    return (1 - 2 * squares) * np.exp(-squares)


def tool_turns(seed):
    return np.random.default_rng(seed).uniform(-180, 180, len(DEPTHS))


def well_records(wavelet=causal, p=1.0, s=3.0, noise=0.005, seed=0, p_times=P_TIMES, s_times=S_TIMES):
    """(level, component, sample): P at 30 degrees from the vertical, and S across it."""
    samples = np.arange(600)
    clean = [
        p * np.outer(direction(30, theta), wavelet(samples - early))
        + s * np.outer(direction(120, theta), wavelet(samples - late))
        for theta, early, late in zip(tool_turns(seed), p_times, s_times, strict=True)
    ]
    return clean + np.random.default_rng([seed, 1]).normal(0, noise, np.shape(clean))
