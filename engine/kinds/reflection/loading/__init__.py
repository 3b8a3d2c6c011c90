"""How files become a reflection survey's data."""
