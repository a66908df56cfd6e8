"""Centralities, on a network or on its quotient. Start with ``measures``, which drives the rest."""
