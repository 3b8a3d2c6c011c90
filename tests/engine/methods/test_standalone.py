import os
import platform
import subprocess
import sys

import pytest

# The mean of 1 and 3 is 2, and a second iteration gives (1 + 2) / 2.
SCRIPT = """
import sys
import numpy as np
from seisdeck.engine import correct_moveout, stack_traces
# At t0 = 4 samples, a moveout of 3 samples reaches sample 5.
assert np.allclose(correct_moveout(np.arange(60.0).reshape(5, 12), [3] * 5, 1, 1)[0][:, 4], range(5, 60, 12))
print(stack_traces([[1.0], [3.0]], iterations=2)[0], "llvmlite" in sys.modules)
"""


def printed(cache, **variables):
    usual = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment = {**usual, "NUMBA_CACHE_DIR": str(cache), **variables}
    return subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment, text=True).split()


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="elsewhere the kernels are numba's own"
)
def test_kept_code_runs_without_numba_unless_it_is_damaged(tmp_path):
    assert printed(tmp_path) == ["1.5", "True"]
    assert printed(tmp_path) == ["1.5", "False"]
    (kept,) = tmp_path.glob("_stacking*.kernel")
    kept.write_bytes(kept.read_bytes()[:-100])
    assert printed(tmp_path) == ["1.5", "True"]


def test_the_kernels_can_be_debugged_as_python(tmp_path):
    assert printed(tmp_path, NUMBA_DISABLE_JIT="1") == ["1.5", "True"]
