"""Expression trees, and the polynomials that they multiply out to. Start with ``expression``."""
