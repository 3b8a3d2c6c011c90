"""What the tests share: where the data is, and short ways to run a survey."""

import csv
import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from seisdeck.engine.survey.template import create_survey

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "projects" / "example"
DATA = Path(os.environ.get("SEISDECK_DATA", ROOT.parent / "shared" / "data"))
needs_field_data = pytest.mark.skipif(not DATA.is_dir(), reason="the field data is absent")


def run_example(name, to=None, **settings):
    """Run an example survey. `fit__dip=3` stands for the setting `fit.dip`."""
    return open_survey(next(EXAMPLE.glob(f"*{name}*.toml")), dotted(settings)).run(to)


@cache
def example_run(path):
    """An example as it is shipped, run once for all the tests that only look at it."""
    return start_run(read_survey(path))


def new_survey(folder, kind, *files, **settings):
    path = folder / f"survey{len(list(folder.glob('*.toml')))}.toml"
    create_survey(path, kind, [str(file) for file in files], dotted(settings))
    return path


def run_new(folder, kind, *files, **settings):
    return open_survey(new_survey(folder, kind, *files, **settings)).run()


def write_survey(folder, kind, data="", *stages):
    """A survey with exactly these stages, each given as its name and then its TOML lines."""
    blocks = [
        f'[[stage]]\nuse = "{name}"\n{rest}' for name, _, rest in (one.partition(" ") for one in stages)
    ]
    path = folder / "written.toml"
    path.write_text("\n".join([f'format = 1\nkind = "{kind}"\n[data]\n{data}', *blocks]))
    return path


def dotted(settings):
    return {key.replace("__", "."): value for key, value in settings.items()}


def column(rows, name, **wanted):
    chosen = [row for row in rows if all(row[key] == value for key, value in wanted.items())]
    return np.array([row[name] for row in chosen], float)


def said(results):
    return "\n".join(finding["message"] for finding in results.findings)


def samples_of(results):
    return np.concatenate([gather.samples for gather in results.gathers()])


def read_csv(path):
    with path.open() as stream:
        return list(csv.DictReader(stream))


def relative_rms(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def sine_wavelet(ages, length=0.061):
    return np.where(
        (ages >= 0) & (ages <= length), np.sin(2 * np.pi * 41 * ages) * np.cos(np.pi * ages / (2 * length)), 0
    )
