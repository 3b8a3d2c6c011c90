"""How files become a VSP survey's data."""
