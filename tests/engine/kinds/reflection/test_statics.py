from dataclasses import replace

import numpy as np
import pytest
import segyio

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.kinds.reflection.stages import line_power
from seisdeck.engine.methods.imaging.land_model import LandModel
from seisdeck.engine.methods.signal.shifts import delay
from support import column, run_example, said, samples_of, write_survey
from support.files import write_segy

CLEAN = LandModel(shots=14, channels=36, spacing=10, thickness=12, length=0.7, roll=0, noise=0.1, relief=8)
NMO = f"nmo times = {list(CLEAN.times)}\nvelocities = {list(CLEAN.velocities)}"
MUTE = "mute offsets = [0, 200]\ntimes = [0.2, 0.24]"


def shoot(folder, model, early=0.0, order=slice(None), **words):
    """The line as SEG-Y, 100 m above the sea. Each shot's arrivals come `early` by so many seconds."""
    shifts = np.broadcast_to(early, model.shots) / model.dt
    records = [
        delay(model.record(shot), np.full(model.channels, -shifts[shot])) for shot in range(model.shots)
    ]
    sources, geophones = np.repeat(model.source_stations, model.channels), model.receiver_stations.ravel()
    words = {
        "b9": np.repeat(np.arange(model.shots) + 1, model.channels),
        "b21": sources + geophones,
        "b37": model.x[geophones] - model.x[sources],
        "b41": 100 * (100 + model.elevations[geophones]),
        "b45": 100 * (100 + model.elevations[sources]),
        "b69": -100,
        "b71": -10,
        "b73": 10 * model.x[sources],
        "b81": 10 * model.x[geophones],
        **words,
    }
    words = {byte: np.broadcast_to(values, len(sources))[order] for byte, values in words.items()}
    write_segy(folder / "shots.sgy", np.concatenate(records)[order], model.dt, **words)


def run(folder, *stages):
    return open_survey(write_survey(folder, "reflection", 'files = ["shots.sgy"]', *stages)).run()


def misses(results, model, role):
    rows = results.tables["statics"]
    return column(rows, "delay", role=role) - np.interp(column(rows, "x", role=role), model.x, model.delays)


def write_table(folder, model, extra=0.0, change=lambda lines: lines):
    lines = [f"source,{model.x[at]},{model.delays[at] + extra}" for at in model.source_stations]
    lines += [f"receiver,{x},{one + extra}" for x, one in zip(model.x, model.delays, strict=True)]
    (folder / "statics.csv").write_text("\n".join(change(["role,x,delay", *lines])))
    return 'refraction-statics file = "statics.csv"'


@pytest.mark.parametrize(
    "model",
    [
        CLEAN,
        replace(CLEAN, spread="end-on", spacing=5, dt=0.001, thickness=7, weathering_velocity=400, seed=4),
        replace(CLEAN, spacing=15, dt=0.004, thickness=25, refractor_velocity=2600, relief=20, seed=5),
    ],
    ids=["split", "end-on", "coarse"],
)
def test_first_breaks_and_elevations_give_the_statics(tmp_path, model):
    shoot(tmp_path, model)
    results = run(tmp_path, "refraction-statics datum = 100")
    for role in ("source", "receiver"):
        assert misses(results, model, role).std() < 0.0012
        assert abs(misses(results, model, role).mean()) < 0.002
    assert "from the direct wave" in said(results)
    assert not [one for one in results.findings if one["level"] != "info"]


def test_traces_in_cdp_order_give_the_same_statics(tmp_path):
    cdps = (CLEAN.source_stations[:, None] + CLEAN.receiver_stations).ravel()
    shoot(tmp_path, CLEAN, order=np.argsort(cdps, kind="stable"), b9=0)
    assert misses(run(tmp_path, "refraction-statics datum = 100"), CLEAN, "receiver").std() < 0.0012


def test_a_buried_shot_is_corrected_from_the_bottom_of_its_hole(tmp_path):
    depths = 3.0 + 2 * (np.arange(CLEAN.shots) % 3)
    upholes, slant = depths / 600, np.sqrt(1 - (600 / 1800) ** 2)
    holes = {"b49": np.repeat(100 * depths, 36), "b95": np.repeat(1e4 * upholes, 36), "b215": -10}
    shoot(tmp_path, CLEAN, upholes * slant, **holes)
    results = run(tmp_path, "refraction-statics datum = 100")
    assert "from the upholes" in said(results)
    assert misses(results, CLEAN, "source") == pytest.approx(-upholes, abs=0.002)
    assert misses(results, CLEAN, "receiver").std() < 0.0012


def test_a_late_shot_is_corrected_and_named(tmp_path):
    shoot(tmp_path, CLEAN, -0.03 * (np.arange(CLEAN.shots) == 6))
    results = run(tmp_path, "refraction-statics datum = 100")
    assert misses(results, CLEAN, "source")[6] == pytest.approx(0.03, abs=0.002)
    assert f"source at {CLEAN.x[CLEAN.source_stations[6]]:g} is +30 ms off" in said(results)


