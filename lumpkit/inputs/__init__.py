"""Turning what a user hands over into networks and models. Start with ``loading``."""
