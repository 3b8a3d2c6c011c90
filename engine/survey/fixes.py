"""Following a finding's advice: the change that its fix makes to a survey's text."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.survey import rewriting
from seisdeck.engine.survey.definition import Definition, Step, define, read_document
from seisdeck.engine.survey.overrides import fit_value, parse_value, usual_index
from seisdeck.engine.survey.registry import find_stage


class Remedy(NamedTuple):
    """The survey's `text` once it is fixed, and the change in `words`, as an order."""

    text: str
    words: str


def remedy(text: str, position: int, finding: Finding) -> Remedy | None:
    """The fix for a finding of step `position`, unless it has none, is in force, or would be refused."""
    if not (finding.fix or finding.ahead_of):
        return None
    return _accepted(text, position, finding.fix, finding.ahead_of)


@lru_cache(64)  # every repaint asks
def _accepted(text: str, position: int, settings: tuple[str, ...], ahead_of: str) -> Remedy | None:
    try:
        made = rewrite(text, position, settings, ahead_of)
    except SeisdeckError:
        return None
    return made if made.words else None


def rewrite(text: str, position: int, settings: Sequence[str], ahead_of: str = "") -> Remedy:
    """Make the settings, and move step `position` before `ahead_of`. Raises if the survey refuses that."""
    words = []
    steps = _defined(text).steps
    if position >= len(steps):  # the finding is from before the last change
        return Remedy(text, "")
    own = steps[position]
    passed = [step.index for step in steps[:position] if step.stage.name == ahead_of and step.stage.enabled]
    if passed and passed[0] is not None and own.index is not None:
        for index in range(own.index, passed[0], -1):
            text = rewriting.swap_stages(text, index, index - 1)
        position -= own.index - passed[0]
        words.append(f"move {own.stage.name} before {ahead_of}")
    for setting in settings:
        text, position, done = _set(text, position, setting)
        words += done
    _defined(text)
    return Remedy(text, ", ".join(dict.fromkeys(words)))


def _defined(text: str) -> Definition:
    return define(read_document(text))


def _set(text: str, position: int, setting: str) -> tuple[str, int, list[str]]:
    """The text with one setting made, where the finding's step now is, and what was done."""
    key, _, typed = (part.strip() for part in setting.partition("="))
    owner, _, name = key.partition(".")
    definition, words = _defined(text), []
    if not name:
        changed = rewriting.set_top_value(text, key, str(parse_value(typed)))
        return changed, position, [f"set {key} = {typed}"] * (_defined(changed) != definition)
    stage = definition.kind.load if owner == "data" else find_stage(definition.kind.name, owner)
    known = parameters_of(stage)
    if name not in known:
        raise SeisdeckError(f"unknown key '{name}'", suggest(name, known))
    fitted = fit_value(known[name], parse_value(typed))
    value = getattr(stage(), name) if fitted is None else known[name].convert(fitted)
    disables = name == "enabled" and not value
    targets = _targets(definition.steps, position, stage.name)
    if not targets and not disables and owner != "data":
        index = usual_index(read_document(text), owner)
        text, own = rewriting.add_stage(text, index, stage), definition.steps[position].index
        position += own is not None and index <= own
        targets, words = [Step(stage(), index)], [f"add {owner}"]
    for step in targets:
        if step.stage.enabled == disables:
            text = rewriting.set_value(text, step.index, known["enabled"], False if disables else None)
            words.append(f"{'disable' if disables else 'enable'} {owner}")
        if name != "enabled" and getattr(step.stage, name) != value:
            text = rewriting.set_value(text, step.index, known[name], None if fitted is None else value)
            words.append(f"set {key} = {show_value(value)}")
    return text, position, words


def _targets(steps: Sequence[Step], position: int, name: str) -> list[Step]:
    """The steps that a setting is meant for: the finding's own, or those that led to it, or else one."""
    if steps[position].stage.name == name:
        return [steps[position]]
    named = [(at, step) for at, step in enumerate(steps) if step.stage.name == name]
    active = [(at, step) for at, step in named if step.stage.enabled]
    return [step for at, step in active if at < position] or [step for _, step in (active or named)[:1]]
