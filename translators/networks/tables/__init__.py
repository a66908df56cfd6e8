"""Tables as people save them: edge lists, matrices, adjacency lists and lists of names.

Start with ``table``. ``layout`` finds the separator and the header, ``shape`` decides what the table is,
``roles`` decides what an edge list's columns hold, and ``guess_checks`` checks a guess against all the rows.
"""
