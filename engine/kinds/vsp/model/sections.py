"""The headers that place a VSP's traces, and the sections into which they group them."""

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.core.traces import Headers, Line
from seisdeck.engine.kinds.vsp.model.well import Well

TRACE_CODES = np.array([12, 14, 13])


def level_headers(well: Well, levels: Array, sources: Array, components: Array) -> dict[str, Array]:
    """The mapping as headers, also where a SEG-Y reader will look for it."""
    headers = {
        "level": levels,
        "source": sources,
        "component": components,
        "trace_code": TRACE_CODES[components],
        "source_point": sources + 1,
        "cdp": levels,
    }
    return headers | ({"depth": well.depths[levels - 1]} if well.has_depths else {})


def has_repeats(headers: Headers) -> bool:
    return len(repeats_in(headers)) < len(headers["level"])


def repeats_in(headers: Headers) -> list[Array]:
    """The rows of each set of traces that repeat one another. Opposed blows do not."""
    return group_rows(
        *(headers[name] for name in ("source", "level", "component", "side") if name in headers)
    )


def source_label(well: Well, source: int, side: int = 0) -> str:
    return well.sources[source] + ("", "+", "-")[side]


def section_label(well: Well, source: int, component: int, side: int = 0) -> str:
    if len(well.sources) == 1 and not side:
        return well.axes[component]
    return f"{source_label(well, source, side)} source {well.axes[component]}"


def in_sections(line: Line, well: Well, **headers: Array) -> Line:
    """A line regrouped into one gather for each source and component, shallowest first."""
    known = {**line.headers, **headers}
    sides = known.get("side", np.zeros(len(known["level"]), int))
    groups = [
        rows[np.argsort(known["level"][rows], kind="stable")]
        for rows in group_rows(known["source"], -sides, known["component"])
    ]
    labels = [
        section_label(well, known["source"][rows[0]], known["component"][rows[0]], sides[rows[0]])
        for rows in groups
    ]
    return line.regroup(groups, labels, **headers)


def with_same_levels(data: Dataset, line: Line) -> Dataset:
    """The data with traces that are regrouped but not moved in time. Arrivals go by level, so they hold."""
    return Dataset(line, data.facts)
