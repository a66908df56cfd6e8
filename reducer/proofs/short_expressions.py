"""Writing a difference as an expression of bounded size, whatever its parameters expand to."""

from collections.abc import Hashable, Mapping, Sequence
from heapq import nsmallest

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items, polynomial_tree
from idol.algebra.expression import POWER, SUM, Expression, Name
from idol.support.numbers import ONE, ZERO

_MOST_TERMS = 10_000
_LARGEST_ARGUMENT = 100  # parts of its tree
_DEEPEST_ARGUMENT = 20


def bounded_tree(
    items: Items, polynomial: Polynomial, names: Sequence[str], parameters: Mapping[Hashable, str]
) -> Expression:
    """The polynomial as a tree. ``names`` are those of the variables, and ``parameters`` go by their keys.

    A function's argument becomes the parameter that it equals, or if it is long, a name like ``<long 1>``.
    The name ``<more>`` stands for the terms past the limit.
    """
    shown = dict(nsmallest(_MOST_TERMS, polynomial.items()))
    trees: dict[int, Expression] = {item: Name(name) for name, item in items.symbols.items()}
    stand_ins: dict[Hashable, str] = {}

    def argument(each: Polynomial) -> Expression:
        key, whole = items.key(each), polynomial_tree(each, trees)
        if key in parameters and any(each):
            return Name(parameters[key])
        return Name(stand_ins.setdefault(key, f"<long {len(stand_ins) + 1}>")) if _is_long(whole) else whole

    for item in sorted(items.reached(arithmetic.items_in(shown)) - trees.keys()):
        if item not in items.atoms:
            trees[item] = Name(names[item])
            continue
        function, arguments = items.atoms[item].function, list(map(argument, items.atoms[item].arguments))
        trees[item] = _called(function, arguments)
    return tree.add([polynomial_tree(shown, trees), *[Name("<more>")] * (len(shown) < len(polynomial))])


def _called(function: str, arguments: Sequence[Expression]) -> Expression:
    """The call, with a comparison in place of the ERODE functions that spell it."""
    if function == "max" and arguments[1] == ZERO and (signed := tree.operands_of(arguments[0], "signum")):
        return tree.call(">", [signed[0], ZERO])
    if (
        function == "abs"
        and (parts := tree.operands_of(arguments[0], SUM))[:1] == (-ONE,)
        and len(parts) == 2
    ):
        return (
            tree.call("<=", sides)
            if (sides := tree.operands_of(parts[1], ">"))
            else tree.call("abs", arguments)
        )
    return tree.power(*arguments) if function == POWER else tree.call(function, arguments)


def _is_long(expression: Expression) -> bool:
    is_deep = isinstance(expression, tree.Operation) and expression.depth > _DEEPEST_ARGUMENT
    return is_deep or any(place >= _LARGEST_ARGUMENT for place, _ in enumerate(tree.parts_of(expression)))
