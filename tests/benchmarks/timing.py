"""Timing whole processes."""

import compileall
import os
import subprocess
import sys
import time

import numpy as np

from seisdeck import engine, tui

# As pip does on installing; a checkout under PYTHONDONTWRITEBYTECODE would be compiled at every start.
for package in (engine, tui):
    compileall.compile_dir(package.__path__[0], quiet=1)


def run(*arguments, repeats=5, path=None):
    """The median seconds and the largest resident megabytes of a command, after one run to warm up.

    `path` is a folder that holds another `seisdeck` package to run.
    """
    environment = {**os.environ, "PYTHONPATH": str(path)} if path else None
    seconds, memory = [], []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        command = [sys.executable, "-m", "seisdeck.tui", *map(str, arguments)]
        process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, command
        seconds.append(time.perf_counter() - started)
        memory.append(usage.ru_maxrss / 1024)
    return float(np.median(seconds[1:])), max(memory[1:])


def report(what, value, unit, target=None):
    verdict = "" if target is None else f"  target {target:g}{'' if value <= target else '  MISSED'}"
    print(f"{what:62}{value:9.3g} {unit:3}{verdict}", flush=True)
