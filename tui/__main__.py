"""`python -m seisdeck.tui` is the `seisdeck` command."""

from seisdeck.tui.process import run

run()
