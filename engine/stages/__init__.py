"""The stages that every kind can use, one to a module, and what the kinds' own stages share."""
