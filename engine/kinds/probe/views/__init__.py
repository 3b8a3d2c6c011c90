"""The sections, charts and tables of probe surveys, and the keys that act on them."""
