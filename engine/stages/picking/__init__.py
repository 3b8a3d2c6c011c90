"""Picks on traces: the first breaks of a line, and the keys and edits that change them."""
