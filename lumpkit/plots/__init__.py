"""Pictures, drawn with matplotlib from the extra ``plot``. Start with ``canvas``."""
