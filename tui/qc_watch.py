"""`seisdeck qc --watch`: a verdict on each record as the recorder finishes it."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.survey.qc import Check, check_records, record_files
from seisdeck.engine.survey.watching import complete_files
from seisdeck.tui.console import say, show, terminal_width
from seisdeck.tui.qc_command import check_lines


def watch(targets: Sequence[Path], settings: Mapping[str, Any], as_json: bool) -> None:
    """Print the log once, and then only what changes, until Ctrl-C."""
    for target in targets:
        if not (target.exists() or ("*" in target.name and target.parent.is_dir())):
            raise SeisdeckError("no such file or folder", "Name the recorder's folder.", file=target)
    said: dict[str, str] | None = None
    with suppress(KeyboardInterrupt):
        for paths in complete_files(targets, lambda: _records(targets)):
            try:
                check = check_records(paths, settings)
            except SeisdeckError as error:
                # A wrong setting is refused at once, but no later file may end the watch.
                if said is None:
                    raise
                say(str(error))
                continue
            verdicts = _verdicts(check)
            if as_json:
                show(json.dumps(check.record(), allow_nan=False))
            elif said is None:
                show("\n".join(check_lines(check, terminal_width())) if paths else "No records yet.")
                for finding in check.findings:
                    say(f"{finding.level}: {finding}")
                say("Watching for new records; Ctrl-C stops.")
            else:
                for line in _news(said, verdicts):
                    show(line)
            said = verdicts


def _records(targets: Sequence[Path]) -> list[Path]:
    """A folder that is away for a moment, or a glob with no match yet, has none."""
    found: list[Path] = []
    for target in targets:
        with suppress(SeisdeckError):
            found += record_files([target])
    return list(dict.fromkeys(found))


def _verdicts(check: Check) -> dict[str, str]:
    """What there is to say of each record and bad station, by its name, and each warning on the line."""
    records, verdicts = check.tables["records"].records(), {}
    files = [row["file"] for row in records]
    for row in records:
        name = f"{row['file']}" + f" record {row['record']}" * (files.count(row["file"]) > 1)
        verdicts[name] = f"{row['verdict']}" + f" - {row['reason']}" * (row["verdict"] != "good")
    for row in check.tables["stations"].records():
        name = f"channel {row['channel']}" if row["x"] is None else f"at {row['x']:g} {check.units.name}"
        verdicts[f"station {name}"] = str(row["verdict"])
    whole_line = [one for one in check.findings if one.level != "info" and not str(one.place)]
    return verdicts | {one.message: one.level for one in whole_line}


def _news(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """New records, and any verdict that the further evidence has changed."""
    lines = []
    for name, verdict in now.items():
        earlier = before.get(name, "good" if name.startswith("station ") else "")
        if earlier.split()[:1] != verdict.split()[:1]:
            lines.append(f"{name}: {'now ' * (name in before)}{verdict}")
    return lines
