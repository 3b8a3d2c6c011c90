"""The stages of VSP surveys."""
