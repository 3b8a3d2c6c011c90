"""The near surface of a land line: from its first breaks, elevations and upholes to each station's static."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from seisdeck.engine.core.arrays import Array, robust_deviation, where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.stage import Lacking, require
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.segy_headers import stated_holes
from seisdeck.engine.methods.near_surface import datum
from seisdeck.engine.methods.near_surface.station_delays import StationDelays, solve_station_delays
from seisdeck.engine.stages.statics.model import LineStations

# With fewer shots or picks than these, the delays of the two ends cannot be told from the velocity.
_FEWEST_SHOTS, _FEWEST_PICKS = 3, 24
# A head wave is this far ahead of the direct wave, as a share of its time, before it is trusted to be one.
_CLEAR_OF_DIRECT = 0.9
# The model should leave at most this share of the picks' scatter, unless that is within a sample or two.
_EXPLAINED, _SAMPLES_OF_NOISE = 0.7, 2
# A line with more of its stations unmeasured than this share is warned of.
_UNMEASURED = 0.2
# In deviations of all shots: one this far from the geophones beside it has a fault of its own.
_ODD_SHOT = 6.0


class Settings(Protocol):
    """The parameters of `refraction-statics` that the model uses."""

    datum: float | None
    velocity: float | None
    weathering_velocity: float | None
    offset_min: float | None
    offset_max: float | None


@dataclass(frozen=True)
class NearSurface:
    """For each station, in seconds: its total delay, and the `relief` part that is its height over the datum.

    `traces` counts each station's picks, and `predicted` is the model's time on each trace that it used.
    """

    delays: Array
    relief: Array
    traces: Array
    predicted: Array
    findings: list[Finding]


def near_surface(
    line: Line, stations: LineStations, times: Array, settings: Settings, units: Units
) -> NearSurface:
    """`times` are the first breaks of the line's shots in seconds, NaN where there is none."""
    geometry, sources = Geometry.of(line.headers).with_gaps_filled(), stations.is_source
    distances, source_x, receiver_x = np.abs(geometry.offset), stations.x[sources], stations.x[~sources]
    used = np.isfinite(times + distances) & (distances > 0)
    depths, upholes = _holes(line, stations)
    direct = None if depths.any() else datum.direct_velocity(distances[used], times[used])
    top, origin = _top_velocity(settings, direct, depths, upholes)
    holes = np.where(upholes > 0, upholes, depths / (top or np.inf))
    if settings.offset_min is None:
        used = _head_waves(used, distances, times + holes[stations.of_traces[0]], direct or top)
    used &= (distances >= (settings.offset_min or 0)) & (distances <= (settings.offset_max or np.inf))
    traces = stations.counts(used)
    if np.count_nonzero(traces[sources]) < _FEWEST_SHOTS or used.sum() < _FEWEST_PICKS:
        heard = counted(int(np.count_nonzero(traces[sources])), "shot")
        message = f"The head waves, {used.sum()} on {heard}, are too few for statics"
        raise Lacking(
            message, "None are applied. Pick ahead of any filter or mute, or give a file of statics."
        )
    shots, geophones = stations.of_traces[:, used]
    fit = solve_station_delays(
        source_x, receiver_x, shots, geophones - len(source_x), distances[used], times[used], holes
    )
    refractor = 1 / max(fit.slowness, 1e-12)
    if not units.is_possible(refractor):
        message = "The first breaks give no possible refractor velocity, so no statics are applied"
        raise Lacking(message, "Check the geometry and its units, and the polarity and start of the records.")
    replacement = settings.velocity or refractor
    require(
        units.is_possible(replacement) and (settings.weathering_velocity or 0) < refractor,
        f"the velocities do not suit a refractor of {units.say_speed(refractor)}",
        f"Give them in {units.speed}, with weathering_velocity the slower.",
    )
    top = top if top and top < refractor else None
    share = datum.vertical_share(top, refractor) if top else datum.assumed_share(fit.receivers)
    weathering = datum.weathering_statics(receiver_x, fit.receivers, share, stations.reach / 4)
    # What a shot does not share with the geophones beside it, such as its hole or trigger, counts whole.
    own = fit.sources - np.interp(source_x, receiver_x, fit.receivers)
    slant = np.sqrt(1 - ((top or 0) / refractor) ** 2)
    beside = np.interp(source_x, receiver_x, weathering)
    delays = np.r_[beside + own - (1 - slant) * holes, weathering]

    elevations = stations.values(geometry.source.z, geometry.receiver.z)
    findings = [
        _velocities(refractor, top, origin, share, units),
        *_misfit(line, fit, distances[used], times[used]),
    ]
    findings += _odd_stations(stations, traces, own + holes, fit.scatter)
    relief = np.zeros(len(delays))
    if np.nan_to_num(elevations[~sources]).any():
        heights = elevations[~sources]
        if not elevations[sources].any():
            elevations[sources] = np.interp(source_x, receiver_x, heights)
        level = round(heights.mean(), 3 * (units.name == "km")) if settings.datum is None else settings.datum
        relief = (elevations - level) / replacement
        require(
            np.abs(relief).max() < (line.end - line.start) / 2,
            f"a datum of {level:g} {units.name} is further from the surface than the record is long",
            f"The geophones lie from {heights.min():g} to {heights.max():g} {units.name}: set one nearer.",
        )
        timed = 0.0 if share < 1 else datum.timed_relief(heights, fit.receivers, replacement)
        delays += relief - timed * (elevations - heights.mean())
        message = f"The datum is at {level:g} {units.name}, reached at {units.say_speed(replacement)}"
        held = f"The first breaks already held {timed * replacement:.0%} of the relief." * (timed > 0)
        findings.append(Finding("info", message, held))
    else:
        require(settings.datum is None, "the traces have no elevations", "Give data.topography, or no datum.")
        message = "There are no elevations, so the datum is the surface"
        findings.append(Finding("info", message, "On hilly ground, give data.topography."))
    predicted = np.full(len(times), np.nan)
    predicted[used] = fit.predicted
    return NearSurface(delays, relief, traces, predicted, findings)


