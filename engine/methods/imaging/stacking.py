"""Stack methods, on aligned (trace, sample). Samples that are not `live` are left out; live zeros count."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, divide, running_sum
from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.methods.imaging import _stacking
from seisdeck.engine.methods.validation import as_array, as_count, as_live_traces, check_lengths
from seisdeck.engine.methods.velocity.semblance import semblance_along_time

Method = Literal[
    "mean", "median", "diversity", "windowed-diversity", "optimum", "optimum-filter", "coherence",
    "iterative", "single-trace",
]  # fmt: skip
METHODS: tuple[Method, ...] = get_args(Method)
ITERATIVE = ("iterative", "single-trace")
WINDOWED = ("windowed-diversity", "coherence")
# The optimum filter's bands: few enough that each holds the cycles to estimate its weights from.
_BANDS = 8
# A trace whose signal is under this share of the mean is raised no further, or its noise would be blown up.
_LEAST_SCALE = 0.2
# No window is credited with less than this share of the traces' mean energy, or silence would win.
_QUIETEST = 1e-3
# No trace is credited with less noise than this share of its energy: the estimate is too rough.
_LEAST_NOISE = 0.03


def stack_traces(
    samples: ArrayLike,
    method: Method = "iterative",
    iterations: int = 4,
    *,
    live: Array | None = None,
    offsets: ArrayLike | None = None,
    window: int = 25,
    equalise: bool = False,
) -> Array:
    """One trace from aligned (trace, sample), in their unit and polarity. Only `live` samples count.

    - `mean` and `median` are those of the live samples at each time.
    - `diversity` weights each trace by 1/RMS (Yen, Colorado School of Mines thesis T-2914, 1984).
    - `windowed-diversity` weights each sample by 1/energy in a centred `window` of samples.
    - `optimum` weights each trace by its signal-to-noise ratio over its signal scale (Robinson,
      Geophysics 35, 1970). `optimum-filter` does so in each frequency band (White, 1977).
    - `coherence` is the mean times the semblance in a centred `window` of samples.
    - `iterative` is Naess's stack (Geophysical Prospecting 27, 1979), which does not preserve amplitudes.
    - `single-trace` clips to that stack's bounds the live trace of least absolute offset, or else the first.

    `equalise` first divides out each trace's signal scale. An argument that the method has no use for is
    ignored.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise SeisdeckError(f"unknown stack method '{method}'", suggest(str(method), METHODS))
    samples, live = as_live_traces(samples, live)
    if method in ITERATIVE:
        iterations = as_count("iterations", iterations)
    if method in WINDOWED:
        window = as_count("window", window)
    if method == "single-trace" and offsets is not None:
        check_lengths(samples=samples, offsets=as_array("offsets", offsets))
    return apply_stack(samples, method, iterations, live, offsets, window, equalise)


def apply_stack(
    samples: Array,
    method: Method,
    iterations: int,
    live: Array | None,
    offsets: ArrayLike | None,
    window: int,
    equalise: bool = False,
) -> Array:
    """As `stack_traces`, for streaming a line. The arrays must be finite and match: nothing is checked."""
    values = np.ascontiguousarray(samples, np.float32)
    alive = np.ones(values.shape, bool) if live is None else live
    if equalise or method not in ITERATIVE:
        values = np.where(alive, values, np.float32(0))
    if equalise:
        values = equalised(values, alive)
    if method in ITERATIVE:
        upper, lower = iterative_bounds(values, iterations, alive)
        if method == "iterative":
            return upper + lower
        order = np.arange(len(values)) if offsets is None else np.argsort(np.abs(offsets), kind="stable")
        return np.clip(values[order[alive[order].argmax(axis=0)], np.arange(values.shape[1])], lower, upper)
    return _other_stack(values, alive, method, window).astype(np.float32)


def iterative_bounds(samples: Array, iterations: int, live: Array | None = None) -> tuple[Array, Array]:
    """The bounds P ≥ 0 ≥ N of Naess's iterative stack (Geophysical Prospecting 27, 1979), which is P + N.

    From P = +∞, N = −∞, each iteration sets P to the mean of the M live samples clipped to [0, P],
    and N to the mean of them clipped to [N, 0]. One iteration therefore gives the mean. The bounds are in
    the unit of the samples, one for each time.
    """
    upper, lower, _ = bounds_of_gathers(samples, np.array([len(samples)]), iterations, live)[0]
    return upper, lower


