"""Moveout, semblance, velocity functions and the t²-x² fit."""
