"""The cursor and zoom of each kind of view."""
