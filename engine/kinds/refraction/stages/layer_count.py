"""How many layers the picks support, by the misfit of rays traced through each model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.near_surface.gradient import is_gradient
from seisdeck.engine.methods.near_surface.layer_fitting import traced
from seisdeck.engine.methods.near_surface.layered_model import (
    FEWEST_SHOTS_FOR_TIME_TERMS,
    Model,
    invert,
    mean_slowness,
    shot_positions,
)
from seisdeck.engine.methods.near_surface.pick_noise import Observed
from seisdeck.engine.methods.near_surface.travel_times import Branch, TravelTimes

# A further layer must explain this share of the misfit that the picks' noise does not; at the second share
# it is mentioned. Ground that is not layers leaves a misfit of which any further layer explains a little.
_WORTH_A_LAYER, _WORTH_A_WORD = 2 / 3, 0.3
# If the simpler model has a chi-squared below the first number, the share must reach the second.
_ADEQUATE, _BEYOND_DOUBT = 2.0, 0.9
# It must also cut chi-squared by this much for each number that it adds, and for at least three.
_PRICE = 4.0
# Its velocity must be this much above the last, and known to this share.
_CONTRAST, _UNMEASURED = 1.12, 0.5


@dataclass(frozen=True)
class _Trial:
    model: Model
    times: Array
    excess: float
    rms: float


def choose_count(
    branches_for: Callable[[int], Sequence[Branch]],
    counts: range,
    picks: TravelTimes,
    seen: Observed,
    units: Units,
) -> tuple[int, list[Finding]]:
    """The number of layers among `counts`, going up for as long as each further layer earns its place."""
    count = counts[0]
    kept = _trial(branches_for(count), count, picks, seen) if len(counts) > 1 else None
    for more in counts[1:]:
        if kept and (
            kept.excess <= 1 or (count > 2 and is_gradient(picks, _noise(seen), kept.model.velocities[0]))
        ):
            break
        tried = _trial(branches_for(more), more, picks, seen)
        if tried is None or not _is_sound(tried.model, units):
            break
        share = _explained(kept, tried, seen) if kept else 1.0
        if kept and share < _BEYOND_DOUBT and _within_errors(kept, seen):
            share = min(share, _WORTH_A_LAYER / 2)
        if share < _WORTH_A_LAYER:
            return count, [_left_out(more, kept, tried)] if kept and share > _WORTH_A_WORD else []
        count, kept = more, tried
    return count, []


def _within_errors(trial: _Trial, seen: Observed) -> bool:
    """Errors larger than the scatter say that neighbouring picks err together, which can mimic a layer."""
    return seen.chi_squared(trial.times) < min(_ADEQUATE, trial.excess**2 / 2)


def _noise(seen: Observed) -> float:
    return float(np.median(seen.noise))


def _trial(branches: Sequence[Branch], count: int, picks: TravelTimes, seen: Observed) -> _Trial | None:
    """None if the branches do not make that many layers."""
    if not branches:
        return None
    top = mean_slowness([one for one in branches if one.layer == 1])[0]
    # The misfit hardly depends on the top velocity, so any slow one serves where none was recorded.
    top = top if top > 0 else 2 * max(abs(one.arrival.slowness) for one in branches)
    time_terms = len(shot_positions(branches)) >= FEWEST_SHOTS_FOR_TIME_TERMS
    model = invert(picks, branches, (1 / top, 0.0), count, time_terms)
    if len(model.velocities[0]) < count or not np.isfinite(model.velocities[0]).all():
        return None
    model = traced(model, picks, seen, refine=True, top_is_free=True)
    predicted = model.predicted[seen.rows]
    return _Trial(model, predicted, seen.excess(predicted), seen.rms(predicted))


def _is_sound(model: Model, units: Units) -> bool:
    """A lone refractor always is, so that later checks can say what is wrong with it."""
    velocities, errors = model.velocities
    return len(velocities) == 2 or bool(
        units.is_possible(velocities[-1])
        and (velocities[1:] > _CONTRAST * velocities[:-1]).all()
        and not (errors[1:] > _UNMEASURED * velocities[1:]).any()
    )


def _explained(kept: _Trial, tried: _Trial, seen: Observed) -> float:
    """The share of the misfit beyond the noise that a further layer explains; 0 if chance could do it."""
    without, within = seen.compare(kept.times, tried.times)
    added = max(3.0, tried.model.freedom - kept.model.freedom)
    if len(seen.rows) * (without - within) < _PRICE * added * max(1.0, within):
        return 0.0
    return float((without - within) / max(without - 1, 1e-9))


def _left_out(count: int, kept: _Trial, tried: _Trial) -> Finding:
    return Finding(
        "warning",
        f"The picks hint at {count} layers, but the last is left out: it cuts the misfit only from "
        f"{1000 * kept.rms:.2f} to {1000 * tried.rms:.2f} ms",
        f"If it is real, the deepest velocity is a blend of two. Compare with count = {count}.",
        Place(panel="times"),
        fix=(f"layers.count={count}",),
    )
