"""The `profile` stage, on curves of known grounds."""

from pathlib import Path

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.masw.model import Curve, Image, Sounding, Soundings
from seisdeck.engine.kinds.masw.stages.profile import Profile
from support import DATA, column, needs_field_data, run_new, said, write_survey
from support.grounds import write_picks
from support.refraction import flat_times
from support.soils import average_to, exact_curve

BAND = np.arange(6, 50.0)
TOPS, VS, VP = np.array([0, 5.0]), np.array([150, 300.0]), np.array([400, 1600.0])


def curve_of(factor=1.0):
    return exact_curve(TOPS, VS * factor, VP, [1800, 1900], BAND)


def sounding(velocities, x=0.0, doubt="", frequencies=BAND, modes=0):
    image = Image(BAND, np.linspace(50, 1500, 30), np.zeros((len(BAND), 30)), 2, 60)
    flags = np.zeros(len(velocities), int)
    curve = Curve(flags + modes, frequencies, velocities, 0.01 * velocities, flags > 0)
    return Sounding(f"x = {x:g}", x, image, curve, doubt)


def inverted(*soundings, units="m", folder=Path(), **settings):
    stage = Profile(**{"models": 8, **settings})
    return stage.run(Dataset().with_facts(Soundings(soundings)), Context(Units(units), folder))


def warnings(result):
    return "\n".join(one.message for one in result.findings if one.level == "warning")


def test_the_tables_agree_with_the_ground_and_each_other_in_feet():
    result = inverted(sounding(curve_of() / 0.3048), units="ft", water_table=5 / 0.3048)
    layers, (site,) = (result.tables[name].records() for name in ("profile", "vs30"))
    tops, vs = column(layers, "top"), column(layers, "vs")
    assert site["velocity"] == pytest.approx(average_to(30 / 0.3048, tops, vs))
    assert site["velocity"] * 0.3048 == pytest.approx(average_to(30, TOPS, VS), rel=0.05)
    assert [row["base"] for row in layers] == [*tops[1:], None]
    assert (site["nehrp"], site["eurocode"]) == ("D", "C")
    assert site["extrapolated"] == pytest.approx(1 - site["depth_resolved"] * 0.3048 / 30)
    assert not result.answer().doubt and "doubt" not in warnings(result)
    for panel in result.panels:
        panel.build(0)


def test_a_short_curve_says_how_much_is_extrapolated():
    result = inverted(sounding(curve_of()[14:], frequencies=BAND[14:]))
    assert "of the 30 m of Vs30 is extrapolated" in warnings(result)
    assert result.tables["vs30"].rows[0]["error"] > 0.1 * result.tables["vs30"].rows[0]["velocity"]


@pytest.mark.parametrize(
    ("factors", "doubt", "words"),
    [
        (1, "Two ridges cross", "the mode is in doubt: two ridges cross"),
        (np.where(BAND > 30, 1.4, 1), "", "the mode is in doubt: the curve climbs"),
        (np.where(BAND < 25, 1, 0.45) * np.where(BAND < 9, 0.93, 1), "", "does not explain its curve"),
    ],
)
def test_a_doubtful_profile_is_never_the_headline(factors, doubt, words):
    result = inverted(sounding(curve_of() * factors, doubt=doubt), inversions="never")
    assert words in warnings(result) and words in result.answer().doubt
    assert result.tables["vs30"].rows[0]["reliable"] is False
    assert "class" not in " ".join(result.answer().fit)


@pytest.mark.parametrize("count", [0, 3])
def test_too_few_picks_give_a_finding_and_empty_tables(count):
    result = inverted(sounding(curve_of()[:count], frequencies=BAND[:count]))
    assert "There is no profile" in warnings(result)
    assert not result.tables["profile"].rows and not result.tables["vs30"].rows


def test_a_line_gives_a_section_and_names_the_odd_one_out():
    line = [sounding(curve_of(factor), 10.0 * at) for at, factor in enumerate([1, 1.4, 1])]
    result = inverted(*line, sounding(curve_of(), 30.0, "Two ridges cross"))
    section = result.answer().plot
    at_two_metres = section.samples[:, round((2 - section.start) / section.step)]
    found = at_two_metres[np.searchsorted(section.positions, [0, 10, 20, 30])]
    assert found == pytest.approx([150, 210, 150, np.nan], rel=0.08, nan_ok=True)
    assert "The profile at x = 10 is +" in warnings(result) and not result.answer().doubt


def test_vp_comes_from_exported_layers(tmp_path):
    (tmp_path / "layers.csv").write_text("layer,velocity (km/s),median_depth\n1,0.4,0\n2,1.6,5\n")
    rows = inverted(sounding(curve_of()), folder=tmp_path, refraction="layers.csv").tables["profile"].rows
    assert (rows[0]["vp"], rows[-1]["vp"]) == pytest.approx((400, 1600))
    (tmp_path / "layers.csv").write_text("layer,velocity,median_depth\n1,0.4,0\n2,1.6,5\n")
    with pytest.raises(SeisdeckError, match=r"line 2.*no ground has"):
        inverted(sounding(curve_of()), folder=tmp_path, refraction="layers.csv")


def test_vp_comes_from_a_refraction_survey(tmp_path):
    sources, receivers = np.repeat([-1.0, 47.0], 24), np.tile(np.arange(0, 48.0, 2), 2)
    write_picks(tmp_path / "picks.csv", sources, receivers, flat_times(np.abs(receivers - sources), VP, [5]))
    write_survey(tmp_path, "refraction", 'files = ["picks.csv"]', "layers").rename(tmp_path / "p.toml")
    source = "synthetic vs = [150, 300]\nthicknesses = [5]\nvp = [400, 1600]\nmodes = 1"
    path = write_survey(
        tmp_path, "masw", "", source, "dispersion", 'profile models = 8\nrefraction = "p.toml"'
    )
    assert column(open_survey(path).run().tables["profile"], "vp")[[0, -1]] == pytest.approx(VP, rel=0.02)
    with pytest.raises(SeisdeckError, match="this is a masw survey"):
        open_survey(path, {"profile.refraction": path.name}).run()


def test_a_vp_below_vs_is_named():
    assert "given Vp is too low" in warnings(inverted(sounding(curve_of()), vp=(120.0, 1600.0), bases=(5.0,)))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"vp": (400, 1600)}, "vp has 2 values for 1 layer"),
        ({"vp": (400, 900, 1600), "bases": (5, 3)}, "do not increase"),
        ({"vp": (0.4,)}, "no ground has"),
        ({"vp": (400,), "poisson": 0.3}, "which is given"),
    ],
)
def test_settings_that_disagree_are_refused(settings, words):
    with pytest.raises(SeisdeckError, match=words):
        inverted(**settings)


@needs_field_data
@pytest.mark.parametrize("model", [1, 3])
def test_simulated_records_give_their_ground(tmp_path, model):
    results = run_new(tmp_path, "masw", DATA / "surface-waves" / f"model-{model}.su")
    tops, vs = (column(results.tables["profile"], name) for name in ("top", "vs"))
    miss = abs(average_to(10, tops, vs) / (10 / (2 / 80 + 4 / 120 + 4 / 180)) - 1)
    doubted = "the mode is in doubt" in said(results)
    assert (miss < 0.05 and not doubted) if model == 1 else (miss < 0.1 or doubted)
    assert vs[np.searchsorted(tops, 1) - 1] == pytest.approx(80, rel=0.15)
