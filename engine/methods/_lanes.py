"""Steps of a kernel that work on eight float32 values at once.

These definitions say what each does, and run when compiling is turned off. `_lane_code` gives numba the same
as vector instructions, which it does not find for itself. Places count elements from the start of a
C-contiguous array of any shape. Compiled code does not check them.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array

LANES = 8


def transpose_tile(
    source: Array, source_rows: Array, source_at: int, target: Array, target_rows: Array, target_at: int
) -> None:
    """Copy eight rows of eight, with rows and columns exchanged. Row i starts at place `rows[i] + at`."""
    across = np.arange(LANES)
    tile = source.flat[source_rows[:, None] + source_at + across]
    target.flat[target_rows[:, None] + target_at + across] = tile.T


def sum_rows(
    weights: Array, weights_at: int, source: Array, source_at: int, target: Array, target_at: int
) -> None:
    """Write the sum of eight consecutive rows of eight, each times one of eight consecutive weights."""
    rows = source.flat[source_at : source_at + LANES * LANES].reshape(LANES, LANES)
    target.flat[target_at : target_at + LANES] = weights.flat[weights_at : weights_at + LANES] @ rows
