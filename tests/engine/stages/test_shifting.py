import numpy as np

from seisdeck.engine.core.traces import Gather
from seisdeck.engine.stages.traces.shifting import delay_gather


def test_mutes_move_with_their_traces_and_what_moves_in_is_muted():
    samples = np.array([[0, 2, 3, 4], [1, 2, 0, 4]], np.float32)
    moved = delay_gather(Gather(samples, 0.004, 0.1, live=samples != 0), np.array([0.004, -0.004]))
    assert moved.samples.tolist() == [[0, 0, 2, 3], [2, 0, 4, 0]]
    assert (moved.live == (moved.samples != 0)).all() and (moved.dt, moved.start) == (0.004, 0.1)
