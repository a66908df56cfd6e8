"""The command line: the only part of lumpkit that prints."""
