"""Summing traces into a section."""
