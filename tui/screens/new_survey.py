"""Making a survey in four questions: its kind, its files, its units and its name."""

import glob
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import legible
from seisdeck.engine.core.stage import Kind
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.units import SURVEY_UNITS
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.survey.data_files import expand, matching
from seisdeck.engine.survey.registry import KIND_NAMES, find_kind
from seisdeck.engine.survey.template import create_survey
from seisdeck.tui.screens.base import Page
from seisdeck.tui.screens.chooser import Chooser, Option, Prompt
from seisdeck.tui.widgets.line_editor import LineEditor

_MOST_LISTED = 2000


class FilePrompt(Prompt):
    """A path or pattern, with what it could be completed to listed under it."""

    def __init__(self, owner: Page, folder: Path, kind: Kind, accept: Callable[[list[Path]], object]) -> None:
        title = "New survey 2/4: data files, as a name or a pattern such as shots/*.dat"
        super().__init__(owner, title, lambda _: accept(self._files()))
        self._folder, self._kind = folder, kind

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("Tab", "complete"), ("*", "any letters"), (";", "between several"), *super().hints()]

    def status(self) -> str:
        with suppress(SeisdeckError):
            return f"{counted(len(self._files()), 'file')} chosen"
        return "No file chosen yet"

    def paint_body(self, grid: Grid) -> None:
        super().paint_body(grid)
        names = [Path(name).name + "/" * name.endswith("/") for name in self._completions()]
        rows, width = max(1, grid.height - 3), max(map(len, names), default=0) + 3
        for at, name in enumerate(names[: rows * max(1, grid.width // width)]):
            grid.write(3 + at // rows * width, 3 + at % rows, name)

    def handle(self, key: str) -> None:
        if key == "tab":
            before, mark, last = self.editor.text.rpartition(";")
            if not glob.has_magic(last) and (common := os.path.commonprefix(self._completions())):  # noqa: RUF071
                self.editor = LineEditor()
                self.editor.insert(before + mark + common)
            return
        if key == "enter":
            # Whatever is wrong with the files is said now, while the answer can still be changed.
            self._kind.usual_stages(self._files())
        super().handle(key)

    def _patterns(self) -> list[str]:
        return [os.path.expanduser(part.strip()) for part in self.editor.text.split(";")]  # noqa: PTH111

    def _files(self) -> list[Path]:
        patterns, completions = self._patterns(), self._completions()
        patterns[-1] = completions[0] if len(completions) == 1 and patterns[-1] else patterns[-1]
        files = expand(self._folder, [pattern for pattern in patterns if pattern])
        for folder in filter(Path.is_dir, files):
            raise SeisdeckError("is a folder", "Add a pattern after it, such as *.dat.", file=folder)
        return files

    def _completions(self) -> list[str]:
        typed = self._patterns()[-1]
        folder = self._folder.absolute()
        found = matching(folder, typed if glob.has_magic(typed) else typed + "*")[:_MOST_LISTED]
        names = found if Path(typed).is_absolute() else [path.relative_to(folder) for path in found]
        return sorted(legible(name.as_posix()) + "/" * (folder / name).is_dir() for name in names)


def ask_for_survey(owner: Page, folder: Path, created: Callable[[Path], None]) -> None:
    ask = owner.app.push_screen

    def ask_files(kind: str) -> None:
        ask(FilePrompt(owner, folder, find_kind(kind), partial(ask_units, kind)))

    def ask_units(kind: str, files: list[Path]) -> None:
        native = find_kind(kind).native_units(files) or "m"
        units = sorted(SURVEY_UNITS, key=lambda unit: unit != native)
        options = [
            Option(unit, f"velocities in {unit}/s", partial(ask_name, kind, files, unit)) for unit in units
        ]
        ask(Chooser(owner, "New survey 3/4: unit of length, also for files that name none", options))

    def ask_name(kind: str, files: list[Path], unit: str) -> None:
        stem = files[0].stem if len(files) == 1 else files[0].resolve().parent.name
        names = (stem if number == 1 else f"{stem}-{number}" for number in range(1, 1000))
        free = next(name for name in names if not (folder / f"{name}.toml").exists())

        def create(name: str) -> None:
            path = folder / f"{Path(name).name.removesuffix('.toml') or free}.toml"
            create_survey(path, kind, [str(file) for file in files], {"units": unit})
            created(path)

        ask(Prompt(owner, "New survey 4/4: its name", create, free))

    ask(
        Chooser(
            owner,
            "New survey 1/4: its kind",
            [Option(name, find_kind(name).summary, partial(ask_files, name)) for name in KIND_NAMES],
        )
    )
