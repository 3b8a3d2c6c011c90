"""The sections, charts and tables of reflection surveys, and the keys that act on them."""
