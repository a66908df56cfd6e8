"""The measures: which options each takes, and which reduction preserves it. Start with ``request``."""
