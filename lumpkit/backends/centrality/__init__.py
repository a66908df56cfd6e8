"""Centralities, on a network or on its quotient. Start with ``measures/table.py``, which lists them."""
