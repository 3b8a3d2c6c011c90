import numpy as np
import pytest
import skfmm
from scipy.optimize import brentq

from seisdeck.engine.methods.borehole.rays import Ground
from seisdeck.engine.methods.near_surface.site_class import eurocode_class, nehrp_class
from support import column, run_new, said
from support.coverage import assert_honest

TOPS, VS = np.array([0, 3.0, 9, 16, 24]), np.array([130.0, 240, 180, 330, 600])
VP = np.array([300.0, 700, 1500, 1650, 2100])
VS30 = 30 / np.sum(np.diff([*TOPS, 30]) / VS)
DEPTHS = np.arange(1.0, 31)


def snell(tops, velocities, depths, offset):
    def time(depth):
        heights = np.diff(np.minimum([*tops, np.inf], depth))
        heights, speeds = heights[heights > 0], velocities[heights > 0]

        def cosines(slowness):
            return np.sqrt(1 - (slowness * speeds) ** 2)

        highest = (1 - 1e-14) / speeds.max()
        slowness = brentq(
            lambda p: np.sum(heights * p * speeds / cosines(p)) - offset, 0, highest, xtol=1e-18
        )
        return np.sum(heights / speeds / cosines(slowness))

    return np.array([time(depth) for depth in depths])


def run(folder, depths, offset=0.0, settings=None, **waves):
    rows = np.column_stack([depths, *waves.values()])
    np.savetxt(folder / "times.csv", rows, "%.7f", ",", header=",".join(["depth", *waves]), comments="")
    return run_new(folder, "vsp", folder / "times.csv", data__source_offset=offset, **settings or {})


def downhole(folder, seed, depths=DEPTHS, tops=TOPS, **settings):
    noise = np.random.default_rng(seed).normal(size=(2, len(depths))) * [[1e-4], [3e-4]]
    p, s = noise + np.array([snell(tops, one, depths, 3.0) for one in (VP, VS)])
    return run(folder, depths, 3.0, settings, P=p, S=s)


def at_depths(rows, name, depths):
    return column(rows, name)[np.searchsorted(column(rows, "top"), depths) - 1]


def test_first_arrivals_agree_with_fast_marching():
    tops, velocities = np.array([0, 20.0, 45, 70]), np.array([800.0, 1500, 1200, 3000])
    z, x = np.mgrid[0:90:0.25, 0:200.25:0.25]
    grid = (
        skfmm.travel_time(np.hypot(x, z) - 2, velocities[np.searchsorted(tops, z, "right") - 1], 0.25)
        + 2 / 800
    )
    depths = np.arange(5.0, 90, 7)
    ground = Ground(tops, 1 / velocities, turning=True)
    assert ground.times(depths, np.full(len(depths), 200.0)) == pytest.approx(
        grid[(4 * depths).astype(int), -1], rel=0.004
    )
    across, down = ground.path(61.0, 200.0)
    assert (across[-1], down[-1], down.max()) == pytest.approx((200, 61, 70))


def test_a_downhole_table_gives_its_layers_moduli_and_class(tmp_path):
    results = downhole(tmp_path, 0, velocity__density=1900)
    layers = results.tables["layers"]
    assert column(layers, "top") == pytest.approx(TOPS, abs=0.6)
    assert column(layers, "vs") == pytest.approx(VS, rel=0.07)
    assert column(layers, "vp") == pytest.approx(VP, rel=0.1)
    assert column(layers, "shear_modulus") == pytest.approx(1900 * VS**2 / 1e9, rel=0.15)
    assert layers[2]["poisson"] == pytest.approx(0.4927, abs=0.002)
    (site,) = results.tables["vs30"]
    assert (site["velocity"], site["nehrp"], site["eurocode"]) == (pytest.approx(VS30, rel=0.01), "D", "C")
    assert column(results.tables["model_fit"], "rms") == pytest.approx([1e-4, 3e-4], rel=0.4)
    assert "guessed" not in said(results)


def test_the_errors_of_layers_and_vs30_cover_the_truth(tmp_path):
    """The boundaries fall between the levels, and the pick errors are not given."""
    layers, sites = [], []
    for seed in range(30):
        tops = TOPS + np.r_[0, np.random.default_rng([seed, 1]).uniform(-0.5, 0.5, 4)]
        tables = downhole(tmp_path, seed, tops=tops).tables
        middles = (tops + np.r_[tops[1:], 30]) / 2
        for name, truth in (("vs", VS), ("vp", VP)):
            found, errors = (at_depths(tables["layers"], one, middles) for one in (name, f"{name}_error"))
            layers.append((found - truth) / errors)
        truth = 30 / np.sum(np.diff([*tops, 30]) / VS)
        sites.append((tables["vs30"][0]["velocity"] - truth) / tables["vs30"][0]["error"])
    assert_honest(layers, 1, 0.15)
    assert_honest(sites, 1, 0.2)


