"""A survey as it stands at one moment: its file's text, what that means, and its edits."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seisdeck.engine.core.edits import Edits
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import legible
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Load
from seisdeck.engine.formats.text_file import read_text
from seisdeck.engine.survey.data_files import expand
from seisdeck.engine.survey.definition import Definition, define, read_document
from seisdeck.engine.survey.edit_file import edits_path, read_edits, unknown_actions
from seisdeck.engine.survey.overrides import override


@dataclass(frozen=True)
class Snapshot:
    """`findings` are about the survey file itself."""

    path: Path
    text: str
    definition: Definition
    edits: Edits = ()
    findings: tuple[Finding, ...] = ()

    @property
    def title(self) -> str:
        return self.definition.title or legible(self.path.stem)

    def data_files(self) -> list[Path]:
        first = self.definition.steps[0].stage
        return expand(self.path.parent, first.files) if isinstance(first, Load) else []


def from_text(
    path: Path, text: str, edits: Edits = (), settings: Mapping[str, Any] | None = None
) -> Snapshot:
    try:
        definition = define(override(read_document(text), settings or {}))
    except SeisdeckError as error:
        raise error.within(path) from None
    return Snapshot(path, text, definition, edits)


def read_survey(path: Path, settings: Mapping[str, Any] | None = None) -> Snapshot:
    """Read a survey file and its edits. `settings` override the file, and are not saved."""
    text = read_text(path)
    made = from_text(path, text.content, read_edits(edits_path(path)), settings)
    findings = (*text.findings, *unknown_actions(edits_path(path), made.edits))
    return Snapshot(path, made.text, made.definition, made.edits, findings)
