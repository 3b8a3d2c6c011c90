"""A refraction line of 31 shots by 60 channels, from files to layers.

Each trace is the one of summit-line with the nearest offset, moved to the published pick of the full line.
"""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import report, run
from seisdeck.engine import read_traces
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.pick_files import read_picks
from support import DATA, column, read_csv, write_survey
from support.files import seg2_bytes


def make_line(folder):
    line = DATA / "refraction/summit-line"
    records = {path.name: next(read_traces(path)) for path in line.glob("*.seg2")}
    placed = {(row["file"], row["channel"]): row for row in read_csv(line / "geometry.csv")}
    known = [row | placed[row["file"], row["channel"]] for row in read_csv(line / "picks.csv")]
    offsets, geophones = column(known, "receiver_x") - column(known, "source_x"), column(known, "receiver_x")
    picks = read_picks(DATA / "refraction/pick-sets/summit-31-shots.sgt", Units())[0]
    spread = np.unique(geophones)
    for number, shot in enumerate(np.unique(picks.geometry.source_x), 1):
        own = (picks.geometry.source_x == shot) & np.isfinite(picks.times)
        traces = []
        for x in spread:
            row = known[np.argmin(np.abs(offsets - x + shot) + 0.01 * np.abs(geophones - x))]
            time = np.interp(x, picks.geometry.receiver_x[own], picks.times[own]) * (abs(x - shot) > 0.1)
            trace = records[row["file"]].samples[int(row["channel"]) - 1]
            traces.append(np.roll(trace, round((time - float(row["time"])) / 0.00025)))
        strings = ["SAMPLE_INTERVAL 0.00025", "DELAY -0.2", f"SOURCE_LOCATION {shot}"]
        content = seg2_bytes(
            traces, trace_strings=lambda row, own=strings: [*own, f"RECEIVER_LOCATION {spread[row]}"]
        )
        (folder / f"{number}.seg2").write_bytes(content)
    return write_survey(folder, "refraction", 'files = ["*.seg2"]', "pick", "beam", "layers")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        survey = make_line(Path(scratch))
        report("31 shots by 60 channels, from files to picks", run("run", survey, "--to", "pick")[0], "s")
        report("  to layers", run("run", survey, "--json")[0], "s", 4)