def test_a_blunder_is_named_and_kept_out_of_the_layers(tmp_path):
    times = snell(TOPS, VS, DEPTHS, 3.0) + 0.006 * (DEPTHS == 13)
    results = run(tmp_path, DEPTHS, 3.0, S=times)
    assert "S pick at level 13, 13 m is +6.0 ms off" in said(results)
    assert column(results.tables["blocked"], "velocity") == pytest.approx(VS, rel=0.005)


def test_a_wave_picked_only_at_depth_has_one_layer_above(tmp_path):
    p, s = (snell(TOPS, one, DEPTHS, 1.0) for one in (VP, VS))
    blocked = run(tmp_path, DEPTHS, 1.0, P=p, S=s * (DEPTHS >= 18)).tables["blocked"]
    assert column(blocked, "top", wave="S").tolist() == [0, 18, 24]
    assert column(blocked, "velocity", wave="S")[1:] == pytest.approx(VS[3:], rel=0.01)


def test_turning_rays_in_a_gradient(tmp_path):
    depths, offset = np.arange(100.0, 1600, 50), 2000.0
    times = np.arccosh(1 + 1.2**2 * (depths**2 + offset**2) / (2 * 1600 * (1600 + 1.2 * depths))) / 1.2
    assert (np.diff(times) < 0).any()
    results = run(tmp_path, depths, offset, {"velocity__method": "ray"}, P=times)
    interval = results.tables["interval"]
    assert column(interval, "velocity") == pytest.approx(1600 + 1.2 * (depths[1:] - 25), rel=0.01)
    assert "from below" in said(results)
    assert not [one for one in results.findings if one["level"] != "info"]


def test_times_that_no_layers_give_are_a_warning(tmp_path):
    depths = np.arange(10.0, 600, 10)
    results = run(tmp_path, depths, 0, P=depths / 2000 + 0.03 * np.sin(depths / 25))
    assert "Flat layers miss the P picks" in said(results)


def test_intervals_by_length(tmp_path):
    depths = np.array([100.0, 110, 120, 150, 160, 200, 260])
    rows = run(tmp_path, depths, 0, {"velocity__length": 50}, P=depths / 2000).tables["interval"]
    assert [(row["top"], row["base"]) for row in rows] == [(100, 150), (110, 160), (150, 200), (200, 260)]


@pytest.mark.parametrize(
    ("depths", "words"),
    [(DEPTHS[:22], "picks end at 22 m, short of 30 m"), (DEPTHS + 40, "first S pick is at 41 m")],
)
def test_a_missing_vs30_is_explained(tmp_path, depths, words):
    results = downhole(tmp_path, 0, depths)
    assert not results.tables["vs30"]
    assert words in said(results)


def test_a_hole_just_short_of_30_m_is_carried_down(tmp_path):
    results = downhole(tmp_path, 0, DEPTHS[:28])
    assert results.tables["vs30"][0]["velocity"] == pytest.approx(VS30, rel=0.01)
    assert "carried down from 28 m" in said(results)


def test_a_site_on_the_edge_of_a_class_is_warned_of(tmp_path):
    assert "NEHRP D or C" in said(run(tmp_path, DEPTHS, 0, {"velocity__s_error": 0.001}, S=DEPTHS / 362))


@pytest.mark.parametrize(
    ("vs30", "classes"),
    [(179, "ED"), (180, "DC"), (360, "DC"), (361, "CB"), (761, "BB"), (801, "BA"), (1501, "AA")],
)
def test_site_classes(vs30, classes):
    assert nehrp_class(vs30) + eurocode_class(vs30, np.zeros(1), np.array([vs30])) == classes


def test_thin_soil_on_rock_is_eurocode_e():
    assert eurocode_class(474, np.array([0, 10.0]), np.array([200, 1500.0])) == "E"


def test_a_boundary_between_levels_is_one_boundary(tmp_path):
    depths, tops, velocities = (
        np.arange(100.0, 1900, 50),
        np.array([0, 620.0, 1285]),
        np.array([1900, 2400, 3000.0]),
    )
    blocked = run(tmp_path, depths, 60, P=snell(tops, velocities, depths, 60)).tables["blocked"]
    assert column(blocked, "top") == pytest.approx(tops, abs=3)
