"""Writing a difference as an expression of bounded size, whatever its parameters expand to."""

from collections.abc import Hashable, Mapping, Sequence
from heapq import nsmallest
from itertools import islice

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

    def short_tree(argument: Polynomial) -> Expression:
        key = items.key(argument)
        whole = polynomial_tree(argument, trees)
        is_number = arithmetic.value_of(argument) is not None
        if key in parameters and not is_number:
            return Name(parameters[key])
        if not _is_long(whole):
            return whole
        if key not in stand_ins:
            stand_ins[key] = f"<long {len(stand_ins) + 1}>"
        return Name(stand_ins[key])

    for item in sorted(items.reached(arithmetic.items_in(shown)) - trees.keys()):
        if item in items.atoms:
            atom = items.atoms[item]
            trees[item] = _called(atom.function, [short_tree(argument) for argument in atom.arguments])
        else:
            trees[item] = Name(names[item])
    summands = [polynomial_tree(shown, trees)]
    if len(shown) < len(polynomial):
        summands.append(Name("<more>"))
    return tree.add(summands)


def _called(function: str, arguments: Sequence[Expression]) -> Expression:
    """The call, with a comparison in place of the ERODE functions that spell it."""
    if function == POWER:
        return tree.power(*arguments)
    if function == "max" and arguments[1] == ZERO:
        signed = tree.operands_of(arguments[0], "signum")
        if signed:  # max(signum(x), 0)
            return tree.call(">", [signed[0], ZERO])
    if function == "abs":
        summands = tree.operands_of(arguments[0], SUM)
        if len(summands) == 2 and summands[0] == -ONE:
            sides = tree.operands_of(summands[1], ">")
            if sides:  # abs(-1 + (x > y))
                return tree.call("<=", sides)
    return tree.call(function, arguments)


def _is_long(expression: Expression) -> bool:
    if isinstance(expression, tree.Operation) and expression.depth > _DEEPEST_ARGUMENT:
        return True
    first_parts = list(islice(tree.parts_of(expression), _LARGEST_ARGUMENT + 1))
    return len(first_parts) > _LARGEST_ARGUMENT