def _head_waves(picked: Array, distances: Array, times: Array, top: float | None) -> Array:
    """Which picks are clear of a direct wave of velocity `top`. If few are, that was not its velocity."""
    ahead = picked & (times < _CLEAR_OF_DIRECT * distances / (top or np.inf))
    if ahead.sum() <= picked.sum() / 4:
        return picked
    return ahead & (distances >= np.quantile(distances[ahead], 0.02))


def _holes(line: Line, stations: LineStations) -> tuple[Array, Array]:
    """Each source's depth and uphole time in seconds; 0 where the headers have none."""
    holes = np.zeros((2, stations.is_source.sum()))
    for number, rows in enumerate(line.groups):
        headers = (line.read_any(rows[:1]) if line.read_any else line[number]).headers
        if "segy" not in headers:
            break
        holes[:, stations.of_traces[0, rows[0]]] = [values[0] for values in stated_holes(headers)]
    return holes[0].clip(0), holes[1].clip(0)


def _top_velocity(
    settings: Settings, direct: float | None, depths: Array, upholes: Array
) -> tuple[float | None, str]:
    drilled = (depths > 0) & (upholes > 0)
    if settings.weathering_velocity:
        return settings.weathering_velocity, "as set"
    if drilled.any():
        return float(np.median(depths[drilled] / upholes[drilled])), "from the upholes"
    return direct, "from the direct wave"


def _velocities(refractor: float, top: float | None, origin: str, share: float, units: Units) -> Finding:
    message = f"The refractor has {units.say_speed(refractor)}"
    if top:
        return Finding("info", f"{message}, under {units.say_speed(top)} {origin}")
    message += f". No direct wave is seen, so statics are taken as {share:.0%} of the head waves' delays"
    return Finding("info", message, "Set weathering_velocity if you know it.")


def _misfit(line: Line, fit: StationDelays, distances: Array, times: Array) -> list[Finding]:
    bare = times - np.polyval(np.polyfit(distances, times, 3), distances)
    before = robust_deviation(bare - np.median(bare))
    message = f"Statics take the scatter of {len(times)} first breaks from {1000 * before:.1f} to "
    message += f"{1000 * fit.scatter:.1f} ms"
    if fit.scatter <= max(_EXPLAINED * before, _SAMPLES_OF_NOISE * line.dt):
        return [Finding("info", message)]
    advice = "So they explain little, and may be wrong. Check the picks, or limit offset_max to clear ones."
    return [Finding("warning", message, advice, Place(panel="first breaks"))]


def _odd_stations(stations: LineStations, traces: Array, own: Array, scatter: float) -> list[Finding]:
    """`own` is each shot's delay over that of the geophones beside it."""
    findings = []
    if unmeasured := int(np.sum(traces == 0)):
        message = f"{unmeasured} of {len(traces)} stations have no head wave picked"
        advice = "Their statics are interpolated from their neighbours'."
        serious = unmeasured > _UNMEASURED * len(traces)
        findings.append(Finding("warning" if serious else "info", message, advice, Place(panel="table")))
    own = own - np.median(own)
    for shot in where(np.abs(own) > _ODD_SHOT * max(robust_deviation(own), scatter, 1e-3)):
        findings.append(
            Finding(
                "warning",
                f"The {stations.name(shot)} is {1000 * own[shot]:+.0f} ms off the geophones beside it",
                "That is corrected as a static. Check its trigger, its position and its picks.",
                Place(label=stations.name(shot), panel="statics", index=shot),
                "shots are far off the delays of the geophones beside them",
            )
        )
    return findings
