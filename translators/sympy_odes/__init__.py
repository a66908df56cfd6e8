"""Models from and to dicts of sympy ODEs. Start with ``reader``; only ``detection`` does without sympy."""