def bounds_of_gathers(samples: Array, ends: Array, iterations: int, live: Array | None) -> Array:
    """`iterative_bounds` and the live count, as (gather, 3, sample). Gathers stop at rows `ends`."""
    alive = np.ones(samples.shape, bool) if live is None else np.ascontiguousarray(live, bool)
    values, left = np.ascontiguousarray(samples, np.float32), np.array([int(iterations)])
    found, scratch = (np.zeros((*shape, values.shape[1]), np.float32) for shape in ((len(ends), 3), (4,)))
    _stacking.bounds(values, alive.view(np.uint8), ends.astype(np.int64), left, found, scratch)
    if left[0] != int(iterations):
        return bounds_of_gathers(np.where(alive, samples, 0), ends, iterations, alive)
    return found


def signal_scales(products: Array) -> tuple[Array, Array]:
    """Each trace's signal scale aᵢ, with a mean size of 1, and its signal-to-noise energy ratio rᵢ.

    `products` are the mean products of every pair of traces. A reversed trace has a negative scale.
    Off the diagonal the cross-products are aᵢ·aⱼ·S (Robinson, Geophysics 35, 1970); that is fitted
    by least squares, on traces of equal energy. With under three traces it cannot be.
    """
    sizes = np.sqrt(np.maximum(np.diag(products), 0))
    alike = divide(products, np.outer(sizes, sizes)) * (1 - np.eye(len(sizes)))
    if np.count_nonzero(sizes) < 3 or not alike.any():
        return np.ones(len(sizes)), (sizes > 0).astype(float)
    shares = np.where(sizes > 0, 0.7, 0.0)
    for _ in range(40):
        fitted = divide(alike @ shares, np.sum(shares**2) - shares**2)
        shares = np.clip((shares + fitted) / 2, -np.sqrt(1 - _LEAST_NOISE), np.sqrt(1 - _LEAST_NOISE))
    scales = shares * sizes
    return divide(scales, np.abs(scales[sizes > 0]).mean()), shares**2 / (1 - shares**2)


def equalised(samples: Array, live: Array) -> Array:
    """Each trace over the size of its `signal_scales`. Polarity is kept; muted samples must be zero."""
    scales = signal_scales(_cross_products(samples, live))[0]
    return (samples / np.maximum(np.abs(scales), _LEAST_SCALE)[:, None]).astype(np.float32)


def _other_stack(samples: Array, live: Array, method: Method, window: int) -> Array:
    fold = live.sum(axis=0)
    if method == "median":
        ordered, columns = np.sort(np.where(live, samples, np.inf), axis=0), np.arange(len(fold))
        middle = ordered[np.maximum(fold - 1, 0) // 2, columns] / 2 + ordered[fold // 2, columns] / 2
        return np.where(fold > 0, middle, 0)
    if method in ("diversity", "windowed-diversity"):
        energy = np.square(samples, dtype=float)
        if method == "diversity":
            weights = divide(1.0, np.sqrt(divide(energy.sum(axis=1), live.sum(axis=1))))[:, None]
        else:
            level = divide(running_sum(energy, window), running_sum(live, window))
            weights = divide(1.0, np.maximum(level, _QUIETEST * level.mean(axis=0)))
        return divide(np.sum(weights * samples, axis=0), np.sum(weights * live, axis=0))
    if method == "optimum":
        return _optimum(samples, live)
    if method == "optimum-filter":
        return sum((_optimum(band * live, live) for band in _bands(samples)), np.zeros(len(fold)))
    mean = divide(samples.sum(axis=0, dtype=float), fold)
    return mean * semblance_along_time(samples, live, window) if method == "coherence" else mean


def _cross_products(samples: Array, live: Array) -> Array:
    values, mask = samples.astype(float), live.astype(float)
    return divide(values @ values.T, mask @ mask.T)


def _optimum(samples: Array, live: Array) -> Array:
    scales, ratios = signal_scales(_cross_products(samples, live))
    return divide(divide(ratios, scales) @ samples, ratios @ live)


def _bands(samples: Array) -> list[Array]:
    """Overlapping bands of equal energy that add up to the traces, for White's (1977) stacking filter."""
    count = samples.shape[1]
    spectra = np.fft.rfft(samples, 2 * count)
    energy = np.cumsum(np.sum(np.abs(spectra).astype(float) ** 2, axis=0))
    position = (_BANDS - 1) * divide(energy, energy[-1])
    return [
        np.fft.irfft(spectra * np.maximum(1 - np.abs(position - band), 0))[:, :count]
        for band in range(_BANDS)
    ]
