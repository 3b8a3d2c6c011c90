"""Every numerical export, with each argument spoiled in each way: it must raise SeisdeckError."""

import inspect

import numpy as np
import pytest

import seisdeck.engine
from seisdeck.engine import SeisdeckError, open_survey, read_traces
from support import EXAMPLE
from support.files import write_segy

TRACES = np.random.default_rng(0).standard_normal((6, 120))
OFFSETS, LIVE = np.arange(10.0, 70, 10), np.ones(TRACES.shape, bool)
GATHER = {"samples": TRACES, "offsets": OFFSETS, "dt": 0.002, "start": 0.0}
GOOD = {
    "bandpass": {"samples": TRACES, "dt": 0.002, "low": 10.0, "high": 80.0, "order": 4},
    "correct_moveout": GATHER
    | {"velocities": np.full(120, 2000.0), "stretch": 1.5, "max_shift": 0.1, "live": LIVE},
    "deconvolve": {"samples": TRACES, "gap": 1, "length": 10, "prewhitening": 0.01},
    "dix_velocities": {"times": np.array([0.5, 1, 2]), "velocities": np.array([1500.0, 1800, 2200])},
    "find_polarisation": {"components": TRACES[:3]},
    "fit_moveout": {"offsets": OFFSETS, "times": np.hypot(0.1, OFFSETS / 900)},
    "invert_dispersion": {
        "frequencies": np.array([10.0, 13, 16, 20, 25, 30, 35, 40]),
        "velocities": np.array([220.0, 195, 175, 158, 148, 144, 142, 141]),
        "errors": np.full(8, 10.0),
        "poisson": 0.33,
        "water_table": 4.0,
        "seed": 1,
    },
    "measure_splitting": {
        "x": TRACES[0],
        "y": TRACES[1],
        "dt": 0.002,
        "start": 0.05,
        "end": 0.15,
        "max_delay": 0.01,
    },
    "dispersion_image": {key: GATHER[key] for key in ("samples", "offsets", "dt")}
    | {"frequencies": np.array([10.0, 20]), "velocities": np.array([100.0, 200])},
    "pick_first_breaks": GATHER,
    "rotate_components": {"components": TRACES[:3], "phi": 30.0, "theta": 40.0},
    "scan_velocities": GATHER
    | {"velocities": np.array([900.0, 2000]), "window": 5, "stretch": 1.5, "live": LIVE},
    "scatterer_distance": {"lead": 0.01, "vp": 3000.0, "vs": 1700.0},
    "stack_traces": {
        "samples": TRACES,
        "method": "single-trace",
        "iterations": 3,
        "live": LIVE,
        "offsets": OFFSETS,
    },
    "tube_wave_velocity": {
        "vs": np.array([900.0, 2000]),
        "density": 2300.0,
        "fluid_velocity": 1500.0,
        "fluid_density": 1000.0,
    },
}


