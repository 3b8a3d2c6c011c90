"""Reversed components, in wells made here and in the published pair."""

import numpy as np
import pytest

from seisdeck.engine import open_survey
from support import DATA, column, needs_field_data, run_new, said, sine_wavelet, write_survey
from support.files import write_segy
from support.wells import direction

DEPTHS, TIMES = 150.0 + 15 * np.arange(14), 0.002 * np.arange(300)
SPINS = {"steady": 50 - 7.0 * np.arange(14), "random": np.random.default_rng(3).uniform(-180, 180, 14)}
WIRING = DATA / "vsp" / "wiring"


def well(folder, spin, component=0, levels=(), shear=2.0, offset=120):
    """The shear source pushes toward +H2, and a little toward SV."""
    records = []
    for depth, theta in zip(DEPTHS, SPINS[spin], strict=True):
        phi, path = np.degrees(np.arctan2(offset, depth)), np.hypot(offset, depth)
        across = 0.9 * direction(90, theta + 90) + 0.4 * direction(phi + 90, theta)
        records.append(
            np.outer(direction(phi, theta), sine_wavelet(TIMES - path / 1800))
            + shear * np.outer(across, sine_wavelet(TIMES - path / 800))
        )
    samples = np.array(records) + np.random.default_rng(0).normal(0, 0.02, (14, 3, 300))
    samples[np.array(levels, int) - 1, component] *= -1
    save(folder, samples)


def save(folder, samples):
    write_segy(
        folder / "w.sgy",
        samples.reshape(42, -1),
        dt=0.002,
        b41=-np.repeat(DEPTHS, 3),
        b29=np.tile([12, 14, 13], 14),
    )


def run(folder, *stages):
    return open_survey(write_survey(folder, "vsp", 'files = ["w.sgy"]', *stages)).run()


def warned(results):
    return [
        one["message"] for one in results.findings if one["level"] == "warning" and "revers" in one["message"]
    ]


@pytest.mark.parametrize(
    ("spin", "component", "levels", "shear", "words"),
    [
        ("random", 0, [1], 2, "Z is reversed at level 1, 150 m"),
        ("random", 0, [10, 11, 12, 13, 14], 0, "Z is reversed at levels 10-14"),
        ("random", 2, [6], 2, "X or Y is reversed at level 6"),
        ("steady", 1, [6], 2, "Component X is reversed at level 6"),
        ("steady", 2, [3], 0, "Component Y is reversed at level 3"),
        ("steady", 2, [11, 12, 13, 14], 2, "Component Y is reversed at levels 11-14"),
    ],
)
def test_a_reversal_is_named_and_its_fix_clears_it(tmp_path, spin, component, levels, shear, words):
    well(tmp_path, spin, component, levels, shear)
    (message,) = warned(run(tmp_path, "pick"))
    setting = f"{'zxy'[component]}={levels}"
    assert words in message and f"rewire.{setting}" in message
    mended = run(tmp_path, f"rewire {setting}", "pick", "rotate")
    assert not warned(mended)
    assert np.abs((column(mended.tables["rotation"], "theta") - SPINS[spin] + 180) % 360 - 180).max() < 4


@pytest.mark.parametrize("component", [1, 2])
def test_a_horizontal_reversed_throughout_shows_only_against_the_source(tmp_path, component):
    well(tmp_path, "random", component, range(1, 15))
    assert not warned(run(tmp_path, 'rotate shear_toward="unknown"'))
    assert not warned(run(tmp_path, 'rotate shear_toward="-H2"'))
    assert "may be reversed throughout" in warned(run(tmp_path, "rotate"))[0]
    assert "reversed throughout, at levels 1-14" in said(run(tmp_path, 'rotate shear_toward="+H2"'))
    assert "wired rightly" in said(run(tmp_path, 'rewire throughout=["y"]', 'rotate shear_toward="+H2"'))


@pytest.mark.parametrize(
    ("setting", "words"), [("z=[15]", "no level 15"), ('throughout=["H"]', "no component")]
)
def test_bad_rewiring_is_refused(tmp_path, setting, words):
    well(tmp_path, "steady")
    with pytest.raises(Exception, match=words):
        run(tmp_path, f"rewire {setting}")


@needs_field_data
def test_the_shared_surveys(tmp_path):
    (message,) = warned(run_new(tmp_path, "vsp", WIRING / "one-z-reversed.sgy"))
    assert "Z is reversed at level 11, 600 m" in message
    assert not warned(run_new(tmp_path, "vsp", WIRING / "clean.sgy"))
    assert "Y (or X)" in warned(run_new(tmp_path, "vsp", WIRING / "y-reversed.sgy"))[0]
    assert not warned(run_new(tmp_path, "vsp", DATA / "vsp" / "normetal-3c.sgy"))


@pytest.mark.parametrize(("push", "checked"), [(0, False), (90, True)])
def test_a_fast_direction_is_doubted_unless_the_wiring_could_be_checked(tmp_path, push, checked):
    """The source pushes `push` degrees from H1, and the fast direction is 35° farther round."""
    records = []
    for depth, theta in zip(DEPTHS, SPINS["steady"], strict=True):
        phi, path = np.degrees(np.arctan2(120, depth)), np.hypot(120, depth)
        records.append(np.outer(direction(phi, theta), sine_wavelet(TIMES - path / 1800)))
        for turn, delay in ((35, 0), (-55, 0.002)):
            wavelet = 2 * np.cos(np.radians(turn)) * sine_wavelet(TIMES - path / 800 - delay)
            records[-1] += np.outer(direction(90, theta + push + turn), wavelet)
    save(tmp_path, np.array(records) + np.random.default_rng(0).normal(0, 0.005, (14, 3, 300)))
    words = said(run(tmp_path, "rotate", "splitting"))
    assert ("wired rightly" in words, "cannot show an X or Y reversed" in words) == (checked, not checked)
