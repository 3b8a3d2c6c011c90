"""Downhole surveys as SEG-2 files. Times are along straight rays, so they are known in closed form."""

from dataclasses import dataclass

import numpy as np

from support.files import seg2_bytes

WAVELETS = {
    "kink": lambda cycles: np.sin(2 * np.pi * cycles) * np.exp(-1.5 * cycles),
    "gentle": lambda cycles: 6 * cycles * np.sin(2 * np.pi * cycles) * np.exp(-2.2 * cycles),
    "ringing": lambda cycles: 7 * cycles**2 * np.sin(2 * np.pi * cycles) * np.exp(-2 * cycles),
    "skewed": lambda cycles: 60 * cycles**2 * (1 - 2 * cycles) * np.exp(-6 * cycles),
}


@dataclass
class Hole:
    """`noise` is over the wave's amplitude at the last level. The reference is 4 ms from the plank."""

    depths: tuple = tuple(range(2, 26, 2))
    blows: tuple = ("P", "S+", "S-")
    tops: tuple = (0, 6, 14)
    vs: tuple = (180, 260, 400)
    vp: tuple = (450, 900, 1600)
    offset: float = 1.5
    dt: float = 0.00025
    length: float = 0.25
    frequency: float = 55
    wavelet: str = "gentle"
    noise: float = 0.03
    wander: float = 0.001
    weak_side: float = 0.6
    reference: bool = True
    seed: int = 0
    tube: float = 0.0
    hum: float = 0.0
    gain: float = 1.0

    def times(self, wave):
        depths = np.array(self.depths, float)
        crossed = np.clip(depths[:, None] - self.tops, 0, np.diff([*self.tops, np.inf]))
        return (
            crossed @ (1 / np.array(self.vs if wave == "S" else self.vp)) * np.hypot(1, self.offset / depths)
        )

    @property
    def thetas(self):
        return np.random.default_rng([self.seed, 1]).uniform(-np.pi, np.pi, len(self.depths))

    def records(self):
        random, clock = np.random.default_rng(self.seed), np.arange(-0.01, self.length, self.dt)
        for depth, theta, early, late in zip(
            self.depths, self.thetas, self.times("P"), self.times("S"), strict=True
        ):
            phi = np.arctan2(self.offset, depth)
            ray = np.array([np.cos(phi), np.sin(phi) * np.cos(theta), np.sin(phi) * np.sin(theta)])
            across, spread = np.array([0, -np.sin(theta), np.cos(theta)]), max(self.depths) / depth
            for blow in self.blows:
                ages = clock - random.normal(0, self.wander)
                push = {"P": 0, "S": 1, "S+": 1, "S-": -self.weak_side}[blow]
                tool = np.outer(ray * (0.3 * abs(push) or 1), self._pulse(ages, early, 2 * self.frequency))
                tool += np.outer(push * across, self._pulse(ages, late, self.frequency))
                slow = self._pulse(ages, 0.006 + self.offset / 300 + depth / 500, self.frequency)
                tool += np.outer(self.tube * (0.3 * abs(push) or 1) * np.array([1, 0.2, 0.1]), slow)
                surface = 10 * (push or 1) * self._pulse(ages, 0.004 if push else 0.002, 90 if push else 140)
                record = np.vstack([spread * tool, surface][: 1 + self.reference]) * random.lognormal(0, 0.2)
                white = random.normal(0, self.noise / 2**0.5, (2, *record.shape))
                width = max(1, round(0.2 / self.frequency / self.dt))
                band = [np.convolve(row, np.ones(width) / width**0.5, "same") for row in white[1]]
                mains = self.hum * np.sin(2 * np.pi * (50 * clock + random.random((len(record), 1))))
                yield self.gain * (record + white[0] + band + mains)

    def _pulse(self, ages, time, frequency):
        return WAVELETS[self.wavelet](np.maximum(ages - time, 0) / (1 / frequency + 0.035 * time))

    def write(self, folder, first=8):
        """The files, numbered so that their natural order is not their alphabetical one."""
        folder.mkdir(exist_ok=True)
        strings = [f"SAMPLE_INTERVAL {self.dt}", "DELAY -0.01"]
        for number, record in enumerate(self.records(), first):
            content = seg2_bytes(record, trace_strings=lambda row: [f"CHANNEL_NUMBER {row + 1}", *strings])
            (folder / f"{number}.dat").write_bytes(content)
        return folder / "*.dat"
