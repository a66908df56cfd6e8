"""Integrating a model in floating point. Start with ``vector_field``, then ``integration``."""
