"""What each reduction method is. Other code asks a method for its properties, and never for its name.

Files, proofs and the command line all read this table, so it imports nothing of ours.
``reducer.methods`` says how each method finds its reduction, and ``reducer.proofs`` how that is proved.
"""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to reduce a model. A property that a method does not declare is one that it lacks."""

    name: str  # as users type it and files record it
    title: str  # as reports print it
    article: str = "a"
    is_backward: bool = False  # whether it holds only where the members of each block start equal
    is_exact: bool = False
    has_blocks: bool = False  # whether it finds a partition, and not linear forms
    is_stochastic: bool = False  # whether it lumps the Markov chain of reactions, and not the ODEs
    options: tuple[str, ...] = ()  # those that it heeds, of the options that not every method does
    with_epsilon: "Method | None" = None  # the method that takes its place when an epsilon is given
    erode_names: tuple[str, ...] = ()  # the other names by which ERODE's files record it
    erode_commands: tuple[str, ...] = ()

    @property
    def title_with_article(self) -> str:
        return f"{self.article} {self.title}"


# Users ask for it as BDE with an epsilon, and files record it so. That is why it has BDE's name.
EPSILON_BDE = Method(
    name="bde",
    title="BDE",
    is_backward=True,
    has_blocks=True,
    options=("engine", "pre_partition"),
)

BDE = Method(
    name="bde",
    title="BDE",
    is_backward=True,
    is_exact=True,
    has_blocks=True,
    options=("engine", "pre_partition", "symbolic_parameters"),
    with_epsilon=EPSILON_BDE,
    erode_names=("be", "bb"),
    erode_commands=("reduceBE", "reduceBDE"),
)

FDE = Method(
    name="fde",
    title="FDE",
    article="an",
    is_exact=True,
    has_blocks=True,
    options=("engine", "pre_partition", "symbolic_parameters"),
    erode_names=("fe", "fb"),
    erode_commands=("reduceFE", "reduceFDE"),
)

SE = Method(
    name="se",
    title="SE",
    article="an",
    is_exact=True,
    has_blocks=True,
    is_stochastic=True,
    options=("engine", "pre_partition", "symbolic_parameters"),
    erode_names=("smb",),
    erode_commands=("reduceSE",),
)

LINEAR = Method(
    name="linear",
    title="linear lumping",
    is_exact=True,
    options=("symbolic_parameters",),
)

METHODS = {method.name: method for method in (BDE, FDE, SE, LINEAR)}
DEFAULT_METHOD = BDE


def recorded_method(name: str) -> Method | None:
    """The method that a file records by this name, ours or ERODE's. None if lumpkit has no such method."""
    for method in METHODS.values():
        if name == method.name or name in method.erode_names:
            return method
    return None


def alternatives(methods: Sequence[Method]) -> str:
    """Their names for a message, such as "bde, fde or linear"."""
    *others, last = [method.name for method in methods]
    if not others:
        return last
    return f"{', '.join(others)} or {last}"
