import numpy as np
import pytest
from scipy.optimize import minimize

from seisdeck.engine import tube_wave_velocity
from support import column, run_example, run_new, said


def run_table(folder, text, **settings):
    (folder / "times.csv").write_text(text)
    return run_new(folder, "vsp", folder / "times.csv", **settings)


def test_salton_sea_poissons_ratio_and_anisotropy():
    tables = run_example("salton").tables
    assert [
        column(tables["ratios"], name, wave="SHt", depth=5650)[0] for name in ("vp_vs", "poisson")
    ] == pytest.approx([2.741, 0.423], abs=5e-4)
    deep = column(tables["anisotropy"], "depth") >= 4250
    assert round(1000 * column(tables["anisotropy"], "difference")[deep].mean()) == 9
    assert round(column(tables["anisotropy"], "percent")[deep].mean(), 1) == 0.5


def test_rays_recover_layers_at_an_offset_equal_to_the_depth(tmp_path):
    velocities = np.repeat([1800.0, 2400, 2100, 3200], 3)

    def fermat(count):
        def time(crossings):
            return np.sum(np.hypot(np.diff([0, *crossings, 600]), 50) / velocities[:count])

        return (
            minimize(lambda at: 1e4 * time(at), np.linspace(0, 600, count + 1)[1:-1], tol=1e-12).fun / 1e4
            if count > 1
            else time([])
        )

    text = "depth,P\n" + "".join(f"{50 * count},{fermat(count):.9f}\n" for count in range(1, 13))
    assert column(
        run_table(tmp_path, text, data__source_offset=600, velocity__method="ray").tables["interval"],
        "velocity",
    ) == pytest.approx(velocities[1:], rel=0.01)
    assert 'method = "ray"' in said(
        run_table(tmp_path, text, data__source_offset=600, velocity__method="slant")
    )


def test_vertical_times_and_errors(tmp_path):
    tables = run_table(
        tmp_path, "depth,P\n400,0.25\n720,0.39\n", data__source_offset=300, velocity__method="vertical"
    ).tables
    assert column(tables["average"], "time") == pytest.approx([0.2, 0.36])
    assert (tables["interval"][0]["velocity"], tables["interval"][0]["error"]) == pytest.approx(
        (2000, 2000 * np.sqrt(2) * 0.002 / 0.16)
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("depth,P\n-100,0.05\n-200,0.1\n", "negative"),
        ("depth,P\n100,50\n200,100\n", "milliseconds"),
        ("depth,TWT\n100,0.1\n200,0.2\n", "two-way"),
        ("depth,P\n100,0.05\n100,0.05\n200,0.1\n", "repeated"),
        ("depth,P\n200,0.1\n150,-999.25\n100,0.05\n0,0\n", "offset is taken as 0"),
    ],
)
def test_awkward_tables_are_handled_and_named(tmp_path, text, words):
    results = run_table(tmp_path, text)
    assert column(results.tables["interval"], "velocity") == pytest.approx([2000])
    assert words in said(results)


def test_time_running_backwards_gives_no_velocity(tmp_path):
    results = run_table(tmp_path, "depth,P\n100,0.05\n200,0.04\n300,0.04\n400,0.09\n")
    assert column(results.tables["interval"], "depth").tolist() == [350]
    assert "2 times run backwards" in said(results)


def test_vs30_is_depth_over_time_and_moduli_follow_from_density(tmp_path):
    tables = run_table(
        tmp_path, "depth,P,S\n10,0.05,0.1\n20,0.06,0.12\n40,0.08,0.16\n", velocity__density=2000
    ).tables
    assert column(tables["vs30"], "velocity") == pytest.approx([30 / 0.14])
    row = tables["interval_ratios"][0]
    assert [row[f"{name}_modulus"] for name in ("shear", "bulk", "youngs")] == pytest.approx(
        [0.5, 4 / 3, 4 / 3]
    )
    assert (
        row["tube_velocity"]
        == pytest.approx((1 / 1500**2 + 1 / (2 * 500**2)) ** -0.5)
        == tube_wave_velocity(500, 2000)
    )
