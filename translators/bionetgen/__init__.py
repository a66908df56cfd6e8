"""BioNetGen's .net files to models and back. Start with ``reader``."""
