"""How files become a refraction survey's data."""
