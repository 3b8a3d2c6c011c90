"""What the stages that scan velocities share."""
