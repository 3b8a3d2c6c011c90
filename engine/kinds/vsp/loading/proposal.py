"""What the records themselves say of a downhole survey's channels and blows."""

from itertools import pairwise
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import show_value
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.vsp.loading.blow_names import ADVICE
from seisdeck.engine.kinds.vsp.loading.blows import Struck, period_of, read_rows
from seisdeck.engine.methods.borehole.blows import arrivals_alone, find_pattern, is_vertical, opposition
from seisdeck.engine.methods.borehole.trigger_wander import stays_put

# Fewer records than this show no pattern.
_LEAST_RECORDS = 6
# A file with more channels than an engineering recorder has is not one blow.
_MOST_CHANNELS = 48
# A channel has a geophone if its largest swing is usually this many times its median one; noise gives 5.
_HEARS = 8.0
# Neighbouring records that correlate worse than this are opposed blows, unless the tool turned right round.
_OPPOSED = -0.8
# Records are of mixed blows if this share of them change between P and shear, or that share are opposed.
_OFTEN_CHANGED, _OFTEN_OPPOSED = 0.2, 0.45


def _by_file(line: Line) -> tuple[Array, list[int]] | None:
    """(file, channel, sample) and the channels' numbers, if the files are many short records."""
    files = group_rows(line.headers["file"].astype(str), by_first_seen=True)
    channels = np.unique(line.headers["channel"])
    if len(files) < _LEAST_RECORDS or not 3 <= len(channels) <= _MOST_CHANNELS or not line.is_small:
        return None
    samples = np.zeros((len(files), len(channels), line.length), np.float32)
    rows, owners = np.concatenate(files), np.repeat(np.arange(len(files)), list(map(len, files)))
    samples[owners, np.searchsorted(channels, line.headers["channel"][rows])] = read_rows(line, rows)
    return samples, channels.tolist()


def spare_channels(line: Line) -> dict[str, Any]:
    """`reference_channel` and `channels`, if one three-component tool is among more channels than three."""
    if line.headers["channel"].max() <= 3 or (found := _by_file(line)) is None:
        return {}
    samples, channels = found
    sizes = np.abs(samples - np.median(samples, axis=2, keepdims=True))
    heard = np.percentile(sizes.max(axis=2) - _HEARS * np.median(sizes, axis=2), 85, axis=0) > 0
    live = [at for at in range(len(channels)) if heard[at]]
    fixed = [at for at in live if stays_put(samples[:, at], period_of(samples[:, at]))]
    tool = [channels[at] for at in live if at not in fixed]
    if len(tool) != 3:
        return {}
    settings: dict[str, Any] = {"reference_channel": channels[fixed[0]]} if fixed else {}
    return settings | ({"channels": tool} if len(channels) > 3 + bool(fixed) else {})


def proposed_settings(line: Line, known: dict[str, Any], tool_found: bool) -> dict[str, Any] | None:
    """The `[data]` settings for a folder of blows, beyond the `known` ones; None if it is no such folder.

    There is no `blows` among them unless the pattern is plain. With the `tool_found` already, spare
    channels are no sign of blows.
    """
    if (found := _by_file(line)) is None:
        return None
    (samples, channels), settings = found, spare_channels(line) | known
    tool = settings.get("channels") or [one for one in channels if one != settings.get("reference_channel")]
    if len(tool) != 3 or not set(tool) <= set(channels):
        return None
    samples = samples[:, [channels.index(one) for one in sorted(tool)]]
    period = period_of(samples)
    alone = arrivals_alone(samples, period)
    for order in [known["order"].upper()] if "order" in known else ["ZXY", "XYZ", "XZY"]:
        if blows := find_pattern(alone[:, np.argsort(["ZXY".find(letter) for letter in order])], period):
            settings |= {"blows": blows} | ({"order": order} if order != "ZXY" else {})
            break
    if "blows" not in settings and (tool_found or settings == known) and not _are_mixed(alone, period):
        return None
    return {key: value for key, value in settings.items() if key not in known}


def _are_mixed(alone: Array, period: float) -> bool:
    vertical = is_vertical(alone)
    opposed = [opposition(*pair, period) < _OPPOSED for pair in pairwise(alone)]
    return bool(np.mean(vertical[1:] != vertical[:-1]) > _OFTEN_CHANGED or np.mean(opposed) > _OFTEN_OPPOSED)


def cancelling_repeats(struck: Struck, mapped: dict[str, Array], numbers: Array) -> dict[str, Any] | None:
    """As `proposed_settings`, for records of which those taken for repeats are in fact opposed."""
    alone, opposed = arrivals_alone(struck.samples, struck.period), []
    for rows in group_rows(mapped["source"], mapped["level"]):
        blows = np.unique(numbers[rows])
        shear = blows[~is_vertical(alone[blows])]
        opposed.append(
            any(opposition(alone[shear[0]], alone[at], struck.period) < _OPPOSED for at in shear[1:])
        )
    if np.mean(opposed) < _OFTEN_OPPOSED:
        return None
    return {"blows": pattern} if (pattern := find_pattern(alone, struck.period)) else {}


def unnamed_blows(settings: dict[str, Any] | None) -> list[Finding]:
    """The warning for blows that the survey does not tell apart."""
    if settings is None:
        return []
    fix = tuple(f"data.{key}={show_value(value)}" for key, value in settings.items())
    message = (
        "The records are different hammer blows, taken as one source, so the picks and velocities are wrong"
    )
    if "blows" in settings:
        return [Finding("warning", message, f"Set {', '.join(fix).replace('=', ' = ')}.", fix=fix)]
    advice = f"Set data.blows, or data.blow_log if the order varies. {ADVICE}"
    if settings:
        message = "The files look like different hammer blows, with channels to spare and no plain pattern"
        return [Finding("warning", f"{message}, so the picks and velocities may be wrong", advice, fix=fix)]
    return [Finding("warning", message, advice)]
