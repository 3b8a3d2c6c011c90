"""The manual shows what the program prints today, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys

import pytest

from support import ROOT

PAGES = {
    path: path.read_text(encoding="utf-8") for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
}
EXAMPLES = [
    (path.stem, command, shown)
    for path, text in PAGES.items()
    for command, shown in re.findall(r"^```console\n\$ seisdeck (.*?)\n(.*?)^```", text, re.M | re.S)
]


def test_every_kind_has_a_worked_example():
    kinds = {path.parent.name for path in ROOT.glob("engine/kinds/*/kind.py")}
    assert kinds and kinds <= {page for page, _, _ in EXAMPLES}


@pytest.mark.parametrize(("page", "command", "shown"), EXAMPLES, ids=[page for page, _, _ in EXAMPLES])
def test_a_worked_example_shows_what_its_command_prints(project, page, command, shown):
    arguments = [sys.executable, "-m", "seisdeck.tui", *shlex.split(command)]
    rest = subprocess.run(arguments, cwd=project, capture_output=True, text=True, check=True).stdout
    excerpts = [excerpt for excerpt in re.split(r"^\.\.\.\n", shown, flags=re.M) if excerpt]
    assert excerpts
    for excerpt in excerpts:
        assert excerpt in rest, f"docs/{page}.md is out of date. The command now prints:\n{rest}"
        rest = rest.partition(excerpt)[2]


def test_every_link_leads_to_a_file_and_a_heading():
    for path, text in PAGES.items():
        prose = re.sub(r"```.*?```", "", text, flags=re.S)
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            target = path.parent / name if name else path
            assert target.exists(), (path.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.M)
                assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
