"""The flux of a reaction whose rate is a function, or one of the three laws that BioNetGen builds in."""

from collections.abc import Sequence
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.like_terms import collected
from idol.support.errors import InputError
from idol.support.numbers import ONE


def flux_of_rate(rate: Expression, species: Sequence[Name]) -> Expression:
    """The rate times the reactants. ``A^(n - 1)`` times A becomes ``A^n``, as it was before writing."""
    factors = list(tree.operands_of(rate, tree.PRODUCT) or [rate])
    for reactant in species:
        powers = [
            at for at, each in enumerate(factors) if tree.operands_of(each, tree.POWER)[:1] == (reactant,)
        ]
        if powers:
            exponent = tree.operands_of(factors[powers[-1]], tree.POWER)[1]
            factors[powers[-1]] = tree.power(reactant, collected(tree.add([exponent, ONE])))
        else:
            factors.append(reactant)
    return tree.multiply(factors)


def flux_of_law(kind: str, constants: Sequence[Expression], species: Sequence[Name]) -> Expression:
    """The flux of ``Sat``, ``Hill`` or ``MM``, which saturate in the reactants that are written first."""
    rate, *others = constants
    if kind == "Sat" and 1 <= len(others) <= len(species):
        below = [tree.invert(tree.add(pair)) for pair in zip(others, species, strict=False)]
        return tree.multiply([rate, *species, *below])
    if kind == "Hill" and len(others) == 2 and species:
        top, half = (tree.power(each, others[1]) for each in (species[0], others[0]))
        return tree.multiply([rate, top, *species[1:], tree.invert(tree.add([half, top]))])
    if kind == "MM" and len(others) == 1 and len(species) == 2:
        (substrate, enzyme), half = species, others[0]
        excess = tree.add([substrate, tree.negate(half), tree.negate(enzyme)])
        square = tree.add([tree.power(excess, Fraction(2)), tree.multiply([Fraction(4), half, substrate])])
        free = tree.multiply([ONE / 2, tree.add([excess, tree.call("sqrt", [square])])])
        # This equals rate*enzyme*free/(half + free), and shows both reactants as factors.
        return tree.multiply([rate, substrate, enzyme, tree.invert(tree.add([half, free, enzyme]))])
    raise InputError(f"the law {kind} does not fit its constants and reactants")
