"""Multilink communities (Mondragón, Iacovacci and Bianconi 2017). Start with ``multilinks``."""
