"""`python -m seisdeck.tui` is the `seisdeck` command."""

from seisdeck.tui.cli import main

main()
