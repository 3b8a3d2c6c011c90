"""Supergathers: the traces of neighbouring CDPs, analysed as one gather. The rules are our own."""

from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.amplitude import agc
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.velocity_picking import LEVELLING_PERIODS

# Traces are summed if no trial velocity could set them more than this many periods apart.
_SMEAR = 0.3


@dataclass(frozen=True)
class Supergather:
    """Traces, and how many CDPs each lies ahead of the middle one: its `step`.

    `stations` is (2, trace): labels that are equal where traces share a source, and a receiver.
    """

    traces: OffsetTraces
    steps: Array
    stations: Array

    @property
    def is_single(self) -> bool:
        return not np.ptp(self.steps)

    def levelled(self, period: float) -> OffsetTraces:
        """The traces after a gain that lets no loud one outvote the rest. `period` is in seconds."""
        traces = self.traces
        length = round(LEVELLING_PERIODS * period / traces.dt) | 1
        return traces.with_samples(agc(traces.samples, length, traces.live))

    def offset_classes(self, period: float, slowest: float) -> Array:
        """For each trace, a number from 0 that grows with distance and is shared by like distances.

        `slowest` is the least velocity of interest, in the offsets' length per second.
        """
        distances = np.abs(self.traces.offsets)
        classes, number, edge = np.zeros(len(distances), int), -1, -np.inf
        for at in np.argsort(distances).tolist():
            if distances[at] > edge:
                number, edge = number + 1, distances[at] + _SMEAR * period * slowest
            classes[at] = number
        return classes

    def merged(self, period: float, slowest: float) -> OffsetTraces:
        """One trace for each of the `offset_classes`. A single CDP is left as it is.

        Ground roll and first arrivals repeat from CDP to CDP at each offset. Left apart, those traces
        would agree at any velocity, and pass for a reflection.
        """
        if self.is_single:
            return self.traces
        traces, classes = self.levelled(period), self.offset_classes(period, slowest)
        order = np.argsort(classes, kind="stable")
        firsts = np.flatnonzero(np.diff(classes[order], prepend=-1))
        live = np.ones(traces.samples.shape, bool) if traces.live is None else traces.live
        counts = np.add.reduceat(live[order].astype(np.float32), firsts)
        samples = np.add.reduceat(traces.samples[order], firsts) / np.sqrt(np.maximum(counts, 1))
        distances = np.bincount(classes, np.abs(traces.offsets)) / np.bincount(classes)
        return replace(traces, samples=samples, offsets=distances, live=counts > 0)
