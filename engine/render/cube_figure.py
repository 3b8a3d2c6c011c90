"""A hodogram on three faces of a cube, or its vectors within one, as a matplotlib figure."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import FigureBase

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.text import printable
from seisdeck.engine.core.views import Hodogram

# Where a unit of each component goes on the sheet: the first up, and the others out to the left and right.
# The view is off the cube's diagonal, so that its far corner does not hide its centre.
_SHEET = np.array([[0.0, -0.64, 0.77], [0.9, -0.33, -0.28]])
_HALF = 1.1  # the cube's half-width, a little outside the unit ball
_SQUARE = _HALF * np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
_FIRST, _LATE = "#1a7f37", "#0b5cad"
# Daley (1987) circles this many samples, to show the first motion.
_MARKED = 3


def draw_cube(figure: FigureBase, hodogram: Hodogram) -> None:
    plot = figure.subplots()
    faces = [_on_face(_SQUARE, plane).T for plane in hodogram.PLANES]
    plot.add_collection(
        PolyCollection(faces, facecolors=["0.93", "0.97", "1"], edgecolors="0.4", linewidths=0.5)
    )
    crosses = [
        _on_face(np.outer(along, [-_HALF, _HALF]), plane).T
        for plane in hodogram.PLANES
        for along in np.eye(2)
    ]
    plot.add_collection(LineCollection(crosses, colors="0.75", linewidths=0.3))
    for component, name in enumerate(hodogram.names):
        corner = np.full(3, -_HALF)
        corner[component] = 1.3 * _HALF
        x, y = _SHEET @ corner
        plot.text(x, y, printable(name), ha="center", va="center", size=7)
    if hodogram.vectors is None:
        _draw_paths(plot, hodogram)
    else:
        _draw_vectors(plot, hodogram.vectors)
    plot.set(xlim=(-2.1, 2.1), ylim=(-1.75, 2.15), aspect="equal")
    plot.set_title(printable(hodogram.title) + "\n" + printable(hodogram.caption), size=7, pad=1)
    plot.set_axis_off()


def _on_face(points: Array, plane: tuple[int, int]) -> Array:
    """Points of a plane, (2, point), on the sheet. Each plane lies on the far face of the cube."""
    solid = np.full((3, points.shape[1]), -_HALF)
    solid[list(plane)] = points
    return _SHEET @ solid


def _draw_paths(plot: Axes, hodogram: Hodogram) -> None:
    for plane in hodogram.PLANES:
        x, y = _on_face(hodogram.motion[list(plane)], plane)
        plot.plot(x, y, "k", linewidth=0.7)
        plot.plot(
            x[:_MARKED], y[:_MARKED], "o", color=_FIRST, fillstyle="none", markersize=3, markeredgewidth=0.6
        )


def _draw_vectors(plot: Axes, vectors: Array) -> None:
    """Each with its shadow on the floor, without which a direction in a flat picture is ambiguous."""
    tips, shadows = (_SHEET @ vectors.T).T, _on_face(vectors.T[1:], (1, 2)).T
    floor = _on_face(np.zeros((2, 1)), (1, 2))[:, 0]
    plot.add_collection(
        LineCollection([[floor, shadow] for shadow in shadows], colors="0.55", linewidths=0.5)
    )
    plot.plot([0, floor[0]], [0, floor[1]], ":", color="0.4", linewidth=0.5)
    plot.add_collection(LineCollection([[(0, 0), tip] for tip in tips], colors=_LATE, linewidths=0.7))
    plot.plot(*tips.T, ".", color=_LATE, markersize=2.5)
    plot.plot(*tips[:_MARKED].T, "o", color=_FIRST, fillstyle="none", markersize=4, markeredgewidth=0.6)
