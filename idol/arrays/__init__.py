"""Flat storage for millions of terms, with no mathematics of ours. Start with ``column``."""
