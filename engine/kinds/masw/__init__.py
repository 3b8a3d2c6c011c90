"""Surface-wave surveys: shear velocity with depth, from the ground roll."""
