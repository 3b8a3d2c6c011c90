"""The one geometry: where sources and receivers stand, whichever source that came from."""
