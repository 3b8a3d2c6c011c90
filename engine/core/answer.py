"""A stage's part of the answer that leads a survey's report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.views import Chart, Section


@dataclass(frozen=True)
class Answer:
    """What a stage would put on page 1: tables, the most important first, a plot, and the fit in sentences.

    The tables that lead are those of the last `main` answer, or else of the last `second` one. The plot
    is the last that either offers. A `partial` answer is a step on the way, shown for want of any other.
    A `doubt` says why the model does not explain its data, and puts it behind every model that does.
    """

    tables: Sequence[Table] = ()
    plot: Section | Chart | None = None
    fit: Sequence[str] = ()
    standing: Literal["main", "second", "partial"] = "main"
    doubt: str = ""
