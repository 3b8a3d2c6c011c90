"""Refraction surveys: first breaks, beam steering and layered models."""
