"""Descriptions of the stages, made from their parameter classes."""

import textwrap

from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.core.stage import Stage
from seisdeck.engine.survey.registry import KIND_NAMES, SHARED, find_kind, stages_in

_EVERY_KIND = "every kind"


def catalogue() -> dict[str, list[type[Stage]]]:
    """The stages under the kind that they belong to."""
    kinds = {name: [find_kind(name).load, *stages_in(name).values()] for name in KIND_NAMES}
    return {_EVERY_KIND: list(stages_in(SHARED).values()), **kinds}


def overview() -> str:
    parts = [
        "\n".join([f"{kind}:", *(f"  {stage.name:13}{stage.summary()}" for stage in stages)])
        for kind, stages in catalogue().items()
    ]
    return "\n\n".join([*parts, "seisdeck stages NAME gives a stage's parameters; NAME may also be a kind."])


def describe(name: str, width: int = 79) -> str:
    """The help for every stage with this name, or of this kind."""
    word = {"data": "load"}.get(name.lower(), name.lower())
    pairs = [(kind, stage) for kind, stages in catalogue().items() for stage in stages]
    pages = [stage_help(stage, kind, width) for kind, stage in pairs if word in (stage.name, kind)]
    if not pages:
        raise SeisdeckError(
            f"unknown stage '{name}'", suggest(word, dict.fromkeys(stage.name for _, stage in pairs))
        )
    return "\n\n\n".join(pages)


def stage_help(stage: type[Stage], kind: str, width: int) -> str:
    parts = [
        f"{stage.name} ({kind})",
        *(textwrap.fill(part, width) for part in stage.description().split("\n\n")),
    ]
    lines = []
    for one in parameters_of(stage).values():
        lines.append(
            f"  {one.name} = {show_value(one.default)}" + (f"  [{one.unit()}]" if one.unit() else "")
        )
        indent = " " * 6
        lines.append(
            textwrap.fill(
                f"{one.about.help}. Takes: {one.accepts}.",
                width,
                initial_indent=indent,
                subsequent_indent=indent,
            )
        )
    return "\n\n".join(
        [*parts, "\n".join(lines), *([f"Tables: {', '.join(stage.gives)}"] if stage.gives else [])]
    )


def markdown() -> str:
    """The page docs/stages.md."""
    lines = [
        "# Stage reference",
        "",
        "Made from the parameter classes by `seisdeck stages --markdown`. Every stage also takes",
        "`enabled = false`. `length` is the survey's unit. A default of `auto` is left to the data: to get",
        "it, leave the key out.",
    ]
    for kind, stages in catalogue().items():
        lines += ["", f"## {kind.capitalize()}"]
        for stage in stages:
            lines += [
                "",
                f"### `{'[data]' if stage.name == 'load' else stage.name}`",
                "",
                stage.description(),
                "",
            ]
            lines += ["| parameter | default | unit | takes | meaning |", "| --- | --- | --- | --- | --- |"]
            lines += [
                f"| `{one.name}` | `{show_value(one.default)}` | {one.unit()} | "
                f"{one.accepts} | {one.about.help} |"
                for one in parameters_of(stage).values()
                if one.name != "enabled"
            ]
            lines += ["", f"Tables: {', '.join(f'`{name}`' for name in stage.gives)}."] if stage.gives else []
    return "\n".join(lines)
