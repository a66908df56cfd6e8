"""Writing a difference as an expression of bounded size, whatever its parameters expand to."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from heapq import nsmallest

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expression import POWER, RECIPROCAL, Expression, Name

_MOST_TERMS = 10_000
_LARGEST_ARGUMENT = 100  # parts of its tree
_DEEPEST_ARGUMENT = 20


def bounded_tree(
    items: Items, polynomial: Polynomial, names: Sequence[str], parameters: Mapping[Hashable, str]
) -> Expression:
    """The polynomial as a tree. ``names`` are those of the variables, and ``parameters`` go by their keys.

    A function's long argument becomes the parameter that it equals, or else a name such as ``<long 1>``.
    The name ``<more>`` stands for the terms past the limit.
    """
    shown = dict(nsmallest(_MOST_TERMS, polynomial.items()))
    trees: dict[int, Expression] = {item: Name(name) for name, item in items.symbols.items()}
    stand_ins: dict[Hashable, str] = {}

    def written(each: Polynomial) -> Expression:
        terms = sorted(each.items())
        return tree.add([tree.term(value, [_power(trees[i], n) for i, n in key]) for key, value in terms])

    def argument(each: Polynomial) -> Expression:
        if not _is_long(whole := written(each)):
            return whole
        key = items.key(each)
        return Name(parameters.get(key) or stand_ins.setdefault(key, f"<long {len(stand_ins) + 1}>"))

    for item in sorted(items.reached(arithmetic.items_in(shown)) - trees.keys()):
        if item not in items.atoms:
            trees[item] = Name(names[item])
            continue
        function, arguments = items.atoms[item].function, list(map(argument, items.atoms[item].arguments))
        trees[item] = tree.power(*arguments) if function == POWER else tree.call(function, arguments)
    return tree.add([written(shown), *[Name("<more>")] * (len(shown) < len(polynomial))])


def _is_long(expression: Expression) -> bool:
    is_deep = isinstance(expression, tree.Operation) and expression.depth > _DEEPEST_ARGUMENT
    return is_deep or any(place >= _LARGEST_ARGUMENT for place, _ in enumerate(tree.parts_of(expression)))


def _power(base: Expression, count: int) -> Expression:
    if inner := tree.operands_of(base, RECIPROCAL):
        return tree.invert(tree.power(inner[0], Fraction(count)))
    return tree.power(base, Fraction(count))
