"""Stages for any survey with traces. Each module here is found by itself."""
