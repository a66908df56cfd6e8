"""Proving a reduction right, or giving a witness that it is wrong. Start with ``verification``.

``definitions`` states each equivalence, ``terms`` and ``comparison`` do the arithmetic, and the other files
prove one part each. Nothing here uses the code that finds a reduction or builds a quotient.
"""