def test_a_deep_datum_moves_the_stack_and_not_the_gathers(tmp_path):
    shoot(tmp_path, CLEAN)
    near, deep = (f"refraction-statics datum = {level}\nvelocity = 2000" for level in (100, 20))
    assert samples_of(run(tmp_path, near)) == pytest.approx(samples_of(run(tmp_path, deep)), abs=1e-3)
    stacks = [samples_of(run(tmp_path, one, MUTE, NMO, 'stack method = "mean"')) for one in (near, deep)]
    # 80 m, down and up at 2000 m/s, is 40 samples.
    assert stacks[1][:, 80:280] == pytest.approx(stacks[0][:, 120:320], abs=1e-3)
    middle = len(stacks[0]) // 2
    assert CLEAN.dt * stacks[0][middle].argmax() == pytest.approx(
        CLEAN.reflector_times(CLEAN.x.mean())[0], abs=0.005
    )


def test_statics_from_a_table_go_into_the_exported_headers(tmp_path):
    shoot(tmp_path, CLEAN)
    results = run(tmp_path, write_table(tmp_path, CLEAN, 0.02))
    assert misses(results, CLEAN, "receiver") == pytest.approx(0.02)
    results.write_traces(tmp_path / "out.sgy")
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as file:
        source, receiver, applied = (file.attributes(byte)[:] for byte in (99, 101, 103))
        moved = file.trace.raw[:]
    assert receiver == pytest.approx(-1000 * (CLEAN.delays[CLEAN.receiver_stations.ravel()] + 0.02), abs=0.5)
    assert source[::36] == pytest.approx(-1000 * (CLEAN.delays[CLEAN.source_stations] + 0.02), abs=0.5)
    lags = [np.correlate(*pair, "full").argmax() - 349 for pair in zip(moved, CLEAN.record(0), strict=False)]
    assert 2 * np.array(lags) == pytest.approx(applied[:36], abs=1.6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: [*lines, "receiver,50,12"], "head the column 'delay .ms.'"),
        (lambda lines: [*lines, "recever,50,0.01"], "'recever' is no role"),
        (lambda lines: [*lines, "receiver,50,0.05"], "receiver at 50 is listed again"),
        (lambda lines: [line for line in lines if "source" not in line], "none of the sources"),
    ],
)
def test_a_bad_table_of_statics(tmp_path, change, message):
    shoot(tmp_path, CLEAN)
    with pytest.raises(SeisdeckError, match=f"statics.csv.*{message}"):
        run(tmp_path, write_table(tmp_path, CLEAN, change=change))


def test_a_station_missing_from_the_table_is_named(tmp_path):
    shoot(tmp_path, CLEAN)
    stage = write_table(tmp_path, CLEAN, change=lambda lines: [one for one in lines if "r,70," not in one])
    assert "no delay for the receiver at 70" in said(run(tmp_path, stage))


@pytest.mark.parametrize("part_bytes", [10**8, 150_000], ids=["whole", "in parts"])
def test_residual_statics_find_what_a_table_left_out(tmp_path, monkeypatch, part_bytes):
    monkeypatch.setattr(line_power, "_PART_BYTES", part_bytes)
    model = replace(CLEAN, shots=24, noise=0.4)
    shoot(tmp_path, model)
    wrong = np.random.default_rng(0).normal(0, 0.004, 200)

    def spoil(lines):
        rows = [line.rsplit(",", 1) for line in lines[1:]]
        return [
            lines[0],
            *(f"{at},{float(one) + error}" for (at, one), error in zip(rows, wrong, strict=False)),
        ]

    results = run(tmp_path, write_table(tmp_path, model, change=spoil), MUTE, NMO, "residual-statics")
    # Steps from station to station, since the stack cannot see what is longer than the spread.
    assert np.diff(misses(results, model, "source")).std() < 0.001
    assert np.diff(misses(results, model, "receiver")[16:-16]).std() < 0.001


def test_noise_gets_no_statics(tmp_path):
    shoot(tmp_path, replace(CLEAN, noise=300))
    results = run(tmp_path, "refraction-statics", NMO, "residual-statics")
    assert "too few for statics" in said(results)
    assert "too weak to measure residual statics" in said(results)
    assert not column(results.tables["statics"], "delay").any()


def test_residual_statics_say_what_they_lack(tmp_path):
    shoot(tmp_path, CLEAN)
    assert "need velocities" in said(run(tmp_path, "residual-statics"))
    shoot(tmp_path, CLEAN, b73=0, b81=0)
    assert "positions of sources" in said(run(tmp_path, NMO, "residual-statics"))


@pytest.mark.parametrize("seed", range(3))
def test_weathering_too_thin_for_a_direct_wave(tmp_path, seed):
    model = replace(CLEAN, spacing=25, thickness=9, seed=seed)
    shoot(tmp_path, model)
    results = run(tmp_path, "refraction-statics")
    assert "No direct wave is seen" in said(results)
    # A geophone with one pick leans on its neighbours, whatever the scaling.
    measured = column(results.tables["statics"], "traces", role="receiver") > 1
    assert misses(results, model, "receiver")[measured].std() < 0.0012


def test_coarse_sampling_is_not_taken_for_mains_hum():
    assert "mains hum" not in said(run_example("land", "refraction-statics"))
