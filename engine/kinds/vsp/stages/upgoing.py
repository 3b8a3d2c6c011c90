"""The upgoing field of one mode of reflection, and the flat events in it."""

import numpy as np

from seisdeck.engine.core.errors import suggest
from seisdeck.engine.core.stage import Lacking, require
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well
from seisdeck.engine.kinds.vsp.stages.zero_offset import ZeroOffset
from seisdeck.engine.kinds.vsp.views.events import Upgoing
from seisdeck.engine.methods.borehole import wavefields

# Fewer levels than this cannot show that an event is flat.
_LEAST_LEVELS = 5


def mode_waves(mode: str, arrivals: Arrivals, shear: str | None) -> tuple[Wave, Wave]:
    """The direct waves of the kinds that go down and come up in a mode such as `PS`."""
    picked = [name for name in arrivals.shear if np.isfinite(arrivals.waves[name].times).any()]
    if shear:
        require(shear in picked, f"there is no picked shear wave '{shear}'", suggest(shear, picked))
    names = {"P": arrivals.compressional or next(iter(arrivals.waves)), "S": shear or next(iter(picked), "")}
    if not all(names[letter] for letter in mode):
        raise Lacking(
            f"{mode} reflections need shear picks", f"Pick a shear wave, or take {mode} out of modes."
        )
    return arrivals.waves[names[mode[0]]], arrivals.waves[names[mode[1]]]


def carrying_component(mode: str, records: Records, down: Wave) -> int:
    """The first for a P wave, SV for one converted from P, and for SS whichever has the direct shear wave."""
    if mode != "SS":
        return int(mode == "PS")
    starts, energies = down.window_start(2 * down.period), np.zeros(3)
    for level in np.flatnonzero(np.isfinite(starts)):
        window = slice(*records.cut(starts[level], 2 * down.period))
        energies += np.sum(records.samples[down.source, level, :, window] ** 2, axis=1)
    return int(energies.argmax())


def upgoing_field(
    mode: str,
    waves: tuple[Wave, Wave],
    component: int,
    records: Records,
    well: Well,
    arrivals: Arrivals,
    separation: tuple[wavefields.Separation, int],
    corridor: float | None,
    above: ZeroOffset | None,
) -> Upgoing:
    """Remove the downgoing waves, and delay each level by the direct time of the kind that comes up.

    With `above`, the two-way times are vertical, from the datum.
    """
    (down, up), samples = waves, records.samples[waves[0].source, :, component]
    used = np.isfinite(down.times + up.times) & samples.any(axis=1)
    if not well.has_depths or len(np.unique(well.depths[used])) < _LEAST_LEVELS:
        raise Lacking("Reflectors need five or more picked levels with depths", "Remove this stage.")
    falling, rising = (records.in_samples(wave.times[used]) for wave in waves)
    cycle, zero = down.period / records.dt, -records.line.start / records.dt
    field = np.zeros_like(samples)
    field[used] = samples[used] - wavefields.downgoing(samples[used], falling, cycle, *separation)
    # Shear and converted reflections are late enough to cross the source's other direct wave.
    for other in arrivals.waves.values() if mode != "PP" else ():
        both = used & np.isfinite(other.times)
        if other is not down and other.source == down.source and both.sum() > 2:
            at = records.in_samples(other.times[both])
            field[both] -= wavefields.downgoing(field[both], at, other.period / records.dt, *separation)
    direct = records.samples[down.source, used, carrying_component(2 * mode[0], records, down)]
    lag, moved = wavefields.peak_lag(direct, falling, cycle), field
    if above:
        moved = above.section(field, records)
        falling = rising = records.in_samples(above.times[used])
    shifted, stack = wavefields.in_two_way_time(
        moved[used], rising, zero, (corridor or 4 * down.period) / records.dt, falling
    )
    two_way = np.zeros((len(samples), shifted.shape[1]))
    two_way[used] = shifted
    found = wavefields.find_reflections(shifted, (falling + rising) / 2, zero, cycle) - lag
    return Upgoing(mode, down, up, used, field, two_way, stack, records.line.start + records.dt * found)
