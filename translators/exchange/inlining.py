"""Names that stand for expressions in other names."""

from collections.abc import Callable
from itertools import islice

from idol.algebra.expression import Expression, parts_of
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION, MAX_TREE_DEPTH


class Definitions(dict[str, Expression]):
    """The meaning of each name, worked out when first needed, and so listed after what it depends on."""

    def __init__(self, define: Callable[[str], Expression]) -> None:
        self._define = define
        self._open: set[str] = set()

    def is_open(self, name: str) -> bool:
        """Whether the name is being worked out just now."""
        return name in self._open

    def __missing__(self, name: str) -> Expression:
        if name in self._open:
            raise InputError(f"{quoted(name)} is defined in terms of itself")
        if len(self._open) > MAX_TREE_DEPTH:
            raise LimitError(f"definitions are past the nesting limit of {MAX_TREE_DEPTH}")
        self._open.add(name)
        self[name] = bounded(self._define(name))
        self._open.remove(name)
        return self[name]


def bounded(expression: Expression) -> Expression:
    """The expression, unless it is too large: definitions that use the last one twice grow exponentially."""
    if next(islice(parts_of(expression), MAX_EXPANSION // 10, None), None) is not None:
        raise LimitError(f"written out, a formula is past the limit of {MAX_EXPANSION // 10:,} parts")
    return expression
