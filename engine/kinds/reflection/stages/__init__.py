"""The stages of reflection surveys."""
