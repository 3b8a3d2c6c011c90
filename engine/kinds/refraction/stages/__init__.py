"""The stages of refraction surveys."""
