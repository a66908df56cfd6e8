"""Partitions, their refinement, quotients and verification. Not public."""
