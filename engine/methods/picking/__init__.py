"""Timing arrivals: onsets, first breaks, reflections and three-component waves."""
