"""Showing a view as pixels, in terminals that can."""
