import os
import sys

import msgspec
import numpy as np
import pytest

from seisdeck.engine.core import cache as cache_module
from seisdeck.engine.core.cache import Cache, cache_beside, kept
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.fingerprints import code_fingerprint, fingerprint
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.packing import Unpackable, pack, unpack
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.methods.velocity.velocity_band import Band

calls = []


def doubled(values):
    calls.append(1)
    return 2 * values


@pytest.fixture(autouse=True)
def no_calls():
    calls.clear()


def test_values_come_back_with_their_types():
    value = [
        {"é\udcff": (1, 1.0, True, None, b"x", float("inf")), 2: {3, 4}},
        np.arange(6, dtype=np.float32).reshape(2, 3).T,
        np.array(["b", "a", "b"], object),
        np.array([None, 1], object),
        np.zeros((0, 3), bool),
        np.float32(0.1),
        Band(1.0, 2.0),
        Finding("info", "message", place=Place("file", 3)),
    ]
    assert repr(unpack(pack(value))) == repr(value)


@pytest.mark.parametrize(
    "tree",
    [
        ["record", "os", "system", [["text", b"true"]]],
        ["record", "this", "s", []],
        ["record", "seisdeck.engine.core.files", "write_whole", []],
        ["record", "seisdeck.engine.core.files", "Path", []],
        ["array", "|O", [1], bytes(8)],
        ["eval", []],
    ],
)
def test_an_entry_can_name_nothing_but_data(tree):
    with pytest.raises(ValueError, match="not a packed value"):
        unpack(msgspec.msgpack.encode(tree))
    assert "this" not in sys.modules


def test_unlike_inputs_have_unlike_fingerprints():
    samples = np.zeros((4, 5000), np.float32)
    other = samples.copy()
    other[3, -1] = 1
    gathers = [Gather(one, dt, 0, numbered(4, "a")) for one, dt in ((samples, 1), (other, 1), (samples, 2))]
    values = [1, 1.0, True, "1", b"1", [1], (1,), samples, other, samples.T, samples.view(np.int32), *gathers]
    values += [Line.of([one], ["a"]) for one in gathers]
    assert len(set(map(fingerprint, values))) == len(values)
    assert fingerprint(gathers[0]) == fingerprint(gathers[0].with_samples(samples.copy()))


def test_work_is_done_once_even_on_other_threads(tmp_path):
    for _ in range(2):
        with Cache(tmp_path).in_use():
            assert list(each(lambda number: kept(doubled, number), 3, "")) == [0, 2, 4]
    assert len(calls) == 3


def test_a_change_of_the_source_makes_entries_stale(tmp_path, monkeypatch):
    (tmp_path / "engine").mkdir()
    monkeypatch.setattr(cache_module, "code_fingerprint", lambda: code_fingerprint.__wrapped__(tmp_path))
    for source in ("a = 1", "a = 1", "a = 2"):
        (tmp_path / "engine/method.py").write_text(source)
        Cache(tmp_path / "cache").kept(doubled, 1)
    assert len(calls) == 2


@pytest.mark.parametrize(
    "damage", [lambda whole: b"", lambda whole: whole[:-9], lambda whole: whole[:-3] + b"\7" + whole[-2:]]
)
def test_a_damaged_entry_is_made_again(tmp_path, damage):
    Cache(tmp_path).kept(doubled, np.ones(9))
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    for _ in range(2):
        assert Cache(tmp_path).kept(doubled, np.ones(9)).tolist() == [2] * 9
    assert len(calls) == 2


def test_a_folder_that_cannot_be_written_goes_without(tmp_path):
    (tmp_path / "file").touch()
    assert Cache(tmp_path / "file/cache").kept(doubled, 4) == 8


def test_the_size_is_bounded_and_what_is_in_use_stays(tmp_path):
    cache = Cache(tmp_path, 100_000)
    for number in range(1, 60):
        for entry in tmp_path.iterdir():
            os.utime(entry, (0, entry.stat().st_mtime - 10))
        cache.kept(doubled, np.zeros(500))
        cache.kept(doubled, np.full(500, number))
        assert sum(entry.stat().st_size for entry in tmp_path.iterdir()) <= 100_000
    assert len(calls) == 60


def test_what_cannot_be_keyed_is_refused_or_computed(tmp_path, monkeypatch):
    with pytest.raises(TypeError, match="more than its arguments"):
        kept(lambda: 1)
    with pytest.raises(Unpackable):
        Cache(tmp_path).kept(doubled, bytearray(1))
    monkeypatch.delenv("SEISDECK_DEBUG")
    assert Cache(tmp_path).kept(doubled, bytearray(1)) == bytearray(2)


def test_only_a_stored_survey_has_a_cache(tmp_path, caching, monkeypatch):
    (tmp_path / "shot.sgy").touch()
    (tmp_path / "line.toml").touch()
    for name in ("shot.sgy", "unsaved.toml"):
        cache_beside(tmp_path / name).kept(doubled, 1)
    monkeypatch.setenv("SEISDECK_CACHE", "off")
    cache_beside(tmp_path / "line.toml").kept(doubled, 1)
    assert not (tmp_path / ".seisdeck").exists()
