"""A section with opposed traces shows both, in every way of drawing it."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.views import Section
from seisdeck.engine.render.alignment import aligned
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.render.section import Viewport, draw_section

LOBE = np.pad(np.sin(np.linspace(0, np.pi, 40)), 40)[None]
PAIR = Section("pair", LOBE, 0, 0.001, np.array([1.0]), "depth", opposed=-LOBE)


def inked_columns(section):
    grid = Grid(60, 20, plain=False)
    box = draw_section(grid, section, Viewport.opening(section))
    return np.flatnonzero((grid.codes[box.area] > 0x2800).any(axis=0)) - box.width / 2


def test_opposed_traces_part_to_both_sides():
    assert inked_columns(PAIR).min() < -15 < 15 < inked_columns(PAIR).max()
    assert inked_columns(replace(PAIR, opposed=LOBE)).min() > -2


def test_flattening_moves_both():
    two = replace(PAIR, samples=LOBE[[0, 0]], opposed=-LOBE[[0, 0]], positions=np.arange(2.0))
    flat = aligned(two, np.array([0, 0.01]), "flat", "time")
    assert np.array_equal(flat.opposed, -flat.samples)
