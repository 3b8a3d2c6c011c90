"""The kinds of survey. Each has the same rooms, and none imports another."""
