"""Placing the records of a surface survey, and showing where they lie."""
