"""Rewriting a model so that both of ERODE's readers take it, and read it alike."""

from dataclasses import replace

from crn.reactions import Reactions
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import ARITIES, CONSTANTS, EDITOR_FUNCTIONS, MOMENTS, REMAINDER, SYMMETRIC
from idol.algebra.rewrites import REWRITES, fully_rewritten
from idol.inlined_parameters import with_fixed
from idol.language.names import MISREAD_VARIABLES, claimed_name, is_plain_name, renamings, safe_name
from idol.language.plain_functions import in_erode_functions
from idol.language.renaming import renamed
from idol.model import CoreModel
from idol.support.errors import listed
from idol.support.reporting import note

_FUNCTIONS = {*ARITIES, *CONSTANTS, REMAINDER}
_ROOT_AS_POWER = {"sqrt": REWRITES["sqrt"]}


def portable(model: CoreModel) -> CoreModel:
    """The model in the functions and names that ERODE takes."""
    model = in_erode_functions(model)
    if _functions_in(model):
        model = _with_plain_constants(model)
        model = model.rewritten(lambda expression: fully_rewritten(expression, _ROOT_AS_POWER))
        unknown = sorted(_functions_in(model) - {*EDITOR_FUNCTIONS, *MOMENTS})
        if unknown:
            note(f"ERODE's editor lacks {listed(unknown)}; open the file there with load(fileIn=...)")
    return _renamed(model, _new_names(model), _new_views(model))


def readable_bare(model: CoreModel) -> CoreModel:
    """The model for the bare notation, which only lumpkit reads: just the names that would clash change."""
    model = in_erode_functions(model)
    used_constants = _functions_in(model).intersection(CONSTANTS)
    new_names = {}
    if used_constants:
        new_names = {old: new for old, new in _new_names(model).items() if old in used_constants}
    new_views = {old: new for old, new in _new_views(model).items() if not is_plain_name(old)}
    return _renamed(model, new_names, new_views)


def _new_names(model: CoreModel) -> dict[str, str]:
    return renamings(model.variables, [*model.symbols, *model.parameters])


def _new_views(model: CoreModel) -> dict[str, str]:
    taken = set(model.views)
    new_views = {}
    for name in model.views:
        safe = safe_name(name)
        if safe != name:
            new_views[name] = claimed_name(safe, taken)
    return new_views


def _functions_in(model: CoreModel) -> set[str]:
    """The functions and named constants that the model uses."""
    expressions = [*model.parameters.values(), *model.initial.table, *model.views.values()]
    expressions += (expression for _, expression in model.dynamics.expressions())
    operators: set[str] = set()
    for expression in expressions:
        if isinstance(expression, Operation):
            operators.update(tree.operators_in(expression))
    return operators & _FUNCTIONS


def _with_plain_constants(model: CoreModel) -> CoreModel:
    """The model with functions of constants folded, where their values are rational.

    The editor fails on a function in a parameter, and the line reader on a comma in a rate constant.
    """
    scope = model.scope()
    evaluated: list[Expression] = []

    def value_if_rational(operation: Operation) -> Expression:
        if operation.operator not in _FUNCTIONS or operation.operator == "sqrt":
            return operation
        value = arithmetic.value_of(scope.expand(operation))
        if value is None:
            return operation
        note("functions in parameters, initial values and rate constants were replaced by their exact values")
        evaluated.append(operation)
        return value

    def folded(expression: Expression) -> Expression:
        return tree.rewritten(expression, value_if_rational)

    dynamics = model.dynamics
    if isinstance(dynamics, Reactions):
        reactions = dynamics.rewritten(folded, fluxes_too=False)
        dynamics = reactions.with_fluxes(_has_comma, model.variables)
    parameters = {name: folded(value) for name, value in model.parameters.items()}
    initial = model.initial.map(folded)
    return replace(with_fixed(model, evaluated), dynamics=dynamics, parameters=parameters, initial=initial)


def _has_comma(expression: Expression) -> bool:
    return any(operator in SYMMETRIC for operator in tree.operators_in(expression))


def _renamed(model: CoreModel, new_names: dict[str, str], new_views: dict[str, str]) -> CoreModel:
    """The model under the new names, with the old ones recorded for the comments of its file."""
    if not new_names and not new_views:
        return model
    changes = [f"{old} -> {new}" for old, new in (new_names | new_views).items()]
    note(f"renamed what ERODE reserves: {listed(changes, 8)}")
    true_names = dict(model.true_names)
    for old, new in new_views.items():
        true_names[new] = old
    for old, new in new_names.items():
        if old not in model.index or old in MISREAD_VARIABLES:
            true_names[new] = old
    original_names = list(model.original_names)
    for number, name in enumerate(model.variables):
        if name in new_names and not original_names[number]:
            original_names[number] = name
    return replace(renamed(model, new_names, new_views), original_names=original_names, true_names=true_names)
