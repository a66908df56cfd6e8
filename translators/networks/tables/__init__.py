"""Edge lists and the lists of names beside them, as people save them. Start with ``edge_list``."""
