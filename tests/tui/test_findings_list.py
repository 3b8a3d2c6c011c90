import numpy as np

from support import write_survey
from support.files import write_segy
from support.workbench import opened


def line_with_faults(folder, *stages, **words):
    samples = np.random.default_rng(0).normal(size=(12, 200))
    samples[[2, 6, 9]] = 0
    write_segy(folder / "a.sgy", samples, b81=np.arange(1, 13), b9=1, **words)
    return write_survey(folder, "refraction", 'files = ["a.sgy"]', *stages)


async def settle(user, survey):
    await user.wait_until(lambda: not survey.is_working)


async def choose(user, words):
    await user.press("home")
    for _ in range(10):
        if any(line.startswith(">") and words in line for line in user.sees.splitlines()):
            return
        await user.press("down")
    raise AssertionError(user.sees)


async def test_each_place_of_a_merged_finding_is_reached_and_a_failure_is_listed_first(tmp_path):
    async with opened(line_with_faults(tmp_path, "bandpass low = 90\nhigh = 10")) as user:
        survey = user.app.screen
        await user.press("F")
        await settle(user, survey)
        assert user.sees.index("Errors (1)") < user.sees.index("2 bandpass") < user.sees.index("Warnings")
        await choose(user, "3 traces are dead")
        await user.press("enter", "down", "enter")
        assert survey.is_active and survey.viewer.index == 6
        await user.press("f")
        assert survey.viewer.index == 9 and "place 3/3" in user.sees


async def test_a_fix_is_applied_and_undone_in_the_list_and_at_the_finding(tmp_path):
    path = line_with_faults(tmp_path)
    before = path.read_text()
    async with opened(path) as user:
        survey = user.app.screen
        await user.press("F")
        await choose(user, "exactly 1 apart")
        assert "Press ! to set data.trust_headers = true" in user.sees
        await user.press("!")
        await settle(user, survey)
        assert "trust_headers = true" in path.read_text() and "exactly 1 apart" not in user.sees
        await user.press("u")
        await settle(user, survey)
        assert path.read_text() == before
        await choose(user, "exactly 1 apart")
        await user.press("enter", "right")
        assert "[F more, ! fix]" in user.sees and "If they are distances" not in user.sees
        await user.press("F")
        assert "If they are distances" in " ".join(user.sees.split())
        await user.press("q", "!")
        assert "trust_headers = true" in path.read_text()
