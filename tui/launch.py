"""Starting the workbench on a real terminal, and ending the process when it closes."""

import os
import sys
import threading
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.tui.app import Workbench
from seisdeck.tui.console import say
from seisdeck.tui.terminal import Terminal


def launch(target: Path, plain: bool | None) -> None:
    workbench = Workbench(target, Terminal.detect(plain))
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        fix = "Over SSH use ssh -t; in a script use seisdeck run or seisdeck report."
        raise SeisdeckError("the workbench needs a terminal", fix)
    workbench.run(mouse=False)
    if workbench.work.is_writing:
        say("Finishing the files being written; Ctrl-C gives up.")
        workbench.work.finish_writing()
    if threading.active_count() > 1:
        # What still runs is only a preview, perhaps deep in a compiler that cannot be interrupted.
        sys.stderr.flush()
        os._exit(workbench.return_code or 0)
    raise SystemExit(workbench.return_code or 0)
