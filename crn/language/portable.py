"""Rewriting a model so that both of ERODE's readers take it, and read it alike."""

from dataclasses import replace

from crn.reactions import Reactions
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation
from idol.algebra.functions import ARITIES, CONSTANTS, EDITOR_FUNCTIONS, MOMENTS, REMAINDER, SYMMETRIC
from idol.language.names import renamings
from idol.model import Model
from idol.support.errors import listed
from idol.support.numbers import ONE
from idol.support.reporting import note

_FUNCTIONS = {*ARITIES, *CONSTANTS, REMAINDER}


def portable(model: Model) -> Model:
    if _functions(model):
        model = _with_plain_constants(model).rewritten(lambda each: tree.rewritten(each, _root_as_power))
        if unknown := sorted(_functions(model) - {*EDITOR_FUNCTIONS, *MOMENTS}):
            note(f"ERODE's editor lacks {listed(unknown)}; open the file there with load(fileIn=...)")
    return _renamed(model)


def _functions(model: Model) -> set[str]:
    trees = [*model.parameters.values(), *model.initial.table, *model.views.values()]
    trees += (each for _, each in model.dynamics.expressions())
    return _FUNCTIONS & {
        operator for each in trees if isinstance(each, Operation) for operator in _operators(each)
    }


def _operators(expression: Expression) -> set[str]:
    return {part.operator for part in tree.parts_of(expression) if type(part) is Operation}


def _root_as_power(operation: Operation) -> Expression:
    return tree.power(operation.operands[0], ONE / 2) if operation.operator == "sqrt" else operation


def _with_plain_constants(model: Model) -> Model:
    """The model with functions of constants folded, where their values are rational.

    The editor fails on a function in a parameter, and the line reader on a comma in a rate constant.
    """
    scope = model.scope()

    def folded(operation: Operation) -> Expression:
        if operation.operator not in _FUNCTIONS or operation.operator == "sqrt":
            return operation
        if (value := arithmetic.value_of(scope.expand(operation))) is None:
            return operation
        note("functions in parameters, initial values and rate constants were replaced by their exact values")
        return value

    def fold(expression: Expression) -> Expression:
        return tree.rewritten(expression, folded)

    dynamics = model.dynamics
    if isinstance(dynamics, Reactions):
        dynamics = dynamics.rewritten(fold, fluxes_too=False).with_fluxes(
            lambda rate: not _operators(rate).isdisjoint(SYMMETRIC), model.variables
        )
    parameters = {name: fold(value) for name, value in model.parameters.items()}
    return replace(model, dynamics=dynamics, parameters=parameters, initial=model.initial.map(fold))


def _renamed(model: Model) -> Model:
    new_names = renamings(model.variables, [*model.symbols, *model.parameters])
    new_views = renamings(list(model.views))
    if not new_names and not new_views:
        return model
    changes = [f"{old} -> {new}" for old, new in (new_names | new_views).items()]
    note(f"renamed what ERODE reserves: {listed(changes, 8)}")
    trees = {old: Name(new) for old, new in new_names.items()}
    constants = {old: new for old, new in new_names.items() if old not in model.index}
    model = model.rewritten(lambda expression: tree.substitute(expression, trees))
    return replace(
        model,
        variables=[new_names.get(name, name) for name in model.variables],
        original_names=[
            original or (name if name in new_names else "")
            for name, original in zip(model.variables, model.original_names, strict=True)
        ],
        parameters={new_names.get(name, name): value for name, value in model.parameters.items()},
        symbols=tuple(new_names.get(name, name) for name in model.symbols),
        views={new_views.get(name, name): view for name, view in model.views.items()},
        true_names={**model.true_names, **{new: old for old, new in (new_views | constants).items()}},
    )
