"""Refining a polynomial system, with the engine that suits its size."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from idol.algebra.polynomial_system import PolynomialSystem
from idol.support.errors import check_choice
from reducer.partition import Partition

ENGINES = ("auto", "symbolic", "compiled")
COMPILE_FROM_TERMS = 5_000  # up to here, sympy refines in a few hundredths of a second

Engine = Callable[[PolynomialSystem, Partition], Partition]


def refine_system(
    system: PolynomialSystem,
    start: Partition,
    engine: str = "auto",
    timer: AbstractContextManager[object] | None = None,
) -> Partition:
    """The coarsest BDE that refines ``start``. ``timer`` is entered once the engine has been imported."""
    coarsest_bde = load_engine(chosen_engine(engine, system))
    with timer or nullcontext():
        return coarsest_bde(system, start)


def chosen_engine(engine: str, system: PolynomialSystem) -> str:
    check_choice("engine", engine, ENGINES)
    if engine != "auto":
        return engine
    if len(system) >= COMPILE_FROM_TERMS:
        return "compiled"
    return "symbolic"


def load_engine(name: str) -> Engine:
    """The engine of that name, imported late so that it does not wait for the other's library."""
    if name == "compiled":
        from reducer.engines import compiled

        return compiled.coarsest_bde
    from reducer.engines import symbolic

    return symbolic.coarsest_bde
