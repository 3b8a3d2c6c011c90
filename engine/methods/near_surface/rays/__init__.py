"""First-arrival times and ray paths through a two-dimensional ground under topography."""
