"""A VSP's layout, records and times, as they pass from stage to stage.

Its traces carry the headers `level` (from 1), `depth`, `source` and `component` (from 0: Z, X, Y),
and `pilot` where there are recorded sweeps. Hammer blows have `side`: 1 and -1 are opposed, and 0 has no
opposite. `trigger` is the seconds by which a trace was made earlier, `trigger_error` what that leaves
uncertain at its level, and `zero_error` at all its source's levels alike.
"""

from seisdeck.engine.kinds.vsp.model.arrivals import (
    Arrivals,
    Curve,
    Curves,
    Wave,
    Window,
    arrivals_of,
    is_shear,
)
from seisdeck.engine.kinds.vsp.model.records import Records, three_components
from seisdeck.engine.kinds.vsp.model.sections import (
    TRACE_CODES,
    has_repeats,
    in_sections,
    level_headers,
    repeats_in,
    section_label,
    source_label,
    with_same_levels,
)
from seisdeck.engine.kinds.vsp.model.well import TOOL_AXES, Orientation, Well, well_of

__all__ = [
    "TOOL_AXES",
    "TRACE_CODES",
    "Arrivals",
    "Curve",
    "Curves",
    "Orientation",
    "Records",
    "Wave",
    "Well",
    "Window",
    "arrivals_of",
    "has_repeats",
    "in_sections",
    "is_shear",
    "level_headers",
    "repeats_in",
    "section_label",
    "source_label",
    "three_components",
    "well_of",
    "with_same_levels",
]
