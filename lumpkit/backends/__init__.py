"""Numerical work. Floats appear here and nowhere else."""
