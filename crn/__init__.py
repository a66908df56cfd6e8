"""Reaction networks (start with ``reactions``), and model files of either form (``reader``). Not public."""
