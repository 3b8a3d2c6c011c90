import numpy as np
import pytest
from matplotlib.figure import Figure

from seisdeck.engine.render.figures import draw_view
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import write_survey
from support.files import write_segy


def marks(plot):
    return dict(zip([one.get_text() for one in plot.get_xticklabels()], plot.get_xticks(), strict=True))


def test_a_plate_is_to_scale_across_a_gap(tmp_path):
    cdps = np.repeat(np.r_[101:141, 161:201], 2)
    samples = np.random.default_rng(0).normal(size=(len(cdps), 100))
    write_segy(tmp_path / "a.sgy", samples, 0.004, b21=cdps, b37=np.tile([10, 20], 80), b181=25 * cdps)
    nmo = "nmo times = [0.1, 0.3]\nvelocities = [1500, 2500]"
    survey = write_survey(tmp_path, "reflection", 'files = ["a.sgy"]', nmo, "stack", "migrate", "depth")
    figure = Figure()
    draw_view(figure, start_run(read_survey(survey)).outcomes[-1].result.panels[0].build(0))
    fold, section, velocities = figure.axes
    assert fold.lines[0].get_ydata()[[39, 40, 60]].tolist() == [2, 0, 2]
    assert marks(section)["180"] == pytest.approx(79)
    assert marks(fold.child_axes[0])["2000"] == pytest.approx(80)
    assert section.get_ylabel() == velocities.get_ylabel() == "depth (m)"
    assert velocities.child_axes[0].get_ylabel() == "RMS velocity (m/s)"
