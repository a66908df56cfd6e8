"""Refining a partition until it is a BDE. Start with ``search``; ``symbolic`` is the plain engine."""
