"""Synthetic land lines as files, and the score of a stack."""

import numpy as np

from seisdeck.engine.methods.imaging.land_model import LandModel
from support import samples_of
from support.files import write_segy

# Grounds unlike each other in spacing, sample rate, spread and band.
GROUNDS = {
    "ordinary": LandModel(),
    "shallow": LandModel(
        spacing=2.0,
        dt=0.00025,
        length=0.25,
        frequency=130.0,
        times=(0.07, 0.11, 0.16),
        dip=0.006,
        fold=0.002,
        velocities=(1500.0, 1650.0, 1800.0),
        amplitudes=(1.0, -1.0, 1.0),
        weathering_velocity=400.0,
        refractor_velocity=1500.0,
        thickness=1.8,
        relief=0.5,
        roll_velocity=170.0,
        roll_frequency=35.0,
        seed=2,
    ),
    "deep": LandModel(
        spacing=50.0,
        spread="end-on",
        gap=2,
        shot_step=1,
        channels=36,
        shots=30,
        dt=0.004,
        length=2.4,
        frequency=24.0,
        times=(0.8, 1.2, 1.6, 2.0),
        velocities=(2700.0, 3000.0, 3300.0, 3600.0),
        weathering_velocity=800.0,
        refractor_velocity=2500.0,
        thickness=20.0,
        relief=15.0,
        roll_velocity=800.0,
        roll_frequency=9.0,
        seed=3,
    ),
}


def write_land(path, model, shots=None, change=lambda samples: samples, placed=True, **words):
    """The model's `shots` as a SEG-Y file, in centimetres. Each record first passes through `change`."""
    shots = np.arange(model.shots) if shots is None else np.asarray(shots)
    sources, stations = (
        np.repeat(model.source_stations[shots], model.channels),
        model.receiver_stations[shots].ravel(),
    )
    if placed:
        words |= {
            "b69": -100,
            "b41": 100 * model.elevations[stations],
            "b45": 100 * model.elevations[sources],
        }
        words |= {"b71": -100, "b73": 100 * model.x[sources], "b81": 100 * model.x[stations]}
    samples = np.concatenate([change(model.record(shot)) for shot in shots])
    return write_segy(path, samples, model.dt, b9=np.repeat(shots + 1, model.channels), **words)


def best_correlation(stack, truth, reach):
    """The highest correlation of two sections after one shift of up to `reach` samples."""
    return max(
        np.corrcoef(np.roll(stack, shift, axis=1).ravel(), truth.ravel())[0, 1]
        for shift in range(-reach, reach + 1)
    )


def model_score(results, model):
    """The correlation of a run's stack with the model's true section, over the middle half of the line."""
    midpoints = np.unique(model.x[model.source_stations, None] + model.x[model.receiver_stations]) / 2
    middle = slice(len(midpoints) // 4, -len(midpoints) // 4)
    reach = round(4 * model.delays.max() / model.dt)
    return best_correlation(samples_of(results)[middle], model.section(midpoints[middle]), reach)
