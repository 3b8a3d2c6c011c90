"""A refraction line of 31 shots by 60 channels, from files to layers. It repeats summit-line's records."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.timing import report, run
from support import DATA, read_csv, write_survey


def make_line(folder, shots=31):
    line = DATA / "refraction/summit-line"
    records, geometry = sorted(line.glob("*.seg2")), read_csv(line / "geometry.csv")
    rows = ["file,channel,source_x,receiver_x"]
    for shot in range(shots):
        # Each round moves along by a spread, or records at one place would be taken as one shot.
        record, move = records[shot % len(records)], 61 * (shot // len(records))
        shutil.copyfile(record, folder / f"{shot}.seg2")
        rows += [
            f"{shot}.seg2,{row['channel']},{float(row['source_x']) + move},{float(row['receiver_x']) + move}"
            for row in geometry
            if row["file"] == record.name
        ]
    (folder / "geometry.csv").write_text("\n".join(rows))
    data = 'files = ["*.seg2"]\ngeometry = "geometry.csv"'
    return write_survey(folder, "refraction", data, "pick", "beam", "layers")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        survey = make_line(Path(scratch))
        report("31 shots by 60 channels, from files to picks", run("run", survey, "--to", "pick")[0], "s")
        report("  to layers", run("run", survey, "--json")[0], "s", 4)
