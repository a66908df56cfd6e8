"""Finding the coarsest equivalence of a model."""

from typing import NamedTuple

from idol.algebra.atoms import Lifted
from idol.algebra.constraints import solved
from idol.algebra.substitution import singular_variables
from idol.model import CoreModel
from idol.support.errors import InputError, listed, located
from reducer.engines.choice import refine_system
from reducer.engines.general_terms import GeneralTerms
from reducer.engines.problem import Problem
from reducer.engines.symbolic import refined
from reducer.partition import Partition

_SINGULAR = "merging some variables would make a denominator 0"


class Found(NamedTuple):
    partition: Partition
    doubt: str | None  # why a coarser one may exist


def coarsest(model: CoreModel, problem: Problem, start: Partition, engine: str) -> Found:
    """The coarsest equivalence that refines ``start``. ``engine`` serves polynomial systems only."""
    with located(model.path):
        found = _refined(problem, start, engine)
        # Variables whose merging makes a denominator 0 are set apart, which may split other blocks.
        while singular := _singular_variables(model, found.partition):
            finer = found.partition.with_apart(singular)
            found = Found(_refined(problem, finer, engine).partition, _SINGULAR)
    doubt = found.doubt or why_smaller_may_exist(model, problem.lifted)
    if len(found.partition) == len(start):  # nothing that refines the start is coarser than the start
        doubt = None
    return Found(found.partition, doubt)


def why_smaller_may_exist(model: CoreModel, lifted: Lifted) -> str | None:
    """Why a search in this system may have missed a reduction of the model; None if it cannot have."""
    if not lifted.is_rational:
        return "the model has functions that are not rational, and lumpkit uses no identities between them"
    if lifted.symbols:
        _, are_all_solved = solved(model.constraints)
        if not are_all_solved:
            return "of the constraints, lumpkit uses only plain equalities"
    return None


def _refined(problem: Problem, start: Partition, engine: str) -> Found:
    if problem.lifted.is_polynomial:
        of_all_items = refine_system(problem.lifted.system, problem.extended(start), engine)
        return Found(problem.restricted(of_all_items), None)
    terms = GeneralTerms(problem.lifted)
    partition = problem.restricted(refined(terms, problem.extended(start)))
    if terms.met_singularity:
        return Found(partition, _SINGULAR)
    return Found(partition, None)


def _singular_variables(model: CoreModel, partition: Partition) -> list[int]:
    """The variables in denominators that are 0 once the members of each block are equal."""
    if model.lifted.is_polynomial:
        return []
    singular = sorted(singular_variables(model.lifted, partition.labels.tolist()))
    if singular and partition.sizes[partition.labels[singular]].max() == 1:
        names = [model.variables[variable] for variable in singular]
        raise InputError(f"a denominator in {listed(names)} is always 0")
    return singular
