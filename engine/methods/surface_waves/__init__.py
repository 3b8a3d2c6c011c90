"""Rayleigh waves: their dispersion from records, and the ground from their dispersion."""
