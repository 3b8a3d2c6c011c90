"""Putting mapped VSP traces into gathers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Result
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.loading.trigger_times import on_time
from seisdeck.engine.kinds.vsp.model import Well, has_repeats, in_sections, level_headers
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit
from seisdeck.engine.stages.traces.pilots import Pilots


def arranged(
    line: Line,
    mapped: dict[str, Array],
    well: Well,
    context: Context,
    findings: Sequence[Finding],
    pilots: Line | None,
) -> Result:
    """Sections by source and component; but raw or repeated records go level by level, to stream."""
    levels, sources, components = mapped["level"], mapped["source"], mapped["component"]
    headers = mapped | level_headers(well, levels, sources, components)
    if well.raw or has_repeats(mapped):
        groups = [rows[np.argsort(components[rows], kind="stable")] for rows in group_rows(sources, levels)]
        labels = [
            f"{well.sources[sources[rows[0]]]} {well.label(levels[rows[0]] - 1, context.units)}"
            for rows in groups
        ]
        line = line.regroup(groups, labels, **headers)
    else:
        line = in_sections(line, well, **headers)
    line, edited = admit(line, context)
    line = on_time(line)
    findings = [*findings, *edited, *checks.missing_components(levels, components)]
    result = admitted(line, context, findings)
    return replace(result, data=result.data.with_facts(well, *([Pilots(pilots)] if pilots else [])))
