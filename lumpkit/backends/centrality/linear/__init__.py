"""Functions of large sparse matrices without negative entries. Start with ``operator``."""
