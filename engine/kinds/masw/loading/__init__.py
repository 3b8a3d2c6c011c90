"""How files become a surface-wave survey's data."""
