"""Starting the workbench on a real terminal."""

import sys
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
    sys.setswitchinterval(0.001)  # keys should not wait behind background work
    workbench.run(mouse=False)
    if workbench.work.is_writing:
        say("Finishing the files being written; Ctrl-C gives up.")
        workbench.work.finish_writing()
    raise SystemExit(workbench.return_code or 0)
