"""Networks, their files, and their translation to models and back. Not public."""
