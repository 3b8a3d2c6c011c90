"""The workbench at 80x24, driven through Textual's Pilot."""

import asyncio
import time
from contextlib import asynccontextmanager

from seisdeck.tui.app import Workbench
from seisdeck.tui.widgets.canvas import Canvas


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def press(self, *keys):
        """Press keys; a key in quotation marks is text to type. Then wait for the work to end."""
        await self.pilot.press(
            *(one for key in keys for one in (key[1:-1] if key.startswith("'") else [key]))
        )
        await self.pilot.pause()
        while any(self.app.work.is_busy(slot) for slot in ("preview", "writing")):
            await asyncio.sleep(0.01)
        await self.pilot.pause()

    async def wait_until(self, is_done):
        """Fail with the screen, rather than hang, if it never comes true."""
        deadline = time.monotonic() + 120
        while not is_done():
            assert time.monotonic() < deadline, self.sees
            await asyncio.sleep(0.02)
        await self.press()

    @property
    def sees(self):
        return "\n".join(
            line for canvas in self.app.screen.query(Canvas) if canvas.display for line in canvas.grid.lines()
        )

    @property
    def screen_text(self):
        """The whole screen, with each widget in its place."""
        rows = [""] * self.app.size.height
        shown = [canvas for canvas in self.app.screen.query(Canvas) if canvas.display]
        for canvas in sorted(shown, key=lambda canvas: canvas.region.x):
            for row, line in enumerate(canvas.grid.lines(), canvas.region.y):
                rows[row] = rows[row].ljust(canvas.region.x) + line
        return "".join(row.rstrip() + "\n" for row in rows)

    @property
    def view(self):
        return self.app.screen.view


@asynccontextmanager
async def opened(path):
    async with Workbench(path).run_test(size=(80, 24)) as pilot:
        user = User(pilot)
        await user.press()
        yield user
