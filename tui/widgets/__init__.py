"""The areas of a screen."""
