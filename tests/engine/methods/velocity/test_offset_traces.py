import numpy as np
import pytest

from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces


@pytest.mark.parametrize("count", [1, 200])
def test_times_and_period(count):
    traces = OffsetTraces(
        np.tile(np.sin(np.arange(400) * np.pi / 10), (count, 1)), np.zeros(count), 0.002, 0.1
    )
    assert traces.times[[0, -1]] == pytest.approx([0.1, 0.898])
    assert traces.dominant_period() == pytest.approx(0.04, rel=0.03)


def test_what_was_muted_stays_muted():
    traces = OffsetTraces(np.zeros((1, 2)), np.zeros(1), 0.002, live=np.array([[True, False]]))
    assert traces.with_samples(np.array([[3, 4]])).samples.tolist() == [[3, 0]]
