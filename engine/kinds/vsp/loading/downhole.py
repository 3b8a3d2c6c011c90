"""The steps that loading takes for hammer blows and a reference geophone."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import require
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.vsp.loading.blows import Struck
from seisdeck.engine.kinds.vsp.loading.proposal import (
    cancelling_repeats,
    proposed_settings,
    spare_channels,
    unnamed_blows,
)
from seisdeck.engine.kinds.vsp.loading.selection import Slots, pilots_of
from seisdeck.engine.kinds.vsp.model import has_repeats


def guessed_channels(line: Line) -> tuple[dict[str, Any], list[Finding]]:
    """The channel settings of a survey that names its blows but not its channels."""
    found = spare_channels(line)
    words = [f"the tool is on channels {ranges(found['channels'])}"] if "channels" in found else []
    if "reference_channel" in found:
        words.append(f"channel {found['reference_channel']} is a reference geophone")
    message = f"By the look of the records, {' and '.join(words)}"
    return found, [Finding("info", message, "If not, set data.channels and data.reference_channel.")] * bool(
        found
    )


def references_of(line: Line, channel: int | None, channels: Sequence[int]) -> Array:
    """Which traces are the reference geophone's."""
    if not channel:
        return np.zeros(line.trace_count, bool)
    require(
        channel not in channels, f"channel {channel} is the reference, and in channels too", "Take it out."
    )
    found = pilots_of(line.headers, channel, channels)
    fix = f"The files have channels {ranges(line.headers['channel'])}."
    require(found.any(), f"reference_channel cannot be {channel}, since no file has it", fix)
    return found


def require_one_tool(slots: Slots, components: Array) -> None:
    """Where each file is one blow, it must not hold the same component twice."""
    files = group_rows(slots.files.astype(str))
    usual = int(np.median([len(rows) for rows in files]))
    single = np.mean([len(set(components[rows])) == len(rows) for rows in files]) > 0.5
    require(
        single or len(files) <= max(3, usual // 3),
        f"each file has {usual} traces, but a blow is recorded on one tool of three components",
        "Name the tool's channels in data.channels, and any surface geophone in data.reference_channel.",
    )


def blows_overlooked(
    line: Line, slots: Slots, components: Array, mapped: dict[str, Array], known: dict[str, Any]
) -> list[Finding]:
    """A warning if a survey without `blows` needs them. `known` are its settings of channels and order."""
    if not line.is_small:
        return []
    settings = None if mapped["source"].any() else proposed_settings(line, known, bool(components.any()))
    if settings is not None:
        return unnamed_blows(settings)
    if not (has_repeats(mapped) and components.any()):
        return []
    struck = Struck.of(line, slots, components)
    return unnamed_blows(cancelling_repeats(struck, mapped, struck.numbers[slots.real]))
