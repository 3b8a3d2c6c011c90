"""`seisdeck qc` on a line of 31 shots by 60 channels, and on one more record of it."""

import tempfile
import time
from pathlib import Path

from benchmarks.refraction_line import make_line
from benchmarks.timing import report, run
from seisdeck.engine.survey.qc import check_records, record_files

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        make_line(Path(scratch))
        report("qc of 31 shots by 60 channels", run("qc", scratch, "--json")[0], "s", 3)
        paths = record_files([Path(scratch)])
        check_records(paths[:-1])
        start = time.perf_counter()
        check_records(paths)
        report("  one more record", time.perf_counter() - start, "s", 1)
