"""Hubs of combinations of layers (Santra, Bhowmick and Chakravarthy 2017). Start with ``estimates``."""
