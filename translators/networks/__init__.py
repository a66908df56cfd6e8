"""The network type (start with ``network``), its readers (``reader``) and its writers (``writer``)."""
