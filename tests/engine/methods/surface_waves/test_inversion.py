"""The inversion, against closed forms, published curves and seeded grounds."""

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, invert_dispersion
from seisdeck.engine.core.errors import Cancelled
from seisdeck.engine.core.jobs import Job
from seisdeck.engine.methods.surface_waves.inversion import find_profile
from seisdeck.engine.methods.surface_waves.materials import Known
from seisdeck.engine.methods.surface_waves.prediction import predict_modes
from seisdeck.engine.methods.surface_waves.rayleigh import Ground, phase_velocities
from seisdeck.engine.methods.surface_waves.target import resampled
from support import DATA, needs_field_data, read_csv
from support.coverage import assert_right_size, coverage
from support.soils import average_to, random_sounding

TOPS, VP = np.array([0, 2, 6, 14.0]), np.array([360, 1000, 1400, 1400.0])
VS = {1: np.array([80, 120, 180, 360.0]), 3: np.array([80, 180, 120, 360.0])}
BAND = np.linspace(5, 50, 40)


def published(model, mode=0, low=5, high=40):
    rows = read_csv(DATA / "surface-waves" / f"model-{model}-curves.csv")
    curve = np.array([(row["frequency"], row["velocity"]) for row in rows if int(row["mode"]) == mode], float)
    return curve[(curve[:, 0] >= low) & (curve[:, 0] <= high)].T


@needs_field_data
@pytest.mark.parametrize("model", [1, 3])
@pytest.mark.parametrize("mode", [0, 1, 2])
def test_both_solvers_give_the_published_modes(model, mode):
    frequencies, velocities = published(model, mode, 8, 70)
    ground = Ground(TOPS, VS[model], VP, np.full(4, 1800.0))
    assert phase_velocities(ground, frequencies, mode) == pytest.approx(velocities, rel=1e-3)
    assert predict_modes(ground, frequencies, 3).velocities[mode] == pytest.approx(velocities, rel=1e-3)


def test_a_flat_curve_is_a_half_space():
    # Rayleigh's root for a Poisson's ratio of 1/4.
    found = invert_dispersion(BAND, np.full(40, 300 * (2 - 2 / 3**0.5) ** 0.5), poisson=0.25, water_table=500)
    assert found.vs == pytest.approx(300, rel=0.02)
    assert len(found.vs) == 1 and found.misfit < 0.01


@needs_field_data
@pytest.mark.parametrize("model", [1, 3])
def test_a_slow_layer_is_found_only_where_there_is_one(model):
    frequencies, velocities = published(model)
    found = find_profile(frequencies, velocities, 0.01 * velocities, Known(), None, 16, 0)
    assert found.inverted == (model == 3) == (np.diff(found.vs) < 0).any()
    assert found.vs[np.searchsorted(found.tops, 1) - 1] == pytest.approx(80, rel=0.15)
    assert average_to(10, found.tops, found.vs) == pytest.approx(average_to(10, TOPS, VS[model]), rel=0.05)


@needs_field_data
def test_known_p_velocities_remove_their_bias_and_narrow_the_errors():
    frequencies, velocities = published(1)
    dry, unknown, known = (
        find_profile(frequencies, velocities, 0.01 * velocities, one, False, 8, 0)
        for one in (Known(poisson=0.25, water_table=500), Known(), Known((360, 1000, 1400), (2, 6), (1800,)))
    )
    truth = average_to(10, TOPS, VS[1])
    assert average_to(10, known.tops, known.vs) == pytest.approx(truth, rel=0.02)
    assert average_to(10, dry.tops, dry.vs) > 1.05 * truth
    widths = [np.mean(np.log(one.band[2] / one.band[0])[one.depths < 10]) for one in (known, unknown)]
    assert widths[0] < widths[1]


def test_the_errors_of_vs30_cover_the_truth():
    misses, errors = [], []
    for seed in range(500, 510):
        _, truth, curve = random_sounding(seed)
        found = find_profile(*curve, Known(), None, 8, 0)
        misses.append(found.vs30 - average_to(30, *truth))
        errors.append(found.vs30_error)
        assert found.depth_resolved <= np.max(curve[1] / curve[0]) / 2
    assert coverage(misses, errors)[1] >= 0.85
    assert_right_size(misses, errors)


def test_denser_picks_are_no_more_evidence():
    def weight(count):
        frequencies = np.linspace(5, 50, count)
        velocities = 150 + 600 / frequencies
        target = resampled(frequencies, velocities, 0.02 * velocities)
        return target.chi_squared(1.02 * target.velocities)

    assert weight(400) == pytest.approx(weight(50), rel=0.1)
    assert 1 < weight(400) < 5


def test_the_search_is_seeded_and_can_be_cancelled():
    curve = BAND, 150 + 600 / BAND, np.full(40, 3.0), Known(), False, 8
    first, again, other = (find_profile(*curve, seed).vs30_error for seed in (1, 1, 2))
    assert first == again != other
    job = Job(lambda label, done, total: job.cancel())
    with job.running(), pytest.raises(Cancelled):
        find_profile(*curve, 1)


@pytest.mark.parametrize(
    ("arguments", "named", "words"),
    [
        ((BAND, [200, 190]), {}, "lengths differ"),
        ((BAND, np.full(40, np.nan)), {}, "NaN"),
        ((BAND, np.full(40, 0.2)), {}, "no ground's"),
        (([5, 10, 20], [200, 190, 180]), {}, "has 3 points"),
        (([20, 21, 22, 23], [200] * 4), {}, "same depth"),
        ((BAND, np.full(40, 200)), {"poisson": 0.5}, "poisson cannot be"),
    ],
)
def test_bad_curves_are_refused(arguments, named, words):
    with pytest.raises(SeisdeckError, match=words):
        invert_dispersion(*arguments, **named)
