"""One reader for each network format, each of which gives ``Edges``. ``gml`` is a short one to start with."""
