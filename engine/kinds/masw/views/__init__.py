"""The pictures and tables of a surface-wave survey."""
