"""Every stated error against the truth, in seeded trials whose noise shares the signal's band."""

from collections import defaultdict

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from seisdeck.engine import open_survey
from support import column, write_survey
from support.files import write_segy
from support.wells import DEPTHS, S_TIMES, causal, direction, tool_turns, well_records, zero_phase

SPEEDS = {"P": 2030, "S": 970}


def assert_covers(scores):
    """Misses over their errors. An error half or twice the right size fails, let alone ten times."""
    scores = np.abs(np.concatenate(scores))
    assert len(scores) >= 40 and np.isfinite(scores).all()
    assert 0.45 < np.mean(scores < 1) < 0.9 and np.mean(scores < 2) > 0.8, np.mean(
        scores[:, None] < [1, 2], axis=0
    )


def score(rows, name, truth, error="error", turn=None, **wanted):
    misses = column(rows, name, **wanted) - truth
    return ((misses + turn / 2) % turn - turn / 2 if turn else misses) / column(rows, error, **wanted)


def noisy_tables(folder, records, seed, *stages):
    noise = gaussian_filter1d(np.random.default_rng([seed, 2]).standard_normal(records.shape), 2.5)
    samples = (records + 0.08 * noise / noise.std()).reshape(36, -1)
    write_segy(folder / "w.sgy", samples, b41=-np.repeat(DEPTHS, 3), b29=np.tile([12, 14, 13], 12))
    return open_survey(write_survey(folder, "vsp", 'files = ["w.sgy"]', *stages)).run().tables


@pytest.fixture(scope="module", params=[causal, zero_phase])
def scores(request, tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("well"), defaultdict(list)
    for seed in range(8):
        records = well_records(request.param, s=1.5, noise=0, seed=seed)
        tables = noisy_tables(folder, records, seed, "pick", "rotate", "velocity")
        for wave, speed in SPEEDS.items():
            found[f"{wave} picks"].append(score(tables["picks"], "time", DEPTHS / speed, wave=wave))
            for name in ("average", "interval"):
                found[f"{wave} {name}"].append(score(tables[name], "velocity", speed, wave=wave))
        for name, truth in (("phi", 30), ("theta", tool_turns(seed))):
            found[name].append(score(tables["rotation"], name, truth, f"{name}_error", 360))
    return found


@pytest.mark.parametrize(
    "name",
    ["phi", "theta", *(f"{wave} {table}" for wave in SPEEDS for table in ("picks", "average", "interval"))],
)
def test_errors_from_records(scores, name):
    assert_covers(scores[name])


def test_splitting_errors(tmp_path):
    ages, fast, delay = np.arange(600) - S_TIMES[:, None, None], [], []
    records = sum(
        direction(90, 25 + turn)[:, None] * zero_phase(ages - lag) for turn, lag in ((0, 0), (90, 5.3))
    )
    for seed in range(4):
        rows = noisy_tables(
            tmp_path, records + well_records(zero_phase, s=0, noise=0), seed, "splitting"
        ).get("splitting")
        fast.append(score(rows, "fast", 25, "fast_error", 180, null=False))
        delay.append(score(rows, "delay", 0.0053, "delay_error", null=False))
    assert_covers(fast)
    assert_covers(delay)


@pytest.mark.parametrize(
    ("settings", "errors"), [("", (0.002, 0.005)), ("p_error = 0.0004\ns_error = 0.001", (0.0004, 0.001))]
)
def test_errors_from_a_table_of_times(tmp_path, settings, errors):
    """Each trial is a further shear wave. Velocity rises with depth as v + kz, so time is ln(1 + kz/v)/k."""
    depths, chance = 15.0 * np.arange(1, 61), np.random.default_rng(0)
    truths = {
        "P": np.log1p(depths / 2000) / 0.2,
        **{f"S{trial}": np.log1p(depths / 2000) / 0.1 for trial in range(40)},
    }
    times = {
        name: (truth + chance.normal(0, errors[name != "P"], 60))[: 60 if name == "P" else 4]
        for name, truth in truths.items()
    }
    lines = [
        ",".join([str(depth), *("".join(map(str, one[level : level + 1])) for one in times.values())])
        for level, depth in enumerate(depths)
    ]
    (tmp_path / "t.csv").write_text("\n".join([",".join(["depth", *times]), *lines]))
    tables = (
        open_survey(write_survey(tmp_path, "vsp", 'files = ["t.csv"]', f"velocity {settings}")).run().tables
    )
    assert_covers([score(tables["vs30"], "velocity", 30 / truths["S0"][1])])
    for names in (["P"], list(truths)[1:]):
        truth = truths[names[0]][: len(times[names[0]])]
        assert_covers(
            [score(tables["average"], "velocity", depths[: len(truth)] / truth, wave=name) for name in names]
        )
        assert_covers(
            [score(tables["interval"], "velocity", 15 / np.diff(truth), wave=name) for name in names]
        )
