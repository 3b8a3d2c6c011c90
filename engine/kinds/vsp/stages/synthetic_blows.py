"""A synthetic downhole survey, as a crew would record it: one record of four channels for each blow."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import Context, Result
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.kinds.vsp.loading.arranging import arranged
from seisdeck.engine.kinds.vsp.loading.blow_names import blow_named
from seisdeck.engine.kinds.vsp.loading.trigger_times import by_reference
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.methods.borehole.hammer_model import Hammer

# No two blows are alike: the log of their strength has this deviation.
_UNEVENNESS = 0.25
# The share of the record that comes before the trigger.
_AHEAD = 0.05


def struck_survey(
    hammer: Hammer,
    blows: Sequence[str],
    depths: Array,
    thetas: Array,
    times: Array,
    wander: float,
    noise: float,
    seed: int,
    context: Context,
) -> Result:
    """`noise` is over the amplitude at the last level, and `wander` is the trigger's deviation in seconds."""
    (waves, sides), random = zip(*map(blow_named, blows), strict=True), np.random.default_rng([seed, 1])
    limits.SAMPLES_PER_GATHER.check(4 * len(depths) * len(blows) * len(times))
    names, dt = sorted(set(waves)), float(times[1])
    times = times - times[round(_AHEAD * len(times))]
    distances, records = np.hypot(depths, hammer.offset), []
    for depth, theta, distance in zip(depths, thetas, distances, strict=True):
        for wave, side in zip(waves, sides, strict=True):
            clean = hammer.record(times - random.normal(0, wander), depth, theta, side or int(wave == "S"))
            clean *= (
                random.lognormal(0, _UNEVENNESS)
                * distances[-1]
                / np.array([[*[distance] * 3, distances[0]]]).T
            )
            records.append(clean + noise * random.standard_normal(clean.shape))
    levels, order, channels = (axis.ravel() for axis in np.indices((len(depths), len(blows), 4)))
    files = np.array([f"blow {number // 4 + 1}" for number in range(len(levels))], object)
    gather = Gather(
        np.vstack(records).astype(np.float32), dt, times[0], {"file": files, "channel": channels + 1}
    )
    line = Line.of([gather], ["all"]).regroup([np.arange(len(levels))], ["all"])
    rows = np.flatnonzero(channels < 3)
    mapped = {
        "level": levels[rows] + 1,
        "source": np.array([names.index(wave) for wave in waves])[order[rows]],
        "component": channels[rows],
        "side": np.array(sides)[order[rows]],
    }
    triggers, findings = by_reference(line, rows, channels == 3, mapped)
    well = Well(depths, hammer.offset, names)
    return arranged(line.regroup([rows], ["all"]), mapped | triggers, well, context, findings, None)
