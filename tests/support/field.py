"""Our results beside the published ones, for the field tests and the accuracy benchmark."""

import numpy as np

from seisdeck.engine import correct_moveout, deconvolve, read_traces, scan_velocities, stack_traces
from support import DATA, column, read_csv, relative_rms, run_new

LINES = {"geode-line": "*.dat", "summit-line": "*.seg2", "summit-noisy-line": "*.sg2"}


def run_line(folder, name):
    line = DATA / "refraction" / name
    geometry = {"data__geometry": str(line / "geometry.csv")} if (line / "geometry.csv").exists() else {}
    return run_new(folder, "refraction", line / LINES[name], **geometry)


def against_published(results, name):
    """The size of each difference from a published pick, and our error. An unpicked trace is a miss."""

    def place(row):
        return round(float(row["source_x"]), 1), round(float(row["receiver_x"]), 1)

    ours = {place(row): row for row in results.tables["picks"]}
    shots = {shot for shot, _ in ours}
    pairs = [
        (ours.get(place(row), {"time": 9, "error": 0}), float(row["time"]))
        for row in read_csv(DATA / "refraction" / name / "picks.csv")
        if place(row)[0] in shots
    ]
    return np.array([(abs(row["time"] - time), row["error"]) for row, time in pairs]).T


def marine_velocities():
    return np.loadtxt(DATA / "reflection/marine-cdp601-velocities.csv", delimiter=",", skiprows=1)[:, 1:].T


def marine_misses(folder):
    rows = run_new(folder, "reflection", DATA / "reflection/marine-cdp601-610.su").tables["velocities"]
    times, published = marine_velocities()[:, 2:8]
    return np.interp(times, column(rows, "t0", cdp=601), column(rows, "velocity", cdp=601)) / published - 1


def seismic_unix_misses():
    def reference(name):
        return next(read_traces(DATA / "reflection/su-reference" / name))

    gather, theirs = reference("input_cdp601.sgy"), reference("nmo_plain.su").samples
    offsets = gather.headers["offset"]
    corrected, live = correct_moveout(
        gather.samples, offsets, np.interp(0.008 * np.arange(750), *marine_velocities()), 0.008
    )
    both = live & (theirs != 0)
    below = both.all(axis=0)
    return {
        "nmo": relative_rms(corrected[both], theirs[both]),
        "stack": relative_rms(
            stack_traces(corrected, "mean", live=live)[below], reference("stack_plain.su").samples[0, below]
        ),
        "semblance": relative_rms(
            scan_velocities(gather.samples, offsets, 1400 + 20 * np.arange(100), 0.008, window=10).semblance,
            reference("velan.su").samples,
        ),
        "spiking": relative_rms(deconvolve(gather.samples, 1, 25), reference("pef_spike.su").samples),
        "predictive": relative_rms(deconvolve(gather.samples, 3, 29), reference("pef_gap.su").samples),
    }


def normetal_pick_lags(folder):
    """Our P picks less the published ones, in seconds, on the live levels."""
    ours = {
        row["level"]: row["time"]
        for row in run_new(folder, "vsp", DATA / "vsp/normetal-3c.sgy").tables["picks"]
        if row["wave"] == "P"
    }
    return np.array(
        [
            ours.get(int(row["level"]), 9) - float(row["pick"])
            for row in read_csv(DATA / "vsp/normetal-reference.csv")
            if row["dead"] == "0"
        ]
    )


def splitting_pairs(folder):
    """(ours, published) for each earthquake record."""
    for row in read_csv(DATA / "vsp/splitting/published.csv"):
        window = {
            "splitting__start": float(row["start"]),
            "splitting__end": float(row["end"]),
            "splitting__max_delay": 4,
        }
        yield (
            run_new(folder, "vsp", DATA / "vsp/splitting" / row["file"], **window).tables["splitting"][0],
            row,
        )
