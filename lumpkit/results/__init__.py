"""What the public functions return: plain values that can be shown, written and pickled. Start with ``result``."""
