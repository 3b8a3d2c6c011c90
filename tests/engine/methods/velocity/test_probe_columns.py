import numpy as np
import pytest
from scipy import stats

from seisdeck.engine.methods.velocity.line_fit import MoveoutFit, fit_moveout
from seisdeck.engine.methods.velocity.probe_columns import velocity_columns

LAYERS, THICKNESSES = np.array([2000.0, 2300]), np.array([700.0, 900])
T0 = np.cumsum(2 * THICKNESSES / LAYERS)
RMS = np.sqrt(np.cumsum(2 * THICKNESSES * LAYERS) / T0)


def traced(layers):
    """Offsets and times of rays that bend by Snell's law, so that the reflection is no exact hyperbola."""
    sines = np.linspace(0.05, 0.4, 10)[:, None] * LAYERS[:layers] / LAYERS[layers - 1]
    paths = 2 * THICKNESSES[:layers] / np.sqrt(1 - sines**2)
    return np.sum(paths * sines, axis=1), np.sum(paths / LAYERS[:layers], axis=1)


@pytest.fixture(scope="module")
def trials():
    """The columns of 300 noisy probes, as (probe, reflection), at one and at two deviations."""
    random, found = np.random.default_rng(0), {1: [], 2: []}
    for _ in range(300):
        fits = [fit_moveout(x, t + random.normal(0, 0.004, 10)) for x, t in (traced(1), traced(2))]
        for deviations, rows in found.items():
            rows.append(velocity_columns(fits, np.array([fit.t0 for fit in fits]), deviations))
    return {
        key: {name: np.array([row[name] for row in rows]) for name in rows[0]} for key, rows in found.items()
    }


def covered(columns, value, error, truth):
    reach = abs(columns[error] - columns[value]) if error.endswith(("max", "min")) else columns[error]
    return np.mean(abs(columns[value] - truth) < reach, axis=0)


@pytest.mark.parametrize("deviations", [1, 2])
@pytest.mark.parametrize(
    ("value", "error", "truth", "student"),
    [
        ("velocity", "velocity_max", RMS, False),
        ("velocity", "velocity_min", RMS, False),
        ("velocity", "velocity_error_student", RMS, True),
        ("depth", "depth_error_covariance", np.cumsum(THICKNESSES), False),
        ("depth", "depth_error_student", np.cumsum(THICKNESSES), True),
        ("dix_velocity", "dix_error", LAYERS, True),
    ],
)
def test_errors_cover_the_truth(trials, deviations, value, error, truth, student):
    """Without Student's factor, ten picks cover what a t distribution of eight degrees of freedom does."""
    share = 2 * (stats.norm if student else stats.t(8)).cdf(deviations) - 1
    three_sigma = 3 * np.sqrt(share * (1 - share) / 300)
    assert covered(trials[deviations], value, error, truth) == pytest.approx(share, abs=three_sigma)


def test_the_1972_depth_error_is_too_small_and_its_interval_error_too_large(trials):
    """The one subtracts two errors that add, and the other adds two that are independent."""
    depth = covered(trials[1], "depth", "depth_error", np.cumsum(THICKNESSES))
    assert (depth > 0.35).all() and (depth < 0.62).all()
    for error in ("interval_max", "interval_min"):
        assert 0.68 < covered(trials[1], "interval_velocity", error, LAYERS)[1] < 0.88


def test_the_columns_of_two_reflections_worked_out_on_paper():
    """2000 ± 20 m/s at 0.5 s and 2500 ± 50 m/s at 2 s, with so many picks that Student's factor is 1."""
    fits = [
        MoveoutFit(velocity**-2, t0**2, 0, 2 * error / velocity**3, 0, 0, 10**9)
        for t0, velocity, error in ((0.5, 2000, 20), (2, 2500, 50))
    ]
    columns = velocity_columns(fits, np.array([0.5, 2]), 2)
    expected = {
        "depth": [500, 2500],
        "depth_error": [10, 100],
        "velocity_max": [2040, 2600],
        "velocity_min": [1960, 2400],
        "interval_velocity": [2000, 4000 / 1.5],
        "interval_max": [2040, 4220 / 1.5],
        "interval_min": [1960, 3780 / 1.5],
        "dix_velocity": [2000, 7e6**0.5],
        "dix_error": [40, np.hypot(4e4, 5e5) / (1.5 * 7e6**0.5)],
        "dix_depth": [500, 500 + 0.75 * 7e6**0.5],
    }
    for name, values in expected.items():
        assert columns[name] == pytest.approx(values), name
    assert velocity_columns(fits, np.array([0.5, 2]), 2, dip=60)["velocity"] == pytest.approx([1000, 1250])
