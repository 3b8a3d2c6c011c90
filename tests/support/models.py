"""The published models, and the measures that their papers use."""

import numpy as np

from seisdeck.engine import correct_moveout, stack_traces
from support import run_example, samples_of

NOISY_INTERCEPT = 2 * 3 * np.sqrt(1 / 500**2 - 1 / 1000**2)
TIMES = 0.002 * np.arange(700)


def noisy_errors(snr, seeds):
    """Velocity and intercept errors as shares of the truth, then as multiples of their stated errors.

    A seed with no refractor counts as infinitely wrong.
    """
    rows = []
    for seed in seeds:
        found = run_example("noisy", "beam", synthetic__snr=snr, synthetic__seed=seed).tables["branches"]
        branch = next((row for row in found if row["layer"] == 2), None)
        if branch is None:
            rows.append([np.inf, np.inf, np.nan, np.nan])
            continue
        misses = np.abs([branch["velocity"] - 1000, branch["intercept"] - NOISY_INTERCEPT])
        rows.append(
            [
                *misses / [1000, NOISY_INTERCEPT],
                *misses / [branch["velocity_error"], branch["intercept_error"] or 1e-9],
            ]
        )
    return np.array(rows)


def three_layer_stack(method, iterations=6, **settings):
    """Yen's three-layer model, corrected without a mute and stacked."""
    gather = samples_of(
        run_example("multiples", "synthetic", **{"synthetic__gathers": 1, "synthetic__noise": 0, **settings})
    )
    velocities = np.interp(TIMES, [0.25, 0.45, 0.5, 0.85], [1500, 1795, 1795, 2437])
    corrected, live = correct_moveout(gather, np.arange(100, 651, 50), velocities, 0.002, stretch=None)
    return stack_traces(corrected, method, iterations, live=live)


def peak(trace, start, end):
    return np.abs(trace[(start <= TIMES) & (end >= TIMES)]).max()


def primary_to_multiple(trace):
    """The weaker primary's peak over the strongest multiple's, in decibels."""
    primary = min(peak(trace, 0.45, 0.5), peak(trace, 0.85, 0.9))
    return 20 * np.log10(
        primary / max(peak(trace, 0.3, 0.44), peak(trace, 0.52, 0.84), peak(trace, 0.92, 1.39))
    )


def optimum_loss(seed):
    """Decibels lost on Yen's weights model by estimating the weights rather than knowing them."""
    scales, ratios = np.array([1, 1, 0.5, 2, 1, 1]), np.array([4, 2, 1, 0.5, 2, 0.25])
    model = {
        "times": [0.1, 0.2, 0.33, 0.45],
        "velocities": [],
        "amplitudes": [1, -0.8, 0.6, 1],
        "multiples": 0,
        "fold": 6,
        "length": 0.56,
        "wavelet": "ricker",
        "noise": 0,
        "gathers": 1,
    }
    settings = {f"synthetic__{key}": value for key, value in model.items()}
    signal = samples_of(run_example("multiples", "synthetic", **settings))[0]
    noisy = {
        "synthetic__scales": scales.tolist(),
        "synthetic__ratios": ratios.tolist(),
        "synthetic__seed": seed,
    }
    traces = samples_of(run_example("multiples", "synthetic", **settings, **noisy))

    def quality(trace):
        part = signal * (trace @ signal) / (signal @ signal)
        return 10 * np.log10(part @ part / np.sum((trace - part) ** 2))

    return quality((ratios / scales) @ traces) - quality(stack_traces(traces, "optimum"))
