"""What reactions add to the language of ``idol``, and the dialects of ERODE. Start with ``parser``."""
