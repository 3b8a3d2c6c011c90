"""Which traces of a VSP are geophones, and where they belong when others are lost."""

import struct

import numpy as np
import pytest

from seisdeck.engine import open_survey
from support import said, write_survey
from support.files import seg2_bytes, write_segy

WAVE = np.sin(np.arange(64) / 2)


def loaded(folder, data, by_level=False):
    """The results, and each live trace's depth and component by its amplitude."""
    results = open_survey(write_survey(folder, "vsp", data)).run()
    return results, {
        round(float(np.abs(trace).max())): (depth, row if by_level else number)
        for number, gather in enumerate(results.gathers())
        for row, (trace, depth) in enumerate(zip(gather.samples, gather.headers["depth"], strict=True))
        if trace.any()
    }


@pytest.mark.parametrize(("fault", "gone"), [("none", []), ("trace", [4]), ("cut", [6]), ("file", [4, 5, 6])])
def test_a_loss_moves_no_other_trace(tmp_path, fault, gone):
    for level in range(4):
        content = bytearray(
            seg2_bytes(
                np.outer([99, *(3 * level + np.arange(1, 4))], WAVE),
                file_strings=["SAMPLE_INTERVAL 0.001"],
                trace_strings=lambda row: ["TRACE_TYPE UPHOLE"] * (row == 0),
            )
        )
        if level == 1 and fault == "trace":
            content[struct.unpack_from("<I", content, 36)[0]] = 0
        size = {"cut": -10, "file": 40}.get(fault) if level == 1 else None
        (tmp_path / f"{level}.dat").write_bytes(content[:size])
    results, found = loaded(tmp_path, 'files = ["0.dat", "1.dat", "2.dat", "3.dat"]\ndepths = [10, 20]')
    assert found == {at + 1: (10 + 10 * (at // 3), at % 3) for at in range(12) if at + 1 not in gone}
    assert "Left out as auxiliary" in said(results)


def test_the_pilot_channel_counts_in_each_record(tmp_path):
    sizes, records = [1, 2, 3, 99, 4, 5, 6, 99, 7, 8, 9, 99], np.repeat([1, 2, 3], 4)
    write_segy(tmp_path / "a.sgy", np.outer(sizes, WAVE), b9=records, b41=-10 * records)
    found = loaded(tmp_path, 'files = ["a.sgy"]\npilot_channel = 4', by_level=True)[1]
    assert found == {at + 1: (10 + 10 * (at // 3), at % 3) for at in range(9)}


def test_a_cut_segy_file_moves_no_other_trace(tmp_path):
    for level in range(4):
        path = write_segy(tmp_path / f"{level}.sgy", np.outer(3 * level + np.arange(1, 4), WAVE))
        path.write_bytes(path.read_bytes()[: -10 if level == 1 else None])
    found = loaded(tmp_path, 'files = ["0.sgy", "1.sgy", "2.sgy", "3.sgy"]\ndepths = [10, 20]')[1]
    assert found == {at + 1: (10 + 10 * (at // 3), at % 3) for at in range(12) if at != 5}
