"""Reaction networks, and reading and writing model files of either form. Not public."""
