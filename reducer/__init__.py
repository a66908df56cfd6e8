"""The reduction methods, one file each, and what they build on. Start with ``methods``. Not public."""
