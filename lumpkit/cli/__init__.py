"""The command line, which is the only part of lumpkit that prints. Start with ``main``."""
