"""The sections, charts and tables of refraction surveys, and the keys that act on them."""
