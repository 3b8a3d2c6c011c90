import ast
import re

import numpy as np
import pytest

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place, merge
from seisdeck.engine.survey.definition import read_document
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.fixes import remedy, rewrite
from seisdeck.engine.survey.registry import KIND_NAMES
from seisdeck.engine.survey.runner import Runner
from support import ROOT, write_survey
from support.files import write_segy

# A value for each setting that a finding works out from the data.
_WORKED_OUT = {"distances": "offsets", "sample_format": "int32", "phase": "minimum"}


def offered_settings():
    """(file, setting) for each one written in the engine, so that a renamed parameter is noticed."""
    for path in sorted((ROOT / "engine").rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if re.search(r'"[\w-]+\.\w+=', text) else ():
            for item in node.elts if isinstance(node, ast.Tuple) else ():
                if found := re.fullmatch(r"f?'([\w-]+\.(\w+))=(.*)'", ast.unparse(item)):
                    value = _WORKED_OUT.get(found[2], "3") if "{" in found[3] else found[3]
                    yield path, f"{found[1]}={value}"


def is_accepted(kind, setting):
    try:
        rewrite(f'format = 1\nkind = "{kind}"\n[data]\n', 0, [setting])
    except SeisdeckError:
        return False
    return True


def test_every_fix_in_the_engine_is_accepted_by_a_survey():
    offered = list(offered_settings())
    assert len(offered) > 20 and not is_accepted("refraction", "layers.cuont=3")
    for path, setting in offered:
        kinds = [kind for kind in KIND_NAMES if kind == path.relative_to(ROOT).parts[2]] or KIND_NAMES
        assert any(is_accepted(kind, setting) for kind in kinds), (path.name, setting)


def found(editor, words):
    outcomes = enumerate(Runner().run(editor.survey))
    return [(at, one) for at, outcome in outcomes for one in outcome.findings if words in one.message]


@pytest.mark.parametrize(
    ("kind", "data", "stages", "words", "change"),
    [
        ("vsp", 'files = ["t.csv"]', [], "too long for seconds", 'set data.time_unit = "ms"'),
        (
            "vsp",
            'files = ["t.csv"]\nsource_offset = 300',
            ['velocity method = "slant"'],
            "straight rays",
            'set velocity.method = "ray"',
        ),
        ("refraction", 'files = ["a.sgy"]', [], "exactly 1 apart", "set data.trust_headers = true"),
        (
            "reflection",
            "",
            ["synthetic", "fk", 'stack method = "iterative"'],
            "f-k filter comes",
            "disable fk",
        ),
        (
            "reflection",
            "",
            ["synthetic", 'stack method = "iterative"', "gain", "decon"],
            "comes after the iterative",
            "move decon before stack",
        ),
    ],
)
def test_a_fix_ends_its_finding_and_is_undone_in_one_step(tmp_path, kind, data, stages, words, change):
    (tmp_path / "t.csv").write_text("depth,P\n100,160\n200,180\n300,212\n400,250\n")
    write_segy(
        tmp_path / "a.sgy", np.random.default_rng(0).normal(size=(12, 200)), b81=np.arange(1, 13), b9=1
    )
    path = write_survey(tmp_path, kind, data, *stages)
    editor, before = Editor.open(path), path.read_text()
    at, finding = found(editor, words)[0]
    fix = remedy(editor.survey.text, at, finding)
    assert fix.words == change
    editor.set_text(*fix)
    assert not found(Editor.open(path), words)
    assert editor.undo() == change and path.read_text() == before


def stages_after(folder, position, fix, *stages):
    text = write_survey(folder, "refraction", "", *stages).read_text()
    made = remedy(text, position, Finding("warning", "", fix=fix))
    return made and read_document(made.text)["stage"]


def test_a_stage_is_added_or_enabled_and_then_no_longer_offered(tmp_path):
    fix, wanted = ("tomography.enabled=true",), [{"use": "layers"}, {"use": "tomography"}]
    assert stages_after(tmp_path, 1, fix, "layers") == wanted
    assert stages_after(tmp_path, 1, fix, "layers", "tomography enabled = false") == wanted
    assert stages_after(tmp_path, 1, fix, "layers", "tomography") is None


def test_a_setting_spares_a_later_stage_of_the_same_name(tmp_path):
    stages = ['bandpass phase = "zero"', "pick", 'bandpass phase = "zero"']
    after = stages_after(tmp_path, 2, ("bandpass.phase=minimum",), *stages)
    assert [stage.get("phase") for stage in after] == ["minimum", None, "zero"]


def test_a_merged_finding_keeps_its_members_and_only_a_fix_that_they_share():
    def odd(file, value):
        return Finding("warning", file, "", Place(file), "files are odd", fix=(f"data.dt={value}",))

    (same,), (mixed,) = merge([odd("a", 1), odd("b", 1)]), merge([odd("a", 1), odd("b", 2)])
    assert (same.fix, mixed.fix) == (("data.dt=1",), ())
    assert mixed.members == (odd("a", 1), odd("b", 2))
