"""Raw vibroseis shots in a reflection survey: one reflector at 0.4 s under 2000 m/s."""

import numpy as np
import pytest
from scipy.signal import chirp

from seisdeck.engine import SeisdeckError, open_survey
from support import said, samples_of, write_survey
from support.files import write_segy

TIMES, OFFSETS = 0.002 * np.arange(1500), 50.0 * np.arange(1, 9)
ARRIVALS = np.hypot(0.4, OFFSETS / 2000)


def sweep(ages, low, high):
    return chirp(ages, low, 2, high, phi=-90) * np.clip(np.minimum(ages, 2 - ages) / 0.2, 0, 1)


def run(folder, *stages, bands=((10, 60), (60, 10)), code=6, pilot_at=0, spike=0):
    """Each record has its own sweep, so another record's pilot would not compress it."""
    traces = np.concatenate(
        [
            np.insert(0.5 * sweep(TIMES - ARRIVALS[:, None], *band), pilot_at, sweep(TIMES, *band), axis=0)
            for band in bands
        ]
    )
    traces[3, 700] += spike
    codes, offsets = (
        np.tile(np.insert(values, pilot_at, own), 2) for values, own in ((np.ones(8), code), (OFFSETS, 0))
    )
    write_segy(
        folder / "raw.sgy",
        traces,
        0.002,
        b9=np.repeat([1, 2], 9),
        b13=np.tile(np.arange(1, 10), 2),
        b21=1,
        b29=codes,
        b37=offsets,
    )
    return open_survey(write_survey(folder, "reflection", 'files = ["raw.sgy"]', *stages)).run()


def assert_compressed(results):
    samples = samples_of(results)
    assert 0.002 * samples.argmax(axis=1) == pytest.approx(np.tile(ARRIVALS, 2), abs=0.0011)
    assert samples.max(axis=1) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("pilot_at", [0, 8])
def test_each_record_is_correlated_with_its_own_pilot(tmp_path, pilot_at):
    results = run(tmp_path, "correlate", pilot_at=pilot_at)
    assert_compressed(results)
    assert "2 auxiliary traces (sweep)" in said(results)
    assert samples_of(results).shape[1] == pytest.approx(500, abs=10)


def test_a_computed_sweep_serves_and_the_listening_time_is_kept(tmp_path):
    results = run(
        tmp_path,
        "correlate sweep_length = 2\nsweep_start = 10\nsweep_end = 60\ntaper = 0.2\nlisten = 0.8",
        bands=[(10, 60)] * 2,
    )
    assert_compressed(results)
    assert samples_of(results).shape == (16, 401)


def test_a_pilot_without_a_trace_code_is_named_by_its_channel(tmp_path):
    assert_compressed(run(tmp_path, "correlate pilot_channel = 9", code=1, pilot_at=8))


def test_spikes_are_edited_out_before_correlation(tmp_path):
    results = run(tmp_path, "despike", "correlate", spike=1000)
    assert_compressed(results)
    assert "channel 4 had a spike zeroed" in said(results)


def test_correlated_shots_stack_at_the_reflectors_time(tmp_path):
    stacked = samples_of(
        run(tmp_path, "correlate", "sort", "nmo times = [0.4]\nvelocities = [2000]", "stack")
    )
    assert (0.002 * stacked.argmax(axis=1)).tolist() == [0.4]


@pytest.mark.parametrize(
    ("stage", "words"), [("correlate", "no pilot trace"), ("correlate pilot_channel = 40", "no channel 40")]
)
def test_a_missing_pilot_is_refused(tmp_path, stage, words):
    with pytest.raises(SeisdeckError, match=words):
        run(tmp_path, stage, code=1)
