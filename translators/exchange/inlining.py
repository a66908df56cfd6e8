"""Names that stand for expressions in other names."""

from collections.abc import Callable

from idol.algebra.expression import Expression, Operation
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION, MAX_TREE_DEPTH

_MOST_PARTS = MAX_EXPANSION // 10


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
    if type(expression) is Operation and _size(expression) > _MOST_PARTS:
        raise LimitError(f"written out, a formula is past the limit of {_MOST_PARTS:,} parts")
    return expression


def _size(operation: Operation) -> int:
    """The number of its parts, counted no further than the limit."""
    parts: list[Expression] = [operation]
    for part in parts:  # which grows on the way
        if type(part) is Operation and len(parts) <= _MOST_PARTS:
            parts += part.operands
    return len(parts)
