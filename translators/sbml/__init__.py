"""SBML files to models and back. Start with ``reader``."""
