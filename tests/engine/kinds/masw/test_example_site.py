from support import run_example


def test_the_example_finds_its_ground_as_the_manual_says():
    results = run_example("masw")
    (site,) = results.tables["vs30"]
    vs30 = 30 / (4 / 150 + 8 / 250 + 18 / 400)
    assert abs(site["velocity"] - vs30) < min(site["error"], 0.02 * vs30)
    for layer, true in zip(results.tables["profile"], (150, 250, 400), strict=True):
        assert abs(layer["vs"] - true) < layer["error"]
    assert {finding["level"] for finding in results.findings} == {"info"}
