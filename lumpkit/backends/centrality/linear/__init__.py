"""Functions of large sparse matrices without negative entries. Start with ``operator``.

``resolvent``, ``series``, ``eigenvector`` and ``diagonal`` give the scores, each with a bound on its error.
``spectrum`` finds the dominant components, by way of ``perron`` and, where that fails, ``balancing``.
``equitable`` and ``twins`` make the matrix smaller first.
"""
