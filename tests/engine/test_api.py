import inspect
import re

import seisdeck.engine
from support import ROOT


def test_the_public_names_and_their_arguments_are_those_documented():
    documented = dict(
        re.findall(
            r"^\| `(\w+)(?:\((.*?)\))?` \|",
            (ROOT / "docs/python.md").read_text(encoding="utf-8"),
            re.MULTILINE,
        )
    )
    assert sorted(documented) == sorted(seisdeck.engine.__all__)
    for name, arguments in documented.items():
        if arguments:
            assert re.findall(r"(?:^|, )(\w+)", arguments) == list(
                inspect.signature(getattr(seisdeck.engine, name)).parameters
            )
