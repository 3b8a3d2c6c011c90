"""Particle motion, splitting, wavefields and velocities in a well."""
