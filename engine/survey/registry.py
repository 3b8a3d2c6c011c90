"""Finding the kinds and their stages. A stage is found by being in a `stages` package."""

import pkgutil
from functools import cache
from importlib import import_module

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.stage import Kind, Stage

KIND_NAMES = ("probe", "refraction", "reflection", "vsp")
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
    found = []
    for entry in pkgutil.iter_modules(parent.__path__):
        module = import_module(f"{parent.__name__}.{entry.name}")
        classes = [value for value in vars(module).values() if isinstance(value, type)]
        found += [one for one in classes if issubclass(one, Stage) and one.__module__ == module.__name__]
    return {stage.name: stage for stage in sorted(found, key=lambda stage: stage.rank)}


def stages_of(kind: str) -> dict[str, type[Stage]]:
    """Every stage that a kind of survey can use, in their usual order."""
    return dict(sorted((stages_in(SHARED) | stages_in(kind)).items(), key=lambda item: item[1].rank))


def find_stage(kind: str, name: object) -> type[Stage]:
    word, known = str(name).strip().lower(), stages_of(kind)
    if word in known:
        return known[word]
    owners = [other for other in KIND_NAMES if word in stages_in(other)]
    if owners:
        raise SeisdeckError(f"'{word}' is a stage of {' and '.join(owners)} surveys", suggest("", known))
    raise SeisdeckError(f"unknown stage '{name}'", suggest(word, known))
