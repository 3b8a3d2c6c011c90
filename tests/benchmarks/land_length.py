"""From raw land shots to a stack: the sample line, and synthetic ones of its size and ten times that."""

import os
import tempfile
from pathlib import Path

from benchmarks.timing import report, run
from seisdeck.engine.methods.imaging.land_model import LandModel
from support import DATA, new_survey
from support.land import write_land


def timed(folder, shots, repeats):
    survey = new_survey(folder, "reflection", shots)
    return run("run", survey, "--to", "stack", "--traces", survey.with_suffix(".su"), repeats=repeats)


if __name__ == "__main__":
    os.environ["SEISDECK_CACHE"] = "off"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        report(
            "the land line, to a stack", timed(folder, DATA / "reflection/land-line/shots.sgy", 3)[0], "s", 10
        )
        (short, _), (long, memory) = (
            timed(folder, write_land(folder / f"{shots}.sgy", LandModel(shots=shots, length=1.2)), 1)
            for shots in (60, 600)
        )
        report("600 shots, over the time of 60", long / short, "", 12)
        report("  their memory", memory, "MB", 600)
