import numpy as np

from seisdeck.engine.core.traces import Gather
from seisdeck.engine.stages.velocities.gathers import by_offset


def test_a_trace_with_no_offset_is_left_out():
    traces = by_offset(Gather(np.ones((2, 2), np.float32), 0.004, headers={"offset": np.array([np.nan, 50])}))
    assert traces.offsets.tolist() == [0, 50]
    assert traces.live.tolist() == traces.samples.tolist() == [[0, 0], [1, 1]]
