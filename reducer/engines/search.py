"""Finding the coarsest equivalence of a model."""

from typing import NamedTuple

import numpy as np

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
        while not model.lifted.is_polynomial and (
            singular := sorted(singular_variables(model.lifted, found.partition.labels.tolist()))
        ):
            if found.partition.sizes[found.partition.labels[singular]].max() == 1:
                raise InputError(
                    f"a denominator in {listed([model.variables[v] for v in singular])} is always 0"
                )
            apart = np.zeros(problem.count, np.int32)
            apart[singular] = np.arange(len(singular)) + 1
            finer = found.partition.meet(Partition.by(apart))
            found = Found(_refined(problem, finer, engine).partition, _SINGULAR)
    doubt = found.doubt or why_smaller_may_exist(model, problem.lifted)
    return Found(found.partition, None if len(found.partition) == len(start) else doubt)


def _refined(problem: Problem, start: Partition, engine: str) -> Found:
    if problem.lifted.is_polynomial:
        partition = refine_system(problem.lifted.system, problem.extended(start), engine)
        return Found(problem.restricted(partition), None)
    terms = GeneralTerms(problem.lifted)
    partition = problem.restricted(refined(terms, problem.extended(start)))
    return Found(partition, _SINGULAR if terms.met_singularity else None)


def why_smaller_may_exist(model: CoreModel, lifted: Lifted) -> str | None:
    """Why a search in this system may have missed a reduction of the model; None if it cannot have."""
    if not lifted.is_rational:
        return "the model has functions that are not rational, and lumpkit uses no identities between them"
    if lifted.symbols and not solved(model.constraints)[1]:
        return "of the constraints, lumpkit uses only plain equalities"
    return None
