"""The measured figures for which the tests hold only a bar."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import report
from support import DATA, column, field, models, run_example, run_new


def refraction_models():
    for name, truth in (
        ("dipping", [500, 2000, 8.0306, 15.056]),
        ("three-layers", [500, 1500, 3500, 8, 8, 23, 23]),
    ):
        tables = run_example(name).tables
        found = [*column(tables["layers"], "velocity"), *column(tables["depths"], "depth")]
        report(f"{name}: worst velocity or depth", 100 * np.abs(np.divide(found, truth) - 1).max(), "%", 1)
        print("  dips", column(tables["layers"], "dip").round(3))
    for snr in (2.67, 0.68, 0.17, 0.05):
        errors = models.noisy_errors(snr, range(100))
        found = errors[np.isfinite(errors[:, 0]), 2:]
        print(
            f"SNR {snr}: found {len(found)}; median % {100 * np.median(errors[:, :2], axis=0).round(4)};",
            end=" ",
        )
        print("within 1 and 2 sigma", *(np.mean(found < count, axis=0).round(2) for count in (1, 2)))
    alarms = sum(
        bool(run_example("noisy", synthetic__snr=1e-9, synthetic__seed=seed).tables["branches"])
        for seed in range(1000, 1300)
    )
    report("records of pure noise that gave a branch, of 300", alarms, "")


def iterative_stack():
    print("statics (ms), then for the mean and 6 iterations: primary over multiple (dB), primary kept (%)")
    true = (
        0.2
        * np.abs(np.sin(2 * np.pi * 41 * models.TIMES[:25]) * np.cos(np.pi * models.TIMES[:25] / 0.1)).max()
    )
    for statics in (0, 1, 2, 4, 6, 8):
        figures = []
        for method in ("mean", "iterative"):
            traces = [
                models.three_layer_stack(method, synthetic__statics=statics / 1000, synthetic__seed=seed)
                for seed in range(25)
            ]
            figures += [
                np.median([models.primary_to_multiple(one) for one in traces]),
                np.median([100 * models.peak(one, 0.85, 0.9) / true for one in traces]),
            ]
        print(statics, np.round(figures, 1))
    report(
        "optimum stack: loss by estimating the weights",
        np.median([models.optimum_loss(seed) for seed in range(50)]),
        "dB",
        1,
    )


def synthetic_well():
    tables = run_example("8-vsp", synthetic__sweep_length=16).tables
    misses = [column(tables["rotation"], name) - column(tables["model"], name) for name in ("phi", "theta")]
    report("VSP: worst tool angle", np.nanmax(np.abs((np.array(misses) + 180) % 360 - 180)), "deg", 2)
    layers = {"P": [2000, 2500, 3000], "S": [900, 1250, 1600]}
    shares = [
        row["velocity"] / layers[row["wave"][0]][np.searchsorted([560, 720], row["depth"])]
        for row in tables["interval"]
    ]
    report("VSP: worst interval velocity", 100 * np.abs(np.array(shares) - 1).max(), "%", 2)
    report("VSP: reflector", abs(tables["events"][0]["depth"] - 950), "m", 20)
    report(
        "VSP: worst fast direction", np.abs(column(tables["splitting"], "fast_radial") - 30).max(), "deg", 3
    )


def field_data(folder):
    runs = {"geode-hard-shots": run_new(folder, "refraction", DATA / "refraction/geode-hard-shots/*.dat")}
    for name in field.LINES:
        results = runs[name] = field.run_line(folder, name)
        print(
            name,
            "model",
            column(results.tables["layers"], "velocity").round(),
            column(results.tables["layers"], "median_depth").round(2),
        )
    print("line: median, 90th percentile (ms), within 2σ (%), median σ (ms)")
    for name, results in runs.items():
        misses, errors = 1000 * field.against_published(results, name)
        shown = *np.percentile(misses, [50, 90]), 100 * np.mean(misses < 2 * errors), np.median(errors)
        print(name, np.round(shown, 2))
    print(
        "against Seismic Unix (%)",
        {name: round(100 * float(miss), 3) for name, miss in field.seismic_unix_misses().items()},
    )
    report("marine CDP 601: worst velocity", 100 * np.abs(field.marine_misses(folder)).max(), "%", 3)
    lags = field.normetal_pick_lags(folder)
    print(
        "normetal: shift (ms)",
        round(1000 * np.median(lags), 2),
        "within 1 ms",
        np.mean(np.abs(lags - np.median(lags)) <= 0.001),
    )
    for ours, theirs in field.splitting_pairs(folder):
        print(theirs["file"], ours["fast"], theirs["fast"], ours["delay"], theirs["delay"])


if __name__ == "__main__":
    refraction_models()
    iterative_stack()
    synthetic_well()
    if DATA.is_dir():
        with tempfile.TemporaryDirectory() as scratch:
            field_data(Path(scratch))
