"""The table of exact reduction methods. ``bde`` is the simplest one to read."""

from reducer import bde, fde, se
from reducer.protocol import Method

METHODS: dict[str, Method] = {bde.NAME: bde, fde.NAME: fde, se.NAME: se}
EQUIVALENCES = METHODS
