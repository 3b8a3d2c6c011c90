"""Measurements of speed, memory and accuracy. From `tests`, run `python -m benchmarks.NAME`."""
