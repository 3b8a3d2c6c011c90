"""Three-component vertical seismic profiles."""
