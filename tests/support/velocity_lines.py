"""Land lines with known velocities, as velan meets them: statics mostly corrected, and noise left in."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.findings import merge
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.kinds.reflection.stages.velan import Velan
from support import column


@dataclass(frozen=True)
class Ground:
    """Metres and seconds. Velocities swing by `swing` along the line, and are `odd` times as fast at CDP 60.

    `statics` is the RMS left at each station, half of it in swells. `delay` is the wavelet's, in periods.
    """

    spacing: float = 20.0
    channels: int = 48
    shots: int = 40
    shot_step: int = 2
    end_on: bool = False
    dt: float = 0.002
    frequency: float = 35.0
    times: tuple = (0.3, 0.5, 0.72)
    velocities: tuple = (1900, 2200, 2500)
    swing: float = 0.05
    odd: float = 1.0
    statics: float = 0.0015
    delay: float = 0.3
    noise: float = 0.6
    roll: float = 3.0
    seed: int = 0

    def truth(self, cdps):
        """Times and velocities, each (reflector, CDP)."""
        times = np.outer(self.times, 1 + 0.04 * np.sin(cdps / 45 + self.seed))
        change = (1 + self.swing * np.sin(cdps / 60 + 2 * self.seed)) * np.where(cdps == 60, self.odd, 1)
        return times, np.outer(self.velocities, change)

    def line(self):
        chance, period = np.random.default_rng(self.seed), 1 / self.frequency
        steps = np.arange(self.channels) - (0 if self.end_on else self.channels // 2)
        steps = np.tile(steps + (steps >= 0), self.shots)
        sources = np.repeat(self.shot_step * np.arange(self.shots), self.channels) - min(0, steps[0])
        receivers, distances = sources + steps, self.spacing * np.abs(steps)[:, None]
        stations = np.arange(receivers.max() + 1)
        swells = sum(np.sin(stations / size + chance.uniform(0, 7)) for size in (2.0, 5.0))
        delays = self.statics * (chance.standard_normal((2, len(stations))) + swells) / np.sqrt(2)
        count = round(1.35 * self.times[-1] / self.dt)
        clock = self.dt * np.arange(count) - (delays[0, sources] + delays[1, receivers])[:, None]
        pitch = np.fft.rfftfreq(count, self.dt) * period
        noise = np.fft.rfft(chance.standard_normal(clock.shape)) * pitch * np.exp(-(pitch**2) / 2)
        samples = np.fft.irfft(noise, count)
        samples *= self.noise / samples.std()
        for t0, velocity in zip(*self.truth(sources + receivers), strict=True):
            arrivals = np.hypot(t0[:, None], distances / velocity[:, None])
            samples += _ricker((clock - arrivals) / period - self.delay)
        samples += 3 * _ricker((clock - distances / (0.95 * self.velocities[0])) / period - 1)
        samples += self.roll * _ricker((clock - distances / (0.2 * self.velocities[0])) / (3 * period) - 0.5)
        headers = numbered(
            len(steps),
            "line",
            cdp=sources + receivers,
            offset=self.spacing * steps,
            source_x=self.spacing * sources,
            receiver_x=self.spacing * receivers,
        )
        return Line.of([Gather(samples.astype(np.float32), self.dt, 0.0, headers)], ["line"])

    def analysed(self, **settings):
        """velan's result, the rows of its table, and its findings."""
        context = Context()
        result = Velan(**{"supergather": 0, **settings}).run(Dataset(self.line()), context)
        rows = result.tables["velocities"]().records()
        return result, rows, merge([*result.findings, *context.remarks])

    def score(self, rows):
        return score(rows, *self.truth(column(rows, "cdp")), 1.5 / self.frequency)


GROUNDS = {
    "split spread": Ground(),
    "shallow": Ground(
        3.0, dt=0.0005, frequency=110, times=(0.07, 0.12, 0.18), velocities=(900, 1200, 1450), statics=0.0005
    ),
    "deep": Ground(
        50.0,
        end_on=True,
        dt=0.004,
        frequency=22,
        times=(0.8, 1.3, 1.9),
        velocities=(2600, 3100, 3700),
        statics=0.003,
    ),
    "three-fold": Ground(30.0, 24, 30, 4, noise=0.4, delay=0.0),
}


def score(rows, times, velocities, near):
    """The misses and errors of the picks of a reflector as shares, the share of reflectors that are picked,
    and the number of false picks. True `times` and `velocities` are (reflector, row)."""
    gaps = np.abs(times - column(rows, "t0"))
    real, true = gaps.min(axis=0) < near, velocities[gaps.argmin(axis=0), np.arange(len(rows))]
    misses, errors = column(rows, "velocity") / true - 1, column(rows, "error") / true
    found = real.sum() / (len(times) * len(set(column(rows, "cdp"))))
    return misses[real], errors[real], found, int(np.sum(~real))


def _ricker(cycles):
    squares = np.minimum((np.pi * cycles) ** 2, 50)
    return (1 - 2 * squares) * np.exp(-squares)
