"""Errors, limits, notes, exact numbers, files, kernels and threads. Start with ``errors``."""
