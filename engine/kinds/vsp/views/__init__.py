"""The sections, charts and tables of VSP surveys, and the keys that act on them."""
