"""The error for a stack that is empty or no better than noise, and its cause.

A few gathers are tried, so the check costs the same on any line. Causes are sought only once it has failed.
"""

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.reflection.loading.midpoints import folds
from seisdeck.engine.methods.imaging.half_stacks import half_stack_likeness

# Gathers to try, in rounds. A good stack shows on few, and none is condemned before the last.
_TRIED = (2, 6, 24)
# They have at least this share of the full fold.
_FULL = 0.7
# Halves of fewer traces than this, in all, say little.
LEAST_FOLD = 4
# Gathers with less than this share of their samples live count as empty.
_NEXT_TO_NOTHING = 0.03


def failed_stack(gathers: Line, data: Dataset, context: Context) -> list[Finding]:
    """An error if the corrected CMP `gathers` will stack to nothing, or to noise."""
    state = gathers.remember("state of the stack", lambda: _state(gathers))
    if not state:
        return []
    # It brings in the picker, which a good stack should not wait for.
    from seisdeck.engine.kinds.reflection.stages.stack_causes import causes_of

    causes = list(causes_of(gathers, data, context, state.endswith("empty")))
    message = f"The stack is {state}: {'; '.join(cause.words for cause in causes)}"
    advice = " ".join(cause.advice for cause in causes if cause.advice)
    return [Finding("error", message, advice, fix=tuple(one for cause in causes for one in cause.fix))]


def _state(line: Line) -> str:
    """What is wrong with the stack, in words; or nothing."""
    fold = folds(line)
    full = np.flatnonzero(fold >= _FULL * np.quantile(fold, 0.9, method="lower"))
    for count in sorted({min(count, len(full)) for count in _TRIED}):
        tried = [line[int(full[int((at + 0.5) * len(full) / count)])] for at in range(count)]
        live = [gather.take(np.flatnonzero(gather.samples.any(axis=1))) for gather in tried]
        share = max((gather.live_mask.mean() for gather in live if len(gather)), default=0)
        enough = [gather for gather in live if len(gather) >= LEAST_FOLD and share >= _NEXT_TO_NOTHING]
        distances = [np.abs(np.nan_to_num(one.headers["offset"])) for one in enough]
        likeness = half_stack_likeness([one.samples for one in enough], distances)
        if likeness and likeness.is_signal:
            return ""
    if share < _NEXT_TO_NOTHING:
        return "empty"
    if not enough and max(map(len, tried)) >= 2 * LEAST_FOLD:
        return "all but empty"
    return "no better than noise" if likeness and likeness.is_noise else ""
