"""What a proof must know of each method, beyond the properties that ``idol.methods`` declares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from idol.arrays.multisets import Multiset
from idol.methods import BDE, FDE, LINEAR, SE, Method
from idol.model import CoreModel
from idol.support.errors import InputError
from reducer.proofs import definitions
from reducer.proofs.definitions import Part, Signatures


@dataclass(frozen=True, kw_only=True)
class MethodDefinition:
    """What makes a partition an equivalence, and how a witness says that it is not one."""

    signatures: Callable[[CoreModel], Signatures]
    part_of: Callable[[Sequence[str], Multiset], Part]  # a witness shows one part of a difference
    witness_kind: str
    flaw: str  # follows "{0} and {1} share a block, but", and may hold {context} and {difference}


# A method without blocks has no partition to define: its reduced model is all that there is to prove.
DEFINITIONS: dict[str, MethodDefinition | None] = {
    BDE.name: MethodDefinition(
        signatures=definitions.derivatives,
        part_of=definitions.in_one_part,
        witness_kind="derivative",
        flaw="{0}' - {1}' = {difference}",
    ),
    FDE.name: MethodDefinition(
        signatures=definitions.slopes,
        part_of=definitions.part_by_block,
        witness_kind="forward",
        flaw="the summed derivative F of {context} has dF/d{0} - dF/d{1} = {difference}",
    ),
    SE.name: MethodDefinition(
        signatures=definitions.rates,
        part_of=definitions.part_by_reaction,
        witness_kind="rate",
        flaw="their total rates {context} differ by {difference}",
    ),
    LINEAR.name: None,
}


def check_has_proof(method: Method) -> None:
    if method.name not in DEFINITIONS:
        raise InputError(f"verify has no proof for {method.title_with_article}")


def definition_of(method: Method) -> MethodDefinition:
    """The definition of a method that has blocks."""
    definition = DEFINITIONS[method.name]
    assert definition is not None
    return definition
