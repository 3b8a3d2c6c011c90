import pytest

from seisdeck.engine.survey.registry import KIND_NAMES
from support import ROOT


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_kind_has_the_same_rooms(kind):
    rooms = {path.stem for path in (ROOT / "engine" / "kinds" / kind).iterdir() if path.name[0] not in "_."}
    assert rooms == {"kind", "model", "checks", "loading", "stages", "views"}
