"""The `synthetic-land` stage."""

from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, consecutive_groups, numbered, take_rows
from seisdeck.engine.kinds.reflection.model import with_recorded
from seisdeck.engine.methods.imaging.land_model import LandModel
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit

_USUAL = LandModel()


class SyntheticLand(Stage):
    """Make the raw shots of a land line, with statics, ground roll and bad stations, in place of data files.

    The spread rolls with the shot. Uneven weathering delays head waves and reflections alike, and hills
    delay the reflections further. Amplitudes are beside a reflector of 1. The defaults are in metres.
    """

    name = "synthetic-land"
    rank = 0
    source = True
    reads = ("kill", "reverse")

    shots: Annotated[int, About("Number of shots", least=1, most=5000)] = _USUAL.shots
    channels: Annotated[int, About("Geophones in the spread", least=2, most=1000)] = _USUAL.channels
    spacing: Annotated[float, About("From station to station", "length", 0)] = _USUAL.spacing
    shot_step: Annotated[int, About("Stations from shot to shot", least=1, most=100)] = _USUAL.shot_step
    spread: Annotated[Literal["split", "end-on"], About("Where the shot is in the spread")] = _USUAL.spread
    gap: Annotated[int, About("Empty stations beside the shot", least=0, most=1000)] = _USUAL.gap
    dt: Annotated[float, About("Sample interval", "s", least=1e-6)] = _USUAL.dt
    length: Annotated[float, About("Record length", "s", 0)] = _USUAL.length
    frequency: Annotated[float, About("Of the Ricker wavelet", "Hz", 0)] = _USUAL.frequency
    times: Annotated[tuple[float, ...], About("Each reflector's time in mid-line", "s", 0)] = _USUAL.times
    velocities: Annotated[tuple[float, ...], About("Its stacking velocity", "length/s", 0)] = (
        _USUAL.velocities
    )
    amplitudes: Annotated[tuple[float, ...], About("Its amplitude")] = _USUAL.amplitudes
    dip: Annotated[float, About("Time that the deepest gains along the line", "s")] = _USUAL.dip
    fold: Annotated[float, About("Height of its folds", "s")] = _USUAL.fold
    weathering_velocity: Annotated[float, About("In the top layer", "length/s", 0)] = (
        _USUAL.weathering_velocity
    )
    refractor_velocity: Annotated[float, About("Under it", "length/s", 0)] = _USUAL.refractor_velocity
    thickness: Annotated[float, About("Mean of the weathering", "length", least=0)] = _USUAL.thickness
    roughness: Annotated[float, About("Its deviation, as a share", least=0, most=1)] = _USUAL.roughness
    relief: Annotated[float, About("Height of the hills", "length", least=0)] = _USUAL.relief
    roll: Annotated[float, About("Amplitude of the ground roll", least=0)] = _USUAL.roll
    roll_velocity: Annotated[float, About("Its velocity", "length/s", 0)] = _USUAL.roll_velocity
    roll_frequency: Annotated[float, About("Its frequency", "Hz", 0)] = _USUAL.roll_frequency
    noise: Annotated[float, About("RMS of random noise", least=0)] = _USUAL.noise
    dead: Annotated[tuple[float, ...], About("Positions of dead stations", "length")] = ()
    reversed: Annotated[tuple[float, ...], About("Positions of reversed stations", "length")] = ()
    noisy: Annotated[tuple[float, ...], About("Positions of noisy stations", "length")] = ()
    seed: Annotated[int, About("Of the ground and the noise", least=0)] = _USUAL.seed

    def run(self, data: Dataset, context: Context) -> Result:
        self._check()
        line, findings = admit(land_line(self.model()), context)
        return with_recorded(admitted(line, context, findings))

    def model(self) -> LandModel:
        values = {name: getattr(self, name) for name in self.__struct_fields__ if name != "enabled"}
        for name in ("dead", "reversed", "noisy"):
            values[name] = tuple(round(position / self.spacing) for position in values[name])
        return LandModel(**values)

    def _check(self) -> None:
        require(
            len(self.times) == len(self.velocities) == len(self.amplitudes),
            "times, velocities and amplitudes differ in number",
            "Give one of each for every reflector.",
        )
        require(
            self.length >= 16 * self.dt and max(self.frequency, self.roll_frequency) < 0.5 / self.dt,
            "dt is too long for this record or frequency",
            "Shorten it.",
        )
        require(
            self.refractor_velocity > self.weathering_velocity,
            "the refractor is no faster than the weathering",
            "Raise refractor_velocity.",
        )
        # The ground roll is drawn whole, however much of it the record holds.
        crossing = self.spacing * (self.channels + self.gap) / self.roll_velocity
        samples = (self.length + 2 * crossing + 4 / self.roll_frequency) / self.dt
        limits.SAMPLES_PER_TRACE.check(samples)
        limits.SAMPLES_PER_GATHER.check(10 * self.channels * samples)


def land_line(model: LandModel) -> Line:
    """The model's shots, with their geometry. Each is made when it is asked for."""
    sources, receivers = np.repeat(model.source_stations, model.channels), model.receiver_stations.ravel()
    headers = numbered(
        len(sources),
        "synthetic",
        record=np.repeat(np.arange(1, model.shots + 1), model.channels),
        cdp=np.zeros(len(sources), int),
        offset=model.x[receivers] - model.x[sources],
        source_x=model.x[sources],
        source_z=model.elevations[sources],
        receiver_x=model.x[receivers],
        receiver_z=model.elevations[receivers],
    )
    groups = consecutive_groups([model.channels] * model.shots)

    def make(shot: int) -> Gather:
        return Gather(model.record(shot), model.dt, 0.0, take_rows(headers, groups[shot]))

    labels = [f"record {number + 1}" for number in range(model.shots)]
    return Line(headers, groups, labels, model.dt, 0.0, len(model.sample_times), make)
