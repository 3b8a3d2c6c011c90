"""CMP gathers of known hyperbolas, for the tests of velocity analysis."""

import numpy as np

from seisdeck.engine.methods.velocity import measuring
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.supergathers import Supergather
from seisdeck.engine.methods.velocity.velocity_picking import scan_gather

TRIALS, PERIOD, STRETCH = np.arange(1300.0, 4001, 25), 1 / 30, 1.5
OFFSETS, TIMES = np.linspace(50, 1200, 24), 0.004 * np.arange(450)


def gather(*events, noise=0.05, seed=0, offsets=OFFSETS):
    """Events are (t0, velocity) or (t0, velocity, amplitude), each a symmetric 30 Hz pulse."""
    samples = np.random.default_rng(seed).normal(0, noise, (len(offsets), len(TIMES)))
    for t0, velocity, amplitude in ((*event, 1)[:3] for event in events):
        age = TIMES - np.hypot(t0, offsets / velocity)[:, None]
        samples += amplitude * np.cos(2 * np.pi * age / PERIOD) * np.exp(-np.minimum((age / 0.015) ** 2, 50))
    return OffsetTraces(samples.astype(np.float32), offsets, 0.004)


def scanned(traces, trials=TRIALS):
    return scan_gather(traces, trials, PERIOD, PERIOD, STRETCH)


def alone(traces):
    """One CDP as a supergather."""
    count = len(traces.offsets)
    return Supergather(traces, np.zeros(count), np.tile(np.arange(count), (2, 1)))


def measured(supergather):
    scanning = measuring.Scanning(TRIALS, PERIOD, PERIOD, STRETCH)
    return measuring.measure(supergather, *measuring.scanned(supergather, scanning), scanning)
