"""Finding the kinds and their stages. A stage is found by being in a `stages` package."""

import pkgutil
from functools import cache
from importlib import import_module

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.stage import Kind, Stage

KIND_NAMES = ("probe", "refraction", "reflection", "vsp", "masw")
SHARED = "shared"


def find_kind(name: object) -> Kind:
    word = str(name).strip().lower()
    if word not in KIND_NAMES:
        raise SeisdeckError(f"unknown kind '{name}'", suggest(word, KIND_NAMES))
    return import_module(f"seisdeck.engine.kinds.{word}.kind").KIND


@cache
def stages_in(package: str) -> dict[str, type[Stage]]:
    """The stages that one kind, or `SHARED`, defines, in their usual order."""
    parent = import_module(f"seisdeck.engine.{'' if package == SHARED else f'kinds.{package}.'}stages")
    modules = [f"{parent.__name__}.{entry.name}" for entry in pkgutil.iter_modules(parent.__path__)]
    found = [stage for module in modules for stage in _defined_in(module)]
    return {stage.name: stage for stage in sorted(found, key=lambda stage: stage.rank)}


def stages_of(kind: str) -> dict[str, type[Stage]]:
    """Every stage that a kind of survey can use, in their usual order."""
    return dict(sorted((stages_in(SHARED) | stages_in(kind)).items(), key=lambda item: item[1].rank))


def find_stage(kind: str, name: object) -> type[Stage]:
    word = str(name).strip().lower()
    if stage := _in_own_module(kind, word):
        return stage
    known = stages_of(kind)
    if word in known:
        return known[word]
    owners = [other for other in KIND_NAMES if word in stages_in(other)]
    if owners:
        raise SeisdeckError(f"'{word}' is a stage of {' and '.join(owners)} surveys", suggest("", known))
    raise SeisdeckError(f"unknown stage '{name}'", suggest(word, known))


@cache
def _in_own_module(kind: str, word: str) -> type[Stage] | None:
    """A kind's stage, if its module bears its name. That spares a short run from importing all the others."""
    package, name = import_module(f"seisdeck.engine.kinds.{kind}.stages"), word.replace("-", "_")
    if not any(entry.name == name for entry in pkgutil.iter_modules(package.__path__)):
        return None
    return next((one for one in _defined_in(f"{package.__name__}.{name}") if one.name == word), None)


def _defined_in(module: str) -> list[type[Stage]]:
    classes = [value for value in vars(import_module(module)).values() if isinstance(value, type)]
    return [one for one in classes if issubclass(one, Stage) and one.__module__ == module]
