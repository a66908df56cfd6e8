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
        place = _last_power_of(reactant, factors)
        if place is None:
            factors.append(reactant)
        else:
            _, exponent = tree.operands_of(factors[place], tree.POWER)
            factors[place] = tree.power(reactant, collected(tree.add([exponent, ONE])))
    return tree.multiply(factors)


def _last_power_of(base: Name, factors: Sequence[Expression]) -> int | None:
    for place in reversed(range(len(factors))):
        operands = tree.operands_of(factors[place], tree.POWER)
        if operands and operands[0] == base:
            return place
    return None


def flux_of_law(kind: str, constants: Sequence[Expression], species: Sequence[Name]) -> Expression:
    """The flux of ``Sat``, ``Hill`` or ``MM``, which saturate in the reactants that are written first."""
    rate, *others = constants
    if kind == "Sat" and 1 <= len(others) <= len(species):
        return _saturation(rate, others, species)
    if kind == "Hill" and len(others) == 2 and species:
        half, exponent = others
        return _hill(rate, half, exponent, species)
    if kind == "MM" and len(others) == 1 and len(species) == 2:
        (half,) = others
        substrate, enzyme = species
        return _michaelis_menten(rate, half, substrate, enzyme)
    raise InputError(f"the law {kind} does not fit its constants and reactants")


def _saturation(rate: Expression, halves: Sequence[Expression], species: Sequence[Name]) -> Expression:
    divisors = [tree.invert(tree.add([half, each])) for half, each in zip(halves, species, strict=False)]
    return tree.multiply([rate, *species, *divisors])


def _hill(rate: Expression, half: Expression, exponent: Expression, species: Sequence[Name]) -> Expression:
    saturating, *others = species
    raised = tree.power(saturating, exponent)
    below = tree.add([tree.power(half, exponent), raised])
    return tree.multiply([rate, raised, *others, tree.invert(below)])


def _michaelis_menten(rate: Expression, half: Expression, substrate: Name, enzyme: Name) -> Expression:
    """The law in the free substrate, which is the positive root of a quadratic equation."""
    excess = tree.add([substrate, tree.negate(half), tree.negate(enzyme)])
    discriminant = tree.add([tree.power(excess, Fraction(2)), tree.multiply([Fraction(4), half, substrate])])
    free = tree.multiply([ONE / 2, tree.add([excess, tree.call("sqrt", [discriminant])])])
    # This equals rate*enzyme*free/(half + free), and shows both reactants as factors.
    return tree.multiply([rate, substrate, enzyme, tree.invert(tree.add([half, free, enzyme]))])
