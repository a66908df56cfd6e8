"""Tables as people save them: edge lists, matrices, adjacency lists and lists of names.

Start with ``table``. ``layout`` finds the separator and the header, ``shape`` decides what the table is,
``roles`` what an edge list's columns hold, and ``doubts`` checks a guess against all the rows.
"""
