"""Putting mapped VSP traces into gathers, and saying what is missing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Result
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.traces import Headers, Line
from seisdeck.engine.kinds.vsp.model import TOOL_AXES, Well, in_sections, level_headers
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit


def has_repeats(headers: Headers) -> bool:
    return len(group_rows(headers["source"], headers["level"], headers["component"])) < len(headers["level"])


def pilot_numbers(headers: Headers, rows: Array, pilots: Array) -> Array:
    """Which of the `pilots` each of `rows` goes with: its own record's, or else the nearest in the line."""
    if len(pilots) == 0:
        return np.zeros(len(rows), int)
    keys = list(zip(headers["file"], headers["record"].tolist(), strict=True))
    by_record: dict[tuple[str, int], list[int]] = {}
    for number, row in enumerate(pilots):
        by_record.setdefault(keys[row], []).append(number)
    # A pilot stands at the head of its record if the line starts with one, and otherwise at its end.
    beside = np.searchsorted(pilots, rows) - (pilots[0] < rows[0])
    own = [by_record.get(keys[row], []) for row in rows]
    return np.array(
        [
            found[0] if len(found) == 1 else min(max(near, 0), len(pilots) - 1)
            for found, near in zip(own, beside, strict=True)
        ]
    )


def arranged(
    line: Line, mapped: dict[str, Array], well: Well, context: Context, findings: Sequence[Finding]
) -> Result:
    """Sections by source and component; but raw or repeated records go level by level, to stream."""
    levels, sources, components = mapped["level"], mapped["source"], mapped["component"]
    headers = mapped | level_headers(well, levels, sources, components)
    if well.pilots or has_repeats(mapped):
        groups = [rows[np.argsort(components[rows], kind="stable")] for rows in group_rows(sources, levels)]
        labels = [
            f"{well.sources[sources[rows[0]]]} {well.label(levels[rows[0]] - 1, context.units)}"
            for rows in groups
        ]
        line = line.regroup(groups, labels, **headers)
    else:
        line = in_sections(line, well, **headers)
    line, edited = admit(line, context)
    findings = [*findings, *edited]
    for component in range(3) if components.max() > 0 else ():
        if missing := set(levels.tolist()) - set(levels[components == component].tolist()):
            message = f"Component {TOOL_AXES[component]} is missing at level {ranges(missing)}"
            findings.append(Finding("warning", message, "Those levels can be picked, but not rotated."))
    result = admitted(line, context, findings)
    return replace(result, data=result.data.with_facts(well))
