"""Model text to a draft (start with ``parser``), to a model (``assembly``), and back (``emitter``)."""
