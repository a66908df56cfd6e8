"""Proving a reduction right, or giving a witness that it is wrong. Start with ``verification``."""
