"""Finding the parameters that a reduction relies on.

A *fixed* parameter keeps its definition, and a *free* one may take any value. So where ``kb = ka`` is what
lets two variables merge, kb is fixed and ka is free.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextvars import Context
from dataclasses import replace

from idol.algebra.constraints import solved
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, names_in, parts_of
from idol.algebra.identities import ExactItems
from idol.model import CoreModel
from idol.support.errors import InputError, listed
from idol.support.limits import MAX_EXPANSION
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch

Demands = Callable[[CoreModel], Iterable[Expression]]


def fixed_parameters(model: CoreModel, demands_on: Demands, watch: Stopwatch) -> list[str]:
    """Parameters such that the demands hold for all values of the others, and none of which can be spared.

    If the model is itself a quotient, those that were fixed stay so.
    """
    definitions = _definitions(model)
    fixed = _fixed_earlier(model, definitions)
    numbers = {name for name, value in model.parameters.items() if not any(names_in(value))} - fixed

    # With symbolic parameters, only initial values that happen to be equal can depend on a number.
    decided = fixed
    if model.is_symbolic and not any(any(names_in(each)) for each in model.initial.table):
        decided = fixed | numbers
    doubtful = [name for name in definitions if name not in decided]
    doubtful.sort(key=lambda name: name not in numbers)  # numbers are freed first, so definitions stay
    if doubtful:
        with watch.stage("refine", "finding the parameters that the reduction relies on"):
            fixed = _least(model, demands_on, fixed, doubtful)

    names = [name for name in definitions if name in fixed]
    if names:
        shown = listed([model.true_names.get(name, name) for name in names])
        message = f"the quotient relies on {shown}, which cannot be set on it"
        if fixed & numbers and not model.is_symbolic:
            message += "; --symbolic-parameters finds a reduction that holds for all values"
        note(message)
    return names


def _fixed_earlier(model: CoreModel, names: Iterable[str]) -> set[str]:
    if model.listing is None:
        return set()
    return {name for name in names if model.true_names.get(name, name) in model.listing.fixed_parameters}


def _least(model: CoreModel, demands_on: Demands, settled: set[str], doubtful: list[str]) -> set[str]:
    try:  # in a context of its own, so that notes on the general model do not reach the user
        demands = Context().run(lambda: list(demands_on(with_free_parameters(model, fixed=()))))
    except InputError as error:
        note(f"all parameters count as fixed, since with symbols in their place {error.message}")
        return settled.union(doubtful)
    return _Trials(_definitions(model), demands).least(settled, doubtful)


def with_free_parameters(model: CoreModel, fixed: Collection[str]) -> CoreModel:
    """The model with a symbol, under the same name, for each parameter that is not fixed."""
    defined = {name: value for name, value in _definitions(model).items() if name in fixed}
    symbols = tuple(name for name in (*model.symbols, *model.parameters) if name not in defined)
    return replace(
        model, parameters=defined, symbols=symbols, constraints=(), true_names={}, is_symbolic=False
    )


def _definitions(model: CoreModel) -> dict[str, Expression]:
    """The symbols that constraints define, and the parameters. Each uses only those before it."""
    equalities, _ = solved(model.constraints)
    return {**equalities, **model.parameters}


class _Trials:
    """Frees one parameter after another, where the demands that involve it still hold."""

    def __init__(self, definitions: Mapping[str, Expression], demands: Iterable[Expression]) -> None:
        self._definitions = definitions
        self._parts_left = MAX_EXPANSION  # the work that the trials may still take
        self._places = {name: place for place, name in enumerate(definitions)}
        self._involving: dict[str, list[Expression]] = {}
        for demand in demands:
            if not self._holds(demand, fixed=()):
                for name in self._reached(demand, definitions) & definitions.keys():
                    self._involving.setdefault(name, []).append(demand)
        self._parts_left = MAX_EXPANSION

    def least(self, settled: set[str], doubtful: list[str]) -> set[str]:
        fixed = settled | (self._involving.keys() & doubtful)
        for name in doubtful:
            if name not in self._involving:
                continue
            if self._parts_left < 0:
                note("some of the fixed parameters may not need to be: there are too many to try each")
                break
            fixed.remove(name)
            if not all(self._holds(demand, fixed) for demand in self._involving[name]):
                fixed.add(name)
        return fixed

    def _reached(self, demand: Expression, fixed: Collection[str]) -> set[str]:
        """The names in the demand, and in the definitions of those that are fixed."""
        found = set()
        pending = list(names_in(demand))
        while pending:
            name = pending.pop()
            if name in found:
                continue
            found.add(name)
            if name in fixed:
                pending += names_in(self._definitions[name])
        return found

    def _holds(self, demand: Expression, fixed: Collection[str]) -> bool:
        """Whether the demand is 0 for all values of the names that are not fixed."""
        names = sorted(self._reached(demand, fixed), key=lambda name: (self._places.get(name, -1), name))
        self._parts_left -= len(names) + sum(1 for _ in parts_of(demand))
        free = [name for name in names if name not in fixed]
        unknowns = {name: item for item, name in enumerate(free)}
        items = ExactItems(len(unknowns))
        scope = Scope(unknowns, items)
        try:
            for name in names:
                if name in fixed:
                    scope.parameters[name] = scope.expand_leniently(self._definitions[name])
            return items.is_zero(scope.expand(demand))
        except InputError:
            return False
