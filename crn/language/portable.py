"""Rewriting a model so that both of ERODE's readers take it, and read it alike."""

from dataclasses import replace

from crn.reactions import Reactions
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import ARITIES, CONSTANTS, EDITOR_FUNCTIONS, MOMENTS, REMAINDER, SYMMETRIC
from idol.inlined_parameters import with_fixed
from idol.language.names import MISREAD_VARIABLES, claimed_name, is_plain_name, renamings, safe_name
from idol.language.plain_functions import in_erode_functions
from idol.language.renaming import renamed
from idol.model import CoreModel
from idol.support.errors import listed
from idol.support.numbers import ONE
from idol.support.reporting import note

_FUNCTIONS = {*ARITIES, *CONSTANTS, REMAINDER}


def portable(model: CoreModel) -> CoreModel:
    """The model in the functions and names that ERODE takes."""
    model = in_erode_functions(model)
    if _functions(model):
        model = _with_plain_constants(model).rewritten(lambda each: tree.rewritten(each, _root_as_power))
        if unknown := sorted(_functions(model) - {*EDITOR_FUNCTIONS, *MOMENTS}):
            note(f"ERODE's editor lacks {listed(unknown)}; open the file there with load(fileIn=...)")
    return _renamed(model, _new_names(model), _new_views(model))


def readable_bare(model: CoreModel) -> CoreModel:
    """The model for the bare notation, which only lumpkit reads: just the names that would clash change."""
    model = in_erode_functions(model)
    clashing = _functions(model).intersection(CONSTANTS)
    new_names = {old: new for old, new in _new_names(model).items() if old in clashing} if clashing else {}
    return _renamed(
        model, new_names, {old: new for old, new in _new_views(model).items() if not is_plain_name(old)}
    )


def _new_names(model: CoreModel) -> dict[str, str]:
    return renamings(model.variables, [*model.symbols, *model.parameters])


def _new_views(model: CoreModel) -> dict[str, str]:
    taken = set(model.views)
    return {name: claimed_name(new, taken) for name in model.views if (new := safe_name(name)) != name}


def _functions(model: CoreModel) -> set[str]:
    trees = [*model.parameters.values(), *model.initial.table, *model.views.values()]
    trees += (each for _, each in model.dynamics.expressions())
    return _FUNCTIONS & {
        operator for each in trees if isinstance(each, Operation) for operator in _operators(each)
    }


def _operators(expression: Expression) -> set[str]:
    return {part.operator for part in tree.parts_of(expression) if type(part) is Operation}


def _root_as_power(operation: Operation) -> Expression:
    return tree.power(operation.operands[0], ONE / 2) if operation.operator == "sqrt" else operation


def _with_plain_constants(model: CoreModel) -> CoreModel:
    """The model with functions of constants folded, where their values are rational.

    The editor fails on a function in a parameter, and the line reader on a comma in a rate constant.
    """
    scope, evaluated = model.scope(), []

    def folded(operation: Operation) -> Expression:
        if operation.operator not in _FUNCTIONS or operation.operator == "sqrt":
            return operation
        if (value := arithmetic.value_of(scope.expand(operation))) is None:
            return operation
        note("functions in parameters, initial values and rate constants were replaced by their exact values")
        evaluated.append(operation)
        return value

    def fold(expression: Expression) -> Expression:
        return tree.rewritten(expression, folded)

    dynamics = model.dynamics
    if isinstance(dynamics, Reactions):
        dynamics = dynamics.rewritten(fold, fluxes_too=False).with_fluxes(
            lambda rate: not _operators(rate).isdisjoint(SYMMETRIC), model.variables
        )
    parameters = {name: fold(value) for name, value in model.parameters.items()}
    initial = model.initial.map(fold)
    return replace(with_fixed(model, evaluated), dynamics=dynamics, parameters=parameters, initial=initial)


def _renamed(model: CoreModel, new_names: dict[str, str], new_views: dict[str, str]) -> CoreModel:
    """The model under the new names, with the old ones recorded for the comments of its file."""
    if not new_names and not new_views:
        return model
    changes = [f"{old} -> {new}" for old, new in (new_names | new_views).items()]
    note(f"renamed what ERODE reserves: {listed(changes, 8)}")
    recorded = {
        old: new for old, new in new_names.items() if old not in model.index or old in MISREAD_VARIABLES
    }
    return replace(
        renamed(model, new_names, new_views),
        original_names=[
            original or (name if name in new_names else "")
            for name, original in zip(model.variables, model.original_names, strict=True)
        ],
        true_names={**model.true_names, **{new: old for old, new in [*new_views.items(), *recorded.items()]}},
    )
