"""What is written means what was read, to segyio and ObsPy as well."""

import warnings

import numpy as np
import pytest
import segyio

from seisdeck.engine import open_survey, read_traces
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.segy_writer import write_traces
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import said, write_survey
from support.files import write_segy

with warnings.catch_warnings(action="ignore"):
    import obspy
    from obspy.io.segy.header import TRACE_HEADER_FORMAT

# From the SEG-Y standard: each scalar's byte, and the bytes of the fields under it.
UNDER = {69: range(41, 69, 4), 71: (73, 77, 81, 85, 181, 185), 215: range(95, 115, 2)}
SAMPLES = np.arange(1, 121, dtype=np.float32).reshape(4, 30)


def physical(path):
    """Each scaled field's values, on which the two independent readers must agree."""
    names = {start + 1: name for _, name, _, start in TRACE_HEADER_FORMAT}
    traces = obspy.read(path, "SEGY", unpack_trace_headers=True)
    values = {}
    with segyio.open(path, ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace.raw[:], [trace.data for trace in traces])
        for scalar_byte, places in UNDER.items():
            words = {byte: file.attributes(byte)[:] for byte in (scalar_byte, *places)}
            for byte, word in words.items():
                assert word.tolist() == [trace.stats.segy.trace_header[names[byte]] for trace in traces]
            scalar = words.pop(scalar_byte)
            factor = np.maximum(np.abs(scalar), 1.0) ** np.sign(scalar)
            values |= {byte: word * factor for byte, word in words.items()}
    return values


def written(folder, kind, data="", *stages, name="out.sgy", units="m"):
    survey = write_survey(folder, kind, f'files = ["in.sgy"]\n{data}', *stages)
    results = open_survey(survey, {"units": units}).run()
    results.write_traces(folder / name)
    return results


@pytest.mark.parametrize("seed", range(24))
def test_any_write_then_read_gives_the_same_physical_values(tmp_path, seed):
    random = np.random.default_rng(seed)
    words = {f"b{byte}": random.choice([-1000, -100, -10, 0, 1, 10]) for byte in (69, 71)}
    words |= {f"b{byte}": random.integers(1, 20000, 4) for byte in (*UNDER[69], *UNDER[71])}
    words |= {f"b{byte}": random.integers(-300, 300, 4) for byte in UNDER[215]}
    words |= {"b215": random.choice([-100, -10, 0, 10]), "b109": 100 * random.integers(-2, 3), "b21": 1}
    samples = random.normal(size=(4, 30)).astype(np.float32)
    write_segy(tmp_path / "in.sgy", samples, 0.002, random.choice(["big", "little"]), **words)
    feet, units = seed % 2, ("m", "ft", "km")[seed % 3]
    raw = bytearray((tmp_path / "in.sgy").read_bytes())
    raw[3254 + (raw[3225] == 5)] = 1 + feet
    (tmp_path / "in.sgy").write_bytes(raw)
    written(tmp_path, "reflection", units=units)
    before, after = physical_words(words), physical(tmp_path / "out.sgy")
    ratio = (0.3048 if feet else 1) / (0.3048 if units == "ft" else 1)
    for byte, values in before.items():
        timed = byte in UNDER[215]
        assert after[byte] == pytest.approx(values * (1 if timed else ratio), abs=1e-9 if timed else 6e-4)
    gathers = list(read_traces(tmp_path / "out.sgy"))
    np.testing.assert_array_equal(np.concatenate([gather.samples for gather in gathers]), samples)
    assert (gathers[0].dt, gathers[0].start) == pytest.approx((0.002, before[109][0] / 1000))


def physical_words(words):
    return {
        byte: np.ones(4)
        * words[f"b{byte}"]
        * max(abs(words[f"b{at}"]), 1.0) ** float(np.sign(words[f"b{at}"]))
        for at, places in UNDER.items()
        for byte in places
    }


def test_depths_keep_their_meaning_when_a_geometry_table_changes_the_scalar(tmp_path):
    write_segy(tmp_path / "in.sgy", SAMPLES, b69=-10, b49=35, b57=1000, b61=120)
    rows = "".join(f"in.sgy,{channel},-2,{2 * channel},100.5,100.25\n" for channel in range(1, 5))
    (tmp_path / "g.csv").write_text("file,channel,source_x,receiver_x,source_z,receiver_z\n" + rows)
    written(tmp_path, "refraction", 'geometry = "g.csv"')
    after = physical(tmp_path / "out.sgy")
    assert [after[byte][0] for byte in (41, 49, 57, 61)] == pytest.approx([100.25, 3.5, 100, 12])


@pytest.mark.parametrize(
    ("stated", "expected"),
    [({"b181": 500001, "b185": 4100000}, (500001, 4100000)), ({}, (500001.25, 4100007))],
)
def test_a_stack_carries_cdp_x_and_y(tmp_path, stated, expected):
    half = np.array([10, 20, 30, 40])
    ends = {"b73": 500000 - half, "b81": 500000 + half + [1, 2, 3, 4], "b77": 4100007, "b85": 4100007}
    write_segy(tmp_path / "in.sgy", SAMPLES, b21=1, b37=2 * half + [1, 2, 3, 4], b71=1, **ends, **stated)
    written(tmp_path, "reflection", "", "stack")
    after = physical(tmp_path / "out.sgy")
    assert (after[181][0], after[185][0]) == pytest.approx(expected, abs=0.005)


def test_times_keep_their_meaning_when_the_delay_needs_a_scalar(tmp_path):
    write_segy(tmp_path / "in.sgy", SAMPLES, 0.0005, b95=12, b99=-7)
    written(tmp_path, "reflection", "", "window start = 0.0025")
    after = physical(tmp_path / "out.sgy")
    assert [after[byte][0] for byte in (95, 99, 109)] == pytest.approx([12, -7, 2.5])


def test_su_gets_whole_milliseconds_and_a_warning_if_that_rounds(tmp_path):
    write_segy(tmp_path / "in.sgy", SAMPLES, b215=-10, b95=120, b99=-72)
    assert "rounded" in said(written(tmp_path, "reflection", name="out.su"))
    with segyio.su.open(tmp_path / "out.su", ignore_geometry=True, endian="little") as file:
        assert [file.header[0][byte] for byte in (95, 99)] == [12, -7]


def test_an_interval_that_other_readers_round_is_warned_of(tmp_path):
    write_segy(tmp_path / "in.sgy", SAMPLES)
    assert "round it" not in said(written(tmp_path, "reflection"))
    assert "round it to 62 us (0.80% off)" in said(written(tmp_path, "reflection", "dt = 0.0000625"))
    assert obspy.read(tmp_path / "out.sgy", "SEGY")[0].stats.delta == pytest.approx(62e-6)
    run = start_run(read_survey(tmp_path / "written.toml")).finish(tmp_path / "out.sgy")
    assert "round it" in run.record()["findings"][-1]["message"]


def test_a_fold_above_32767_is_written(tmp_path):
    gather = Gather(SAMPLES[:1], 0.001, headers=numbered(1, "stack", fold=np.array([40000])))
    (finding,) = write_traces(tmp_path / "out.sgy", Line.of([gather], [""]), Units(), [])
    assert int.from_bytes((tmp_path / "out.sgy").read_bytes()[3632:3634]) == 40000
    assert "the fold, 40000" in finding.message
