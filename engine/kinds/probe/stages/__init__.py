"""Stages of probe surveys. Each module here is found by itself."""
