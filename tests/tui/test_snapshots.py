"""The main screens at 80x24, as text.

After a change that is meant, run this file with SEISDECK_RENEW_SNAPSHOTS=1 and read the difference.
The screens show only published picks and drawn spikes, so no rounding or random noise can move them.
"""

import os
from pathlib import Path

import numpy as np
import pytest

from support.files import write_segy
from support.workbench import opened


def assert_looks_as_stored(user, name):
    path = Path(__file__).with_name("snapshots") / f"{name}.txt"
    screen = user.screen_text
    if os.environ.get("SEISDECK_RENEW_SNAPSHOTS"):
        path.write_text(screen, "utf-8")
    assert screen == path.read_text("utf-8"), "If this is meant, renew with SEISDECK_RENEW_SNAPSHOTS=1"


@pytest.fixture
def probes(project):
    for path in [*project.glob("[2-9]*.toml"), *project.glob("1[2-9]*.toml")]:
        path.unlink()
    samples = np.zeros((12, 200))
    for trace in range(12):
        samples[trace, 20 + 12 * trace :][:10] = [1, 3, 4, 3, 1, -1, -2, -3, -2, -1]
    write_segy(project / "shot.sgy", samples, b37=10 + 10 * np.arange(12))
    return project


async def test_the_project(probes):
    async with opened(probes) as user:
        await user.wait_until(lambda: " ok " in user.sees and not user.app.work.is_busy())
        assert_looks_as_stored(user, "project")


@pytest.mark.parametrize(
    ("name", "file", "keys"),
    [
        ("section", "shot.sgy", ""),
        ("loupe", "shot.sgy", "llllZ"),
        ("table", "1-gosses-bluff.toml", "]"),
        ("chart", "1-gosses-bluff.toml", ""),
    ],
)
async def test_a_view(probes, name, file, keys):
    async with opened(probes / file) as user:
        await user.press(*keys)
        await user.wait_until(lambda: not user.app.work.is_busy())
        assert type(user.view).__name__.lower() == name.replace("loupe", "section")
        assert_looks_as_stored(user, name)
