"""Draw the README's picture of the workbench: `python docs/make_picture.py [OUT.png]`.

The workbench runs without a terminal on a copy of the example project, and its cells are drawn with the
font that comes with matplotlib. A PNG looks the same everywhere, which an SVG of block characters does not.
"""

import asyncio
import shutil
import sys
import tempfile
import unicodedata
from pathlib import Path

from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont
from rich.color import Color
from rich.terminal_theme import MONOKAI

from seisdeck.engine.render.grid import BOLD, DEFAULT, REVERSE
from seisdeck.tui.app import Workbench
from seisdeck.tui.widgets.canvas import Canvas

DOCS = Path(__file__).parent
SURVEY, KEYS = "10-channel.toml", "]]]"
COLUMNS, ROWS = 110, 28
WIDTH, HEIGHT, FONT_SIZE, MARGIN = 10, 20, 16, 10  # pixels; the first two are a cell's
INK, PAPER = (220, 220, 220), (16, 18, 22)
# The quarters that each block character fills: upper left, upper right, lower left, lower right are bits 0-3.
BLOCKS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
Colour = tuple[int, int, int]
Cell = tuple[int, int, str, int, int, int]  # column, row, character, ink, paper, flags


async def screen_cells(survey: Path) -> list[Cell]:
    app = Workbench(survey)
    async with app.run_test(size=(COLUMNS, ROWS)) as pilot:
        for key in [*KEYS, None]:
            await pilot.pause(0.3)
            while app.work.is_busy():
                await pilot.pause(0.1)
            await (pilot.press(key) if key else pilot.pause())
        cells = []
        for canvas in (one for one in app.screen.query(Canvas) if one.display):
            for row in range(canvas.grid.height):
                letters = [(letter, *style) for text, *style in canvas.grid.runs(row) for letter in text]
                cells += [(x, canvas.region.y + row, *one) for x, one in enumerate(letters, canvas.region.x)]
        return cells


def colour(number: int, default: Colour) -> Colour:
    return default if number == DEFAULT else Color.from_ansi(number).get_truecolor(MONOKAI)


def draw_letter(
    pen: ImageDraw.ImageDraw, x: int, y: int, letter: str, ink: Colour, font: ImageFont.FreeTypeFont
) -> None:
    """Blocks and Braille are drawn as shapes, so that they meet from cell to cell as in a terminal."""
    if letter in BLOCKS:
        for quarter in (bit for bit in range(4) if BLOCKS.index(letter) >> bit & 1):
            left, top = x + quarter % 2 * WIDTH // 2, y + quarter // 2 * HEIGHT // 2
            pen.rectangle((left, top, left + WIDTH // 2 - 1, top + HEIGHT // 2 - 1), ink)
    elif unicodedata.name(letter, "").startswith("BRAILLE"):
        for across, down in (dot for bit, dot in enumerate(BRAILLE_DOTS) if ord(letter) >> bit & 1):
            left, top = x + 1 + across * WIDTH // 2, y + 1 + down * HEIGHT // 4
            pen.rectangle((left, top, left + 2, top + 2), ink)
    else:
        pen.text((x, y), letter, ink, font)


def picture(cells: list[Cell]) -> Image.Image:
    faces = (
        font_manager.FontProperties(family=["DejaVu Sans Mono"], weight=one) for one in ("normal", "bold")
    )
    fonts = [ImageFont.truetype(str(font_manager.findfont(face)), FONT_SIZE) for face in faces]
    image = Image.new("RGB", (COLUMNS * WIDTH + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN), PAPER)
    pen = ImageDraw.Draw(image)
    for column, row, letter, ink, paper, flags in cells:
        fore, back = (colour(ink, INK), colour(paper, PAPER))[:: -1 if flags & REVERSE else 1]
        x, y = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
        pen.rectangle((x, y, x + WIDTH - 1, y + HEIGHT - 1), back)
        draw_letter(pen, x, y, letter, fore, fonts[bool(flags & BOLD)])
    return image.quantize(128)


def main(output: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = shutil.copytree(DOCS.parent / "projects" / "example", Path(folder) / "example")
        picture(asyncio.run(screen_cells(project / SURVEY))).save(output, optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else DOCS / "workbench.png")
