"""The measures. Start with ``table``, which lists them, and ``measure``, which says what an entry means.

Each family of measures has a job that prepares its input, reduces it and calls the measure's function:
``multiplex``, ``walks`` and ``closed_walks``.
"""
