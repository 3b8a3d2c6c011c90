import numpy as np
import pytest

from seisdeck.engine import read_traces
from support import DATA, column, needs_field_data, read_csv, run_new, samples_of
from support.coverage import assert_right_size, coverage
from support.land import best_correlation
from support.velocity_lines import score

pytestmark = needs_field_data
LINE = DATA / "reflection" / "land-line"


def static_misses(results, role):
    """Ours less the true ones, after removing a constant and a trend."""
    true = [row for row in read_csv(LINE / "statics.csv") if row["role"] == role]
    x, rows = column(true, "x"), results.tables["statics"]
    assert column(rows, "x", role=role) == pytest.approx(x)
    misses = column(rows, "delay", role=role) - column(true, "delay")
    return misses - np.polyval(np.polyfit(x, misses, 1), x)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_new(tmp_path_factory.mktemp("land"), "reflection", LINE / "shots.sgy")


def test_the_land_line_gives_its_four_reflectors_within_their_errors(results):
    rows = results.tables["velocities"]
    truth = np.loadtxt(LINE / "velocities.csv", delimiter=",", skiprows=1).reshape(-1, 4, 3)
    times, velocities = (
        np.array([np.interp(column(rows, "cdp"), one[:, 0], one[:, part]) for one in truth.swapaxes(0, 1)])
        for part in (1, 2)
    )
    misses, errors, found, false = score(rows, times, velocities, 0.03)
    assert np.median(np.abs(misses)) <= 0.025 and coverage(misses, errors)[1] >= 0.85
    assert_right_size(misses, errors)
    assert len(set(column(rows, "cdp"))) >= 15 and found > 0.9 and false <= 3


def test_the_untuned_stack_and_its_statics(results):
    assert not [one for one in results.findings if one["level"] == "error"]
    truth = np.concatenate([gather.samples for gather in read_traces(LINE / "true-section.sgy")])
    scored = slice(50 - 24, 283 - 24), slice(110, 551)  # CDPs 50 to 282, and 0.22 to 1.1 s
    assert best_correlation(samples_of(results)[scored], truth[scored], 15) >= 0.70
    assert static_misses(results, "source").std() <= 0.002
    assert static_misses(results, "receiver").std() <= 0.002


def test_residual_statics_alone_find_the_short_wavelengths(tmp_path):
    results = run_new(tmp_path, "reflection", LINE / "shots.sgy", **{"refraction-statics__enabled": False})
    # The true statics step by 6 ms RMS from one shot to the next.
    assert np.diff(static_misses(results, "source")).std() <= 0.002
