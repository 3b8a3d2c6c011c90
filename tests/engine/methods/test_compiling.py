import os
import subprocess
import sys

import numba
import pytest
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from seisdeck.engine.core.jobs import Job
from seisdeck.engine.methods._compiling import kernel

LIBRARY_CALLER = """
import numba, numpy
from numba.core import event
import seisdeck.engine

def settings():
    return {name: value for name, value in vars(numba.config).items() if name.isupper()}

numba.config.SLP_VECTORIZE = 0
before = settings()
seisdeck.engine.deconvolve(numpy.eye(2, 50), 1, 5)
from numba.np import arraymath
assert settings() == before
assert arraymath._HAVE_BLAS
assert not any(event._registered.values())
"""


class Spy(event.Listener):
    def __init__(self):
        self.seen = {}

    def on_start(self, started):
        pass

    def on_end(self, ended):
        self.seen[ended.data["dispatcher"]] = numba.config.SLP_VECTORIZE, global_compiler_lock.is_locked()


def uncached_kernel(source):
    """A function with no file has no cache, so it is really compiled."""
    return kernel(eval(source))


def test_a_library_callers_numba_is_left_as_it_was():
    # Even a program that the seisdeck command started is a library caller.
    environment = os.environ | {"SEISDECK_PROCESS": str(os.getpid())}
    subprocess.run([sys.executable, "-c", LIBRARY_CALLER], check=True, env=environment)


def test_the_command_loads_numba_without_scipys_linear_algebra():
    program = """
import sys
from seisdeck.tui import cli, process

def main():
    import seisdeck.engine.methods._compiling, numba.np.arraymath
    sys.exit("scipy.linalg" in sys.modules)

cli.main = main
process.run()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_only_our_kernels_get_our_setting_and_are_announced(monkeypatch):
    monkeypatch.setattr(numba.config, "SLP_VECTORIZE", 0)
    ours, theirs, spy, labels = uncached_kernel("lambda x: x + 1"), numba.njit(lambda x: x + 2), Spy(), []
    with event.install_listener("numba:compile", spy), Job(lambda label, *_: labels.append(label)).running():
        assert (ours(1), theirs(1), ours(2)) == (2, 3, 3)
    assert spy.seen[ours] == (1, True) and spy.seen[theirs][0] == 0
    assert len(labels) == 1 and "Compiling" in labels[0]


@pytest.mark.parametrize("usual", [0, 1])
def test_the_callers_setting_survives_a_failed_compilation(monkeypatch, usual):
    monkeypatch.setattr(numba.config, "SLP_VECTORIZE", usual)
    with pytest.raises(numba.TypingError):
        uncached_kernel("lambda x: x.nothing")(1)
    assert usual == numba.config.SLP_VECTORIZE
