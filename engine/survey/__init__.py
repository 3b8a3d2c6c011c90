"""Survey files, projects, stored edits and the runner."""
