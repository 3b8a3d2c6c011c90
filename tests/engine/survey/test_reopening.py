import json
import subprocess
import sys

import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.stages.picking import first_breaks
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import DATA, needs_field_data, new_survey

REOPEN = """
import json, sys
from pathlib import Path
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
record = start_run(read_survey(Path(sys.argv[1])), sys.argv[2]).finish().record()
print(json.dumps([record, sorted({"numba", "scipy"} & set(sys.modules))]))
"""


@pytest.mark.parametrize(
    ("name", "stage"), [("3-three-layers", "layers"), ("7-velocity-analysis", "velan"), ("8-vsp", "pick")]
)
def test_a_reopened_survey_gives_the_same_tables_and_findings(project, caching, name, stage):
    survey = project / f"{name}.toml"
    computed = start_run(read_survey(survey), stage).finish().record()
    entries = {path: path.stat().st_ino for path in (project / ".seisdeck/cache").iterdir()}
    printed = subprocess.check_output([sys.executable, "-c", REOPEN, survey, stage])
    reopened, loaded = json.loads(printed)
    assert reopened == json.loads(json.dumps(computed))
    assert entries == {path: path.stat().st_ino for path in (project / ".seisdeck/cache").iterdir()}
    assert stage != "layers" or not loaded


@needs_field_data
def test_a_new_record_is_the_only_one_picked_afresh(tmp_path, caching, monkeypatch):
    files = sorted((DATA / "refraction/geode-line").glob("*.dat"))[:3]
    open_survey(new_survey(tmp_path, "refraction", *files[1:])).run("pick")
    pick, unguided = first_breaks.pick_first_breaks, []

    def spy(*arguments):
        unguided.append(arguments[-1] is None)
        return pick(*arguments)

    monkeypatch.setattr(first_breaks, "pick_first_breaks", spy)
    open_survey(new_survey(tmp_path, "refraction", *files)).run("pick")
    assert sum(unguided) == 1
