"""The stages of a surface-wave survey."""
