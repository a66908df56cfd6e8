"""A model for people to read: ``outline`` chooses the lines, and ``text`` and ``latex`` write them."""
