"""Damaged, long and mislabelled SEG-Y and SU files give their whole traces, or one clear message."""

import struct

import numpy as np
import pytest

from seisdeck.engine import open_survey, read_traces
from seisdeck.engine.formats.summary import summarise
from support import said, samples_of, write_survey
from support.files import write_segy
from support.segy_damage import CHECKS, FORMS, intact, make, read


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("check", CHECKS)
def test_seeded_damage(tmp_path, form, check):
    for seed in range(12):
        check(tmp_path, make(form, seed, 6 + seed % 5, 31 + 17 * seed), np.random.default_rng(seed))


@pytest.mark.parametrize("form", ["varying", "varying-su"])
@pytest.mark.parametrize("row", range(8))
def test_a_garbled_header_beside_a_change_of_length_shifts_no_channel(tmp_path, form, row):
    made = make(form)
    content = bytearray(made.content)
    content[made.bounds[row] : made.bounds[row] + 240] = np.random.default_rng(row).bytes(240)
    line, samples, _ = read(tmp_path, made.name, content)
    assert intact(made, samples) == [other for other in range(8) if other != row]
    np.testing.assert_allclose(line.headers["receiver_x"], 2.0 * np.arange(8))


@pytest.mark.parametrize("form", ["segy", "su"])
def test_traces_after_lost_bytes_are_found(tmp_path, form):
    made = make(form)
    content = made.content[: made.bounds[4] - 37] + made.content[made.bounds[4] :]
    _, samples, warnings = read(tmp_path, made.name, content)
    assert intact(made, samples) == [0, 1, 2, 4, 5, 6, 7] and len(samples) == 7
    assert "damaged bytes before trace 4" in warnings[0]


def test_bad_records_do_not_stop_a_survey(tmp_path):
    made = make("segy")
    for name, keep in (("a", 3700), ("b", 0), ("c", made.bounds[5] + 300), ("d", None)):
        (tmp_path / f"{name}.sgy").write_bytes(made.content[:keep])
    results = open_survey(write_survey(tmp_path, "reflection", 'files = ["*.sgy"]')).run()
    np.testing.assert_array_equal(samples_of(results), made.traces[:5] + made.traces)
    assert all(one in said(results) for one in ("a.sgy is left out", "b.sgy is left out", "c.sgy is cut"))


@pytest.mark.parametrize("form", ["segy", "revision2", "su"])
def test_traces_too_long_for_a_two_byte_count(tmp_path, form):
    made = make(form, count=3, length=66_000)
    _, samples, warnings = read(tmp_path, made.name, made.content)
    np.testing.assert_array_equal(samples, made.traces)
    assert not warnings


@pytest.mark.parametrize(
    ("true", "label", "name"), [(5, 1, "ieee"), (1, 5, "ibm"), (2, 5, "int32"), (5, 2, "ieee")]
)
def test_a_wrong_label_is_noticed_and_can_be_overridden(tmp_path, true, label, name):
    samples = np.random.default_rng(3).normal(0, 3000, (6, 300))
    path = write_segy(tmp_path / "true.sgy", samples, sample_format=true)
    assert summarise(path)["findings"] == []
    content = bytearray(path.read_bytes())
    struct.pack_into(">h", content, 3224, label)
    (wrong := tmp_path / "wrong.sgy").write_bytes(content)
    assert f"data.sample_format={name}" in summarise(wrong)["findings"][0]["message"]
    np.testing.assert_allclose(next(read_traces(wrong, sample_format=name)).samples, samples, atol=1)
