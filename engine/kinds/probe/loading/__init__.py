"""How files become a probe survey's data."""
