"""Measurements of speed, memory and accuracy. From `tests`, run `python -m benchmarks.NAME`."""

import os

# A benchmark measures the work itself, unless it asks for the cache.
os.environ["SEISDECK_CACHE"] = "off"
