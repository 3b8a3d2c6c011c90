"""Known grounds, their first arrivals by scikit-fmm, and the scoring of a tomogram against them."""

import numpy as np
import skfmm
from scipy.interpolate import RegularGridInterpolator

from support import DATA, column


def level(x):
    return np.zeros(np.shape(x))


def layered(velocities, *interfaces):
    """velocity(x, depth). An interface is a depth or a function of x; a velocity may be one of both."""

    def velocity(x, depth):
        layer = sum(depth > (one(x) if callable(one) else one) for one in interfaces)
        return np.choose(layer, [one(x, depth) if callable(one) else one for one in velocities]).astype(float)

    return velocity


def eikonal_times(velocity, sources, receivers, step, deepest, surface=level):
    """By fast marching from a small circle about each shot, on square cells of `step`. Air is very slow."""
    ends, step = np.concatenate([sources, receivers]), float(step)
    x = np.arange(ends.min() - 4 * step, ends.max() + 4 * step, step)
    z = np.arange(surface(x).min() - deepest, surface(x).max() + 3 * step, step) + step / 2
    across, up = np.meshgrid(x, z, indexing="ij")
    depth = surface(across) - up
    speed = velocity(across, np.maximum(depth, 0))
    speed = np.where(depth < -2 * step, speed.min() / 5, speed)
    times = np.empty(len(sources))
    for shot in np.unique(sources):
        radius = np.hypot(across - shot, up - surface(shot))
        field = skfmm.travel_time(radius - 1.5 * step, speed, step) + 1.5 * step / speed.flat[radius.argmin()]
        heard = receivers[sources == shot]
        times[sources == shot] = RegularGridInterpolator((x, z), field)((heard, surface(heard)))
    return times


def write_picks(path, sources, receivers, times, surface=level, error=None):
    rows = zip(sources, receivers, surface(sources), surface(receivers), times, strict=True)
    heading, end = ("", "") if error is None else (",error", f",{error}")
    lines = [",".join(f"{value:.7f}" for value in row) + end for row in rows]
    path.write_text("\n".join([f"source_x,receiver_x,source_z,receiver_z,time{heading}", *lines]))
    return path


def tomogram_velocity(rows):
    """velocity(x, depth) from the `tomogram` table, linear between its points."""
    x, depth = (np.unique(column(rows, name)) for name in ("x", "depth"))
    grid = RegularGridInterpolator((x, depth), column(rows, "velocity").reshape(len(x), -1))
    return lambda across, down: grid((np.clip(across, x[0], x[-1]), np.clip(down, depth[0], depth[-1])))


def tomogram_surface(rows):
    x, heights = (column(rows, name, depth=0) for name in ("x", "elevation"))
    return lambda across: np.interp(across, x, np.nan_to_num(heights))


def mean_error(found, true, length, deepest):
    """The mean of |v / true - 1| over the middle 70% of a line that starts at 0."""
    x, depth = np.meshgrid(np.linspace(0.15, 0.85, 130) * length, (np.arange(30) + 0.5) * deepest / 30)
    return float(np.mean(np.abs(found(x, depth) / true(x, depth) - 1)))


def known_ground_error(results, name):
    truth = np.loadtxt(DATA / f"refraction/known-ground/{name}-truth.csv", delimiter=",", skiprows=1)
    x, _, velocity, depth = truth[(truth[:, 0] > 14.1) & (truth[:, 0] < 79.9) & (truth[:, 3] <= 15)].T
    return float(np.mean(np.abs(tomogram_velocity(results.tables["tomogram"])(x, depth) / velocity - 1)))


def marched_misfit(results):
    """The RMS misfit of the tomogram in seconds, by scikit-fmm."""
    sources, receivers, times = (
        column(results.tables["picks"], one) for one in ("source_x", "receiver_x", "time")
    )
    rows, away = results.tables["tomogram"], sources != receivers
    step, deepest = np.ptp(column(rows, "x")) / 900, column(rows, "depth").max()
    marched = eikonal_times(
        tomogram_velocity(rows), sources, receivers, step, deepest, tomogram_surface(rows)
    )
    return float(np.sqrt(np.mean((times - marched)[away] ** 2)))