def with_one(values, bad):
    spoiled = np.array(values, float)
    spoiled.flat[spoiled.size // 2] = bad
    return spoiled


SPOIL_ARRAY = {
    "a row short": lambda values: values[:-1],
    "a row long": lambda values: np.concatenate([values, values[:1]]),
    "empty": lambda values: values[:0],
    "empty rows": lambda values: values[..., :0],
    "a dimension short": lambda values: values[0],
    "a dimension more": lambda values: values[None],
    "ragged": lambda values: [[1.0, 2.0], [3.0]],
    "NaN": lambda values: with_one(values, np.nan),
    "infinite": lambda values: with_one(values, np.inf),
    "text": lambda values: "many",
    "None": lambda values: None,
}
SPOIL_NUMBER = {"NaN": np.nan, "infinite": np.inf, "text": "many", "negative": -0.1, "zero": 0}
ANY_LENGTH, ANY_SIGN = {"a row short", "a row long"}, {"negative", "zero"}
ANY_SHAPE = ANY_LENGTH | {"a dimension short", "a dimension more"}
# These have a meaning, so they must give a finite answer instead.
MEANINGFUL = {
    "bandpass": {"samples": ANY_SHAPE, "low": {"zero"}, "high": {"zero"}},
    "correct_moveout": {
        "velocities": {"a dimension short", "infinite"},
        "start": ANY_SIGN,
        "stretch": {"zero", "infinite"},
        "max_shift": {"zero", "infinite"},
        "live": {"None"},
    },
    "deconvolve": {"samples": ANY_LENGTH, "prewhitening": {"zero"}},
    "dispersion_image": {"frequencies": ANY_LENGTH, "velocities": ANY_LENGTH},
    "invert_dispersion": {
        "errors": {"None"},
        "poisson": {"None"},
        "water_table": {"None", "zero"},
        "seed": {"zero"},
    },
    "measure_splitting": {"start": {"zero"}},
    "pick_first_breaks": {"start": ANY_SIGN},
    "rotate_components": {"components": {"a dimension more"}, "phi": ANY_SIGN, "theta": ANY_SIGN},
    "scan_velocities": {
        "velocities": ANY_LENGTH | {"a dimension short", "infinite"},
        "start": ANY_SIGN,
        "stretch": {"infinite"},
        "live": {"None"},
    },
    "scatterer_distance": {"lead": {"zero"}},
    "stack_traces": {"live": {"None"}, "offsets": {"None"}},
    "tube_wave_velocity": {"vs": ANY_SHAPE | {"NaN"}},
}
# These give NaN for a trace with no first break, and for a gap in a log.
LEAVE_GAPS = ("pick_first_breaks", "tube_wave_velocity")


def spoiled(value):
    if isinstance(value, np.ndarray):
        return {how: spoil(value) for how, spoil in SPOIL_ARRAY.items()}
    return SPOIL_NUMBER


def numbers_in(result):
    parts = result if isinstance(result, tuple) else getattr(result, "__dict__", {"": result}).values()
    return np.concatenate([np.ravel(part) for part in parts if part is not None], dtype=float)


def test_the_table_has_every_numerical_export():
    functions = {
        name for name in seisdeck.engine.__all__ if inspect.isfunction(getattr(seisdeck.engine, name))
    }
    assert functions - {"open_survey", "read_traces"} == set(GOOD)


@pytest.mark.parametrize("name", GOOD)
def test_lists_give_what_arrays_do(name):
    function = getattr(seisdeck.engine, name)
    lists = {key: np.asarray(value).tolist() for key, value in GOOD[name].items()}
    np.testing.assert_array_equal(numbers_in(function(**lists)), numbers_in(function(**GOOD[name])))


@pytest.mark.parametrize(("name", "argument"), [(name, argument) for name in GOOD for argument in GOOD[name]])
def test_a_spoiled_argument_is_refused(name, argument):
    function, faults = getattr(seisdeck.engine, name), {}
    for how, value in spoiled(GOOD[name][argument]).items():
        try:
            numbers = numbers_in(function(**GOOD[name] | {argument: value}))
            outcome = "answered" if np.isfinite(numbers).all() or name in LEAVE_GAPS else "not finite"
        except SeisdeckError as error:
            outcome = "refused" if error.fix else "refused with no fix"
        except Exception as error:
            outcome = repr(error)
        if outcome != ("answered" if how in MEANINGFUL.get(name, {}).get(argument, ()) else "refused"):
            faults[how] = outcome
    assert not faults


@pytest.mark.parametrize(
    "wrong",
    [{"dt": np.nan}, {"dt": np.inf}, {"dt": -0.002}, {"dt": "fast"}, {"dt": [0.002]}, {"units": ["m"]},
     {"units": "yd"}, {"path": None}, {"path": ["a.sgy"]}, {"path": "a\0b"}, {"path": ""},
     {"path": "absent.sgy"}],
)  # fmt: skip
def test_reading_traces_refuses_at_once(tmp_path, wrong):
    with pytest.raises(SeisdeckError):
        read_traces(**{"path": write_segy(tmp_path / "a.sgy", TRACES, 0.002)} | wrong)


@pytest.mark.parametrize(
    "wrong",
    [{"path": None}, {"path": 3}, {"path": ""}, {"path": "absent.toml"}, {"settings": "fit.dip=3"},
     {"settings": {1: 2}}, {"settings": {"fit.dip": np.nan}}, {"settings": {"fit.dip": [1, 2]}},
     {"settings": {"fit.dip": object()}}, {"settings": {"fit.dip": np.ones(2)}}],
)  # fmt: skip
def test_opening_a_survey_refuses_at_once(wrong):
    with pytest.raises(SeisdeckError):
        open_survey(**{"path": EXAMPLE / "1-gosses-bluff.toml"} | wrong)
