"""Building the reduced model from a partition. Start with ``blocks``."""
