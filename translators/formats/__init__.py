"""One reader per network format. Each gives ``Edges``."""
