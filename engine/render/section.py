"""A section as characters: braille wiggles, half-block density, or shades of ASCII."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Overlay, Scaling, Section
from seisdeck.engine.render import axes, raster
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.filled import draw_filled
from seisdeck.engine.render.grid import BOLD, REVERSE, Grid, colour_of, dots_to_codes

Mode = Literal["auto", "wiggle", "density", "shade"]
# By the strength of a cell's upper half, then of its lower half.
_SHADES = np.array([[ord(letter) for letter in row] for row in (" .=", "':#", '"##')])
_PANEL_SHADES = np.array([ord(letter) for letter in "  .:-=%#@"])
_GREYS = np.array([232, 235, 238, 241, 244, 247, 250, 253, 255])
_HEAT = np.array([16, 17, 19, 26, 37, 71, 184, 214, 231])
_HALF_BLOCK = ord("▀")


@dataclass(frozen=True)
class Viewport:
    """The traces shown (first, last + 1), the vertical range, and how they are drawn."""

    first: int
    last: int
    top: float
    bottom: float
    gain: float = 1.0
    mode: Mode = "auto"
    scaling: Scaling = "levelled"
    polarity: int = 1

    @classmethod
    def opening(cls, section: Section) -> "Viewport":
        whole = section.start, section.end
        low, high = sorted(section.focus or whole) if section.fill else section.focus or whole
        low, high = max(low, min(whole)), min(high, max(whole))
        top, bottom = whole if high <= low else (low, high) if section.step > 0 else (high, low)
        first, last = section.focus_traces or (0, len(section.samples))
        return cls(first, last, top, bottom, scaling=section.scaling, polarity=section.polarity)

    def beside(self, section: Section) -> "Viewport":
        """The same vertical range, for a section drawn next to this one."""
        return replace(self, first=0, last=len(section.samples), scaling=section.scaling)


def draw_section(
    grid: Grid, section: Section, viewport: Viewport, shaded: bool = False, spare: int = 0
) -> Box:
    """Draw a section with its title and axes, and return the box of its traces.

    With `shaded`, what would be drawn in many colours is drawn in characters, which costs far less.
    A filled section leaves `spare` columns on its right, for its profile.
    """
    if section.fill:
        coloured = chosen_mode(section, viewport, grid.width, grid.plain, shaded) == "density"
        return draw_filled(grid, section, section.fill, viewport, coloured, spare)
    in_ms = section.y_unit == "s" and max(abs(viewport.top), abs(viewport.bottom)) < 0.5
    scale, unit = (1000.0, "ms") if in_ms else (1.0, section.y_unit)
    height = max(1, grid.height - 3)
    marks = [
        (value / scale, label)
        for value, label in axes.ticks(viewport.top * scale, viewport.bottom * scale, height // 2)
    ]
    margin = max(axes.label_width(marks), len(unit)) + 1
    grid.write(0, 0, section.title + ", troughs filled" * (viewport.polarity < 0), flags=BOLD)
    grid.write(margin - 1 - len(unit), 1, unit)
    parts = [section, *section.beside]
    widths = _share(grid.width - margin - len(section.beside), parts)
    boxes = []
    for number, (part, width) in enumerate(zip(parts, widths, strict=True)):
        shown = viewport if number == 0 else viewport.beside(part)
        column = margin + sum(widths[:number]) + number
        box = Box(column, 2, width, height, shown.first - 0.5, shown.last - 0.5, shown.top, shown.bottom)
        axes.draw_vertical(grid, box, marks if number == 0 else [])
        _draw_traces(grid, box, part, shown, shaded)
        _draw_positions(grid, box, part, shown)
        for colour, overlay in enumerate(part.overlays):
            _draw_overlay(grid, box, overlay, colour_of(colour))
        if number:
            grid.write(column, grid.height - 1, part.title, room=width)
        boxes.append(box)
    _draw_key(
        grid,
        section,
        f"{axes.with_unit(section.x_label, section.x_unit)} across, {section.y_label} down",
        margin + widths[0],
    )
    return boxes[0]


def chosen_mode(section: Section, viewport: Viewport, width: int, plain: bool, shaded: bool) -> Mode:
    mode = viewport.mode
    if mode == "auto" or (section.panel and mode == "wiggle"):
        mode = "density" if section.panel or viewport.last - viewport.first > 2 * width else "wiggle"
        mode = "shade" if shaded and mode == "density" else mode
    return "shade" if plain else mode


def _share(width: int, parts: list[Section]) -> list[int]:
    weights = np.array([min(len(part.samples), 40) + 12 for part in parts], float)
    weights[0] *= 1.5
    widths = [max(1, int(share)) for share in width * weights / weights.sum()]
    return [max(1, width - sum(widths[1:])), *widths[1:]]


def _draw_traces(grid: Grid, box: Box, section: Section, viewport: Viewport, shaded: bool) -> None:
    if grid.codes[box.area].shape != (box.height, box.width):
        return
    mode = chosen_mode(section, viewport, box.width, grid.plain, shaded)
    # Thousands of traces say no more in one column than a few of them do.
    samples = section.samples[
        viewport.first : viewport.last : 1 + (viewport.last - viewport.first) // (3 * box.width)
    ]
    first, last = ((value - section.start) / section.step for value in (box.top, box.bottom))
    if section.panel:
        samples = samples / (float(samples.max()) or 1.0)
    else:
        samples = viewport.polarity * raster.normalised(samples, first, last, viewport.scaling)
    rows = box.height * (4 if mode == "wiggle" else 1 if section.panel and mode == "shade" else 2)
    highest, lowest = raster.extremes(samples, first, last, rows)
    if not section.panel and viewport.scaling == "levelled":
        cycle = raster.cycle_length(samples[:, max(0, int(first)) : int(last) + 2])
        highest, lowest = raster.strengths(highest, lowest, cycle * rows / (last - first))
    highest, lowest = viewport.gain * highest, viewport.gain * lowest
    if mode == "wiggle" and section.opposed is not None:
        _draw_pairs(grid, box, section, section.opposed, viewport)
    elif mode == "wiggle":
        grid.codes[box.area] = dots_to_codes(raster.wiggles(highest, lowest, 2 * box.width))
    elif mode == "density":
        values = raster.image(highest, lowest, box.width)
        colours = (
            _HEAT[_levels(values, len(_HEAT))]
            if section.panel
            else _GREYS[_levels((values + 1.2) / 2.4, len(_GREYS))]
        )
        grid.codes[box.area], grid.ink[box.area], grid.paper[box.area] = (
            _HALF_BLOCK,
            colours[::2],
            colours[1::2],
        )
    elif section.panel:
        grid.codes[box.area] = _PANEL_SHADES[
            _levels(raster.image(highest, lowest, box.width), len(_PANEL_SHADES))
        ]
    else:
        strength = np.digitize(raster.image(highest, np.zeros_like(lowest), box.width), (0.35, 0.75))
        grid.codes[box.area] = _SHADES[strength[::2], strength[1::2]]


def _draw_pairs(grid: Grid, box: Box, section: Section, opposed: Array, viewport: Viewport) -> None:
    """Each trace filled and its opposite as a line, on one axis, so that they part where a wave reverses."""
    first, last = ((value - section.start) / section.step for value in (box.top, box.bottom))
    count, width, rows = viewport.last - viewport.first, 2 * box.width, 4 * box.height
    centres, reach = np.floor((np.arange(count)[:, None] + 0.5) * width / count), max(1, 0.45 * width / count)
    layers = []
    for filled, samples in ((True, section.samples), (False, opposed)):
        scaled = raster.to_peaks(samples[viewport.first : viewport.last], first, last)
        highest, lowest = raster.extremes(viewport.polarity * viewport.gain * scaled, first, last, rows)
        swings = np.rint(reach * np.clip(np.where(highest >= -lowest, highest, lowest), -1, 1))
        # A line reaches toward the row above, so that a steep flank has no gaps.
        inner = 0 * swings if filled else np.concatenate([swings[:, :1], swings[:, :-1]], axis=1)
        across = np.arange(width) - centres[:, :, None]
        low, high = (end(swings, inner)[:, :, None] for end in (np.minimum, np.maximum))
        layers.append(((across >= low) & (across <= high)).any(axis=0))
    grid.codes[box.area] = dots_to_codes(layers[0] | layers[1])
    own, other = (layer.reshape(box.height, 4, box.width, 2).any(axis=(1, 3)) for layer in layers)
    grid.ink[box.area] = np.where(other & ~own, colour_of(2), grid.ink[box.area])


def _levels(values: Array, count: int) -> Array:
    return np.clip(values * count, 0, count - 1).astype(int)


def _draw_positions(grid: Grid, box: Box, section: Section, viewport: Viewport) -> None:
    count = viewport.last - viewport.first
    longest = max(len(section.tick(trace)) for trace in range(viewport.first, viewport.last, 1 + count // 50))
    step = max(1, int(np.ceil(count * (longest + (1 if section.ticks else 3)) / box.width)))
    traces = range(viewport.first, viewport.last, step)
    marks = [(box.cell(trace, box.top)[0], section.tick(trace)) for trace in traces]
    axes.draw_labels(grid, 1, marks, box.column, box.column + box.width)


def _draw_overlay(grid: Grid, box: Box, overlay: Overlay, ink: int) -> None:
    traces, values = np.asarray(overlay.traces, float), np.asarray(overlay.values, float)
    if overlay.line and len(traces) > 1:
        steps = np.linspace(0, len(traces) - 1, (len(traces) - 1) * (1 + 2 * box.width // len(traces)) + 1)
        traces, values = (np.interp(steps, np.arange(len(along)), along) for along in (traces, values))
    across, down = box.across(traces), box.down(values)
    inside = (across >= 0) & (across < box.width) & (down >= 0) & (down < box.height)
    cells = (box.row + down[inside].astype(int)), (box.column + across[inside].astype(int))
    if grid.codes[box.area].shape == (box.height, box.width):
        for layer, value in zip(
            grid.cells, (ord(overlay.symbol), ink, -1, BOLD if overlay.line else REVERSE), strict=True
        ):
            layer[cells] = value


def _draw_key(grid: Grid, section: Section, caption: str, room: int) -> None:
    """The last row: what the axes are, then the overlays that there is room to name."""
    row, column = grid.height - 1, len(grid.clean(caption)) + 2
    grid.write(0, row, caption if column <= room + 2 else caption.partition(" across")[0], room=room)
    title_end = len(grid.lines()[0]) + 2
    for colour, overlay in enumerate(section.overlays):
        if not overlay.name or not np.isfinite(overlay.values).any():
            continue
        if row and column + len(overlay.name) + 2 > room:
            row, column, room = 0, title_end, grid.width
        if column + len(overlay.name) + 2 <= room:
            grid.write(column, row, overlay.symbol, colour_of(colour), BOLD if overlay.line else REVERSE)
            grid.write(column + 2, row, overlay.name)
            column += len(overlay.name) + 4
