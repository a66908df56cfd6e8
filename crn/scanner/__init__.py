"""The fast reader for the plain lines of a large model file. Start with ``scan``."""
