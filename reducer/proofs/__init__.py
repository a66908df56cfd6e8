"""Proving a reduction right, or giving a witness that it is wrong. Start with ``verification``.

``definitions`` states each equivalence, and ``methods`` says which belongs to which method. ``comparison``
decides what is equal, with the algebra of ``terms``, ``rewriting``, ``differentiation`` and
``rational_functions``. Most other files prove one part each.

Nothing here uses the code that finds a reduction or builds a quotient. docs/verification.md lists the modules
beneath both, which a proof trusts.
"""
