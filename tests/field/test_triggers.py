"""Trigger errors on public lines: two early records, and none elsewhere."""

import pytest

from seisdeck.engine import open_survey
from support import DATA, new_survey, said
from support.field import LINES

REFRACTION = DATA / "refraction"
PICK_SETS = ["geode-line/*.sgt", "known-ground/*.sgt", "pick-sets/*.sgt"]


def run_to(stage, folder, *files, **settings):
    return open_survey(new_survey(folder, "refraction", *files, **settings)).run(to=stage)


def test_two_early_triggers_are_found_and_leave_the_model_as_it_was(tmp_path):
    line, early = REFRACTION / "summit-line", REFRACTION / "summit-early-triggers"
    clean = run_to("layers", tmp_path, line / "*.seg2", data__geometry=str(line / "geometry.csv"))
    both = run_to(
        "layers", tmp_path, line / "*.seg2", early / "*.seg2", data__geometry=str(early / "geometry.csv")
    )
    found = {row["file"][-14:]: row["shift"] for row in both.tables["triggers"] if row["corrected"]}
    assert found == pytest.approx({"Rec_00006.seg2": -0.0695, "Rec_00009.seg2": -0.0607}, abs=0.002)
    assert len(both.tables["triggers"]) == 2
    for name in ("velocity", "median_depth"):
        ours, expected = (
            [row[name] for row in results.tables["layers"] if row[name]] for results in (both, clean)
        )
        assert ours == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    "files",
    [
        *(REFRACTION / name / pattern for name, pattern in LINES.items()),
        *(path for pattern in PICK_SETS for path in sorted(REFRACTION.glob(pattern))),
    ],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_a_clean_line_gets_no_warning(tmp_path, files):
    geometry = files.parent / "geometry.csv"
    settings = {"data__geometry": str(geometry)} if geometry.exists() else {}
    results = run_to("pick", tmp_path, files, **settings)
    assert not results.tables["triggers"]
    assert "reciprocal" not in said(results).lower()
