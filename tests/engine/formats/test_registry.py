import numpy as np
import pytest

from seisdeck.engine import SeisdeckError
from seisdeck.engine.formats import registry
from seisdeck.engine.formats.detect import open_traces
from seisdeck.engine.formats.ibm_float import from_ibm
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format
from seisdeck.engine.survey.project import find_data
from support.files import write_segy


@pytest.fixture
def add_refused(monkeypatch):
    monkeypatch.setattr(registry, "_REGISTERED", {one.name: one for one in registry.trace_formats()})

    def add(evidence):
        @trace_format("Tape", ".tape", readable=False)
        def recognise(path, head):
            return Claim.refused(evidence, SeisdeckError("is a tape image", file=path))

    return add


def test_a_format_that_is_only_recognised_is_listed_and_refused_by_name(tmp_path, add_refused):
    (tmp_path / "shot.TAPE").write_bytes(bytes(500))
    with pytest.raises(SeisdeckError, match="is not a SEG-Y, SU or SEG-2 file"):
        open_traces(tmp_path / "shot.TAPE")
    add_refused(Evidence.SIGNATURE)
    assert find_data(tmp_path) == [tmp_path / "shot.TAPE"]
    with pytest.raises(SeisdeckError, match="is a tape image"):
        open_traces(tmp_path / "shot.TAPE")
    assert open_traces(write_segy(tmp_path / "misnamed.tape", np.ones((2, 9)))).format == "SEG-Y"


def test_the_suffix_settles_a_tie_and_nothing_else_does(tmp_path, add_refused):
    add_refused(Evidence.FILE_FITS)
    assert open_traces(write_segy(tmp_path / "a.SGY", np.ones((2, 9)))).format == "SEG-Y"
    with pytest.raises(SeisdeckError, match=r"could be SEG-Y or Tape\. End its name in \.sgy or \.tape"):
        open_traces(write_segy(tmp_path / "a.dat", np.ones((2, 9))))


def test_su_whose_first_trace_number_spells_the_seg2_signature(tmp_path):
    samples = np.arange(30.0).reshape(3, 10)
    segy = write_segy(tmp_path / "a.sgy", samples, endian="little", b1=0x3A55 + np.arange(3))
    (tmp_path / "a.dat").write_bytes(segy.read_bytes()[3600:])
    file = open_traces(tmp_path / "a.dat")
    assert file.format == "SU"
    np.testing.assert_array_equal(file.read(np.arange(3))[0], samples)


def test_ibm_floats_of_every_exponent_and_sign():
    fractions = (0, 1, 0x0FFFFF, 0x100000, 0x76A000, 0xFFFFFF)
    words = np.array([[top << 24 | fraction for fraction in fractions] for top in range(256)], ">u4")
    exact = [
        [(-1) ** (top // 128) * one / 2**24 * 16.0 ** (top % 128 - 64) for one in fractions]
        for top in range(256)
    ]
    with np.errstate(over="ignore"):
        expected = np.array(exact).astype(np.float32)
    assert expected[0xC2, 4] == -118.625
    np.testing.assert_array_equal(from_ibm(np.tile(words, (20, 1))), np.tile(expected, (20, 1)))
