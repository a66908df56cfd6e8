"""The centrality measures: which options each takes, and which reduction preserves it."""
