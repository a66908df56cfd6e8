"""SBML files to models and back. Start with ``reader``, or with ``writer``."""
