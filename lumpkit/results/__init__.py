"""What the public functions return: values to show, write and pickle. Start with ``result``."""
