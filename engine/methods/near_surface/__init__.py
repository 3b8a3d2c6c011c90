"""Refraction: beams, branches, plane layers and time-terms."""
