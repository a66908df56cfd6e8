"""What ``verify`` returns."""

from dataclasses import dataclass

from lumpkit.results.result import Result
from reducer.proofs.witness import Witness


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """A verdict, true when ``valid``.

    What is not valid has a ``witness``, or else ``undecided`` says why there is neither proof nor witness.
    A proof holds for all values of ``free_parameters``, with ``fixed_parameters`` as the files define them.
    It covers the reduced model's ``views``, and so many ``events``. ``sums`` says whether a proved quotient
    holds block sums. ``coarsest`` is None where that is unknown, as it is for a linear lumping.
    """

    method: str
    valid: bool = False
    coarsest: bool | None = False
    witness: Witness | None = None
    variables: int
    blocks: int
    sums: bool | None = None
    undecided: str | None = None
    free_parameters: tuple[str, ...] = ()
    fixed_parameters: tuple[str, ...] = ()
    views: tuple[str, ...] = ()
    events: int = 0

    def __bool__(self) -> bool:
        return self.valid
