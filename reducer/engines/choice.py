"""Choosing between the two engines."""

from importlib import import_module

from idol.algebra.polynomial_system import PolynomialSystem
from idol.support.errors import check_choice
from reducer.engines.search import Engine

ENGINES = ("auto", "symbolic", "compiled")
COMPILE_FROM_TERMS = 5_000  # up to here, sympy refines in a few hundredths of a second


def chosen_engine(engine: str, system: PolynomialSystem) -> str:
    check_choice("engine", engine, ENGINES)
    if engine != "auto":
        return engine
    return "compiled" if len(system) >= COMPILE_FROM_TERMS else "symbolic"


def load_engine(name: str) -> Engine:
    """The engine of that name, imported late so that it does not wait for the other's library."""
    engine: Engine = import_module(f"reducer.engines.{name}").coarsest_bde
    return engine
