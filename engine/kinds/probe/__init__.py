"""Velocity probes: the t²-x² method of VELSPRED (BMR Record 1972/83)."""
