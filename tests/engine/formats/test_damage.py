"""Any damaged input gives a result or our own error."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.formats.summary import summarise
from support import write_survey
from support.files import seg2_bytes, write_segy

PICKS = "".join(f"1,{x},{np.hypot(1, x / 2000):.4f}\n" for x in range(100, 700, 100))
DECK = (
    "AREA\n      FT\nAREA\n 1   110.00    2\n  3  1.000\n  1.000 10.000 20.000\n "
    " 1.001  1.100  1.300\nEOF\nEOF\n"
)
SGT = "4\n#x y\n0 0\n5 0\n10 0\n15 0\n3\n#s g t\n1 2 0.01\n1 3 0.02\n1 4 0.025\n"
VS = "1996 0 3.0\n0 1 5\n0 3 0.0\n5 10 1\n10 20 1\n15 25 1\n0 0\n"
SAMPLES = {
    "table.csv": ("probe", ["fit"], ("reflection,offset,time\n" + PICKS).encode()),
    "times.txt": ("vsp", ["velocity"], b"Depth (m)  P  S\n100  0.05  0.1\n200  0.09  0.2\n300  0.12  0.3\n"),
    "deck.txt": ("probe", ["fit"], DECK.encode()),
    "picks.sgt": ("refraction", ["pick", "layers"], SGT.encode()),
    "picks.vs": ("refraction", ["pick", "layers"], VS.encode()),
    "shot.dat": ("reflection", [], seg2_bytes(np.arange(24.0).reshape(3, 8))),
}
PIECES = st.one_of(
    st.binary(max_size=4),
    st.sampled_from([b"\n", b",", b'"', b"#", b"-", b"0", b"9e99", b"nan", b" ", b"\xff\xff\xff\x7f"]),
)
DAMAGE = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 6), PIECES, st.booleans()), min_size=1, max_size=4
)


def damaged(content, damage):
    for share, length, piece, overwrite in damage:
        at = int(share * len(content))
        content = content[:at] + piece + content[at + (len(piece) if overwrite else length) :]
    return content


@pytest.mark.parametrize("name", SAMPLES)
@given(damage=DAMAGE)
def test_our_own_readers(tmp_path_factory, name, damage):
    folder, (kind, stages, content) = tmp_path_factory.mktemp("damaged"), SAMPLES[name]
    (folder / name).write_bytes(damaged(content, damage))
    try:
        results = open_survey(write_survey(folder, kind, f'files = ["{name}"]', *stages)).run()
    except SeisdeckError as error:
        assert error.file and error.cause
    else:
        assert results.units == "m"


@given(damage=DAMAGE)
def test_segy_headers(tmp_path_factory, damage):
    path = write_segy(tmp_path_factory.mktemp("damaged") / "a.sgy", np.ones((2, 8)))
    content = path.read_bytes()
    path.write_bytes(content[:3200] + damaged(content[3200:], damage))
    try:
        assert summarise(path)["format"] in ("SEG-Y", "SU")
    except SeisdeckError as error:
        assert error.file == str(path)
