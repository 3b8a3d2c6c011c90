"""Changing an open survey: every change is saved at once, can be undone, and overwrites nobody."""

import glob
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from seisdeck.engine.core.edits import apply_edits
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import write_whole
from seisdeck.engine.core.panels import Change
from seisdeck.engine.core.parameters import parameters_of
from seisdeck.engine.survey import rewriting
from seisdeck.engine.survey.definition import Step, read_document
from seisdeck.engine.survey.edit_file import edits_bytes, edits_path
from seisdeck.engine.survey.overrides import usual_index
from seisdeck.engine.survey.registry import find_stage
from seisdeck.engine.survey.save_lock import save_lock
from seisdeck.engine.survey.snapshot import Snapshot, from_text, read_survey


class Editor:
    """Holds the current `survey`. A change that cannot be saved raises, and is not made.

    An editor that is not `stored` keeps its changes in memory, for a quick look at a data file.
    """

    def __init__(self, survey: Snapshot, stored: bool = True) -> None:
        self.survey, self.stored = survey, stored
        self._paths = survey.path, edits_path(survey.path)
        self._seen: list[bytes | None] = []
        self._fault: SeisdeckError | None = None
        self._undo: list[tuple[Snapshot, str]] = []
        self._redo: list[tuple[Snapshot, str]] = []
        if stored:
            self.reload()

    @classmethod
    def open(cls, path: Path) -> "Editor":
        return cls(read_survey(path))

    def reload(self) -> bool:
        """Take up what something else wrote. Returns whether it did; raises once if that is broken."""
        if not self.stored or (now := self._on_disk()) == self._seen:
            return False
        self._seen = now
        self._undo.clear()
        self._redo.clear()
        try:
            self.survey, self._fault = read_survey(self.survey.path), None
        except SeisdeckError as error:
            self._fault = error
            raise
        return True

    def set_values(self, step: Step, values: Mapping[str, Any], message: str) -> None:
        """Set parameters of a step; None restores a default."""
        self.apply(step, Change(message, settings=values))

    def set_top_value(self, key: str, value: str) -> None:
        self._commit(self._with_text(rewriting.set_top_value(self.survey.text, key, value)), f"set {key}")

    def apply(self, step: Step, change: Change) -> None:
        text, known = self.survey.text, parameters_of(type(step.stage))
        for name, value in change.settings.items():
            checked = None if value is None else known[name].convert(value)
            text = rewriting.set_value(text, step.index, known[name], checked)
        survey = self.survey if text == self.survey.text else self._with_text(text)
        edits = apply_edits(survey.edits, change.put, change.remove, change.toggle)
        self._commit(replace(survey, edits=edits), change.message)

    def set_text(self, text: str, message: str) -> None:
        """Replace the survey's whole text, as one change."""
        self._commit(self._with_text(text), message)

    def add_stage(self, name: str) -> int:
        """Add a stage at its usual place, and return its index."""
        index = usual_index(read_document(self.survey.text), name)
        stage = find_stage(self.survey.definition.kind.name, name)
        self._commit(self._with_text(rewriting.add_stage(self.survey.text, index, stage)), f"add {name}")
        return index

    def remove_stage(self, step: Step) -> None:
        text = rewriting.remove_stage(self.survey.text, self._index(step))
        self._commit(self._with_text(text), f"remove {step.stage.name}")

    def move_stage(self, step: Step, by: int) -> int:
        """Move a stage one place up (-1) or down (1), and return its new index."""
        index = self._index(step)
        if not 0 <= index + by < len(read_document(self.survey.text)["stage"]):
            raise SeisdeckError(f"{step.stage.name} is already {'first' if by < 0 else 'last'}")
        text = rewriting.swap_stages(self.survey.text, index, index + by)
        self._commit(self._with_text(text), f"move {step.stage.name}")
        return index + by

    def undo(self) -> str | None:
        """Take back the last change, and return what it was."""
        return self._travel(self._undo, self._redo)

    def redo(self) -> str | None:
        return self._travel(self._redo, self._undo)

    def _index(self, step: Step) -> int:
        if step.index is None:
            raise SeisdeckError("Loading is always first, and cannot be moved or removed")
        return step.index

    def _with_text(self, text: str) -> Snapshot:
        return from_text(self.survey.path, text, self.survey.edits)

    def _commit(self, survey: Snapshot, message: str) -> None:
        before = self.survey
        if (survey.text, survey.edits) != (before.text, before.edits):
            self._save(survey)
            self._undo.append((before, message))
            self._redo.clear()

    def _travel(self, source: list[tuple[Snapshot, str]], other: list[tuple[Snapshot, str]]) -> str | None:
        if not source:
            return None
        before, (survey, message) = self.survey, source[-1]
        self._save(survey)
        source.pop()
        other.append((before, message))
        return message

    def _save(self, survey: Snapshot) -> None:
        if self.stored:
            with save_lock(survey.path):
                if self.reload():
                    cause = "was changed by another program, and has been reloaded"
                    raise SeisdeckError(cause, "Make your change again.", file=survey.path)
                if self._fault:
                    raise self._fault
                if survey.edits != self.survey.edits:
                    self._write(1, edits_bytes(survey.edits))
                    self.survey = replace(self.survey, edits=survey.edits)
                if survey.text != self.survey.text:
                    line_end = "\r\n" if b"\r" in (self._seen[0] or b"") else "\n"
                    self._write(0, survey.text.replace("\n", line_end).encode())
        self.survey = survey

    def _write(self, which: int, content: bytes) -> None:
        path = self._paths[which]
        for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.part"):
            with suppress(OSError):
                leftover.unlink()
        write_whole(path, content)
        self._seen[which] = content

    def _on_disk(self) -> list[bytes | None]:
        contents: list[bytes | None] = [None, None]
        for at, path in enumerate(self._paths):
            with suppress(OSError):
                contents[at] = path.read_bytes()
        return contents
