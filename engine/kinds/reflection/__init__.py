"""Reflection surveys: sorting, velocity analysis, moveout and stacking."""
