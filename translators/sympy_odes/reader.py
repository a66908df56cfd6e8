"""A model from a dict that maps each sympy symbol to its derivative."""

import graphlib
from collections.abc import Container, Iterable, Mapping
from itertools import chain
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name, names_in, substitute
from idol.algebra.from_sympy import from_sympy, identifier, is_symbol, text_of
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.language.names import claimed_name
from idol.model import CoreModel, Equations
from idol.support.errors import InputError, listed, quoted
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note, warn

Given = Mapping[Any, Any] | None


class _Names:
    """Gives each symbol a name. Symbols that are spelt alike are one quantity, unless they are dummies."""

    def __init__(self, expressions: Iterable[Any]) -> None:
        self.symbols: dict[str, Any] = {}  # by name: the symbol, or its text while only that was given
        self.look_alikes: dict[str, None] = {}
        self._names: dict[Any, str] = {}  # by a symbol's text, or by the symbol itself for a dummy
        self._taken: set[str] = set()
        for expression in expressions:
            if isinstance(expression, sympy.Basic):
                atoms = expression.atoms(sympy.Symbol, AppliedUndef)
                self._taken.update(text_of(atom) for atom in atoms if not atom.is_Dummy)

    def of(self, symbol: Any) -> str:
        if not isinstance(symbol, str) and not is_symbol(symbol):
            raise InputError(f"{quoted(str(symbol))} is neither a symbol nor a function such as x(t)")
        name = self._name_of(symbol)
        known = self.symbols.setdefault(name, symbol)
        if isinstance(known, str):
            self.symbols[name] = symbol
        elif not isinstance(symbol, str) and known != symbol:
            self._check_look_alike(known, symbol)
        return name

    def _name_of(self, symbol: Any) -> str:
        text = text_of(symbol)
        key = symbol if isinstance(symbol, sympy.Dummy) else text
        if key not in self._names:
            if key == identifier(text) and text not in self.symbols:
                self._names[key] = text
                self._taken.add(text)
            else:
                self._names[key] = claimed_name(identifier(text), self._taken)
        return self._names[key]

    def _check_look_alike(self, first: Any, second: Any) -> None:
        if isinstance(first, AppliedUndef) and isinstance(second, AppliedUndef) and str(first) != str(second):
            raise InputError(f"{quoted(str(second))} is not the variable {quoted(str(first))}")
        self.look_alikes[text_of(first)] = None

    def special_symbols(self) -> dict[str, Any]:
        """The symbols that are more than their names."""
        special = {}
        for name, symbol in self.symbols.items():
            if isinstance(symbol, str):
                symbol = sympy.Symbol(symbol)
            if symbol != sympy.Symbol(name):
                special[name] = symbol
        return special

    def original_name(self, name: str) -> str:
        """The symbol as its user spelt it, or "" if that is its name."""
        text = text_of(self.symbols[name])
        if text == name:
            return ""
        return text

    def trees(self, given: Given, kind: str) -> dict[str, Expression]:
        """Each value's tree, by the name of its key. The keys get their names first."""
        named = [(self.of(key), value) for key, value in _pairs(given, kind)]
        found: dict[str, Expression] = {}
        for name, value in named:
            if name in found:
                raise InputError(f"the {kind} of {quoted(name)} is given twice")
            try:
                found[name] = from_sympy(value, self.of)
            except InputError as error:
                raise type(error)(f"in the {kind} of {quoted(name)}: {error.message}") from None
        return found


def model_of_odes(
    odes: Any, initial: Given = None, parameters: Given = None, views: Given = None, name: str = "model"
) -> CoreModel:
    """The model. A symbol that is neither a variable nor has a value is a symbolic parameter."""
    pairs = _variables_and_derivatives(odes)
    given = [*pairs, *_pairs(initial, "initial value"), *_pairs(parameters, "value"), *_pairs(views, "view")]
    names = _Names(each for pair in given for each in pair)
    derivatives = names.trees(dict(pairs), "derivative")
    if len(derivatives) < len(pairs):
        raise InputError("a variable has two equations")
    declared = names.trees(parameters, "value")
    starts = names.trees(initial, "initial value")
    outputs = _with_views_written_out(names.trees(views, "view"), hidden={*derivatives, *declared})
    # A parameter that is given itself as its value is declared to be a symbol.
    values = {parameter: value for parameter, value in declared.items() if value != Name(parameter)}
    trees = [*derivatives.values(), *declared.values(), *starts.values(), *outputs.values()]
    used = dict.fromkeys(chain.from_iterable(map(names_in, trees)))

    time = _time_of([variable for variable, _ in pairs], names)
    starts = _completed(starts, derivatives)
    if time in used and time not in derivatives:
        note(f"added the variable {time}, with the derivative 1, for time")
        derivatives[time] = ONE
        starts[time] = ZERO
    _check_constants(declared, starts, derivatives)
    symbols = [each for each in used if each not in derivatives and each not in values]
    _refuse_functions(names, symbols)
    _report(names, undeclared=[each for each in symbols if each not in declared])

    model = CoreModel(
        name,
        list(derivatives),
        Equations(PolynomialSystem.of(len(derivatives), {}), dict(enumerate(derivatives.values()))),
        Column.of(starts[each] for each in derivatives),
        [names.original_name(each) for each in derivatives],
        parameters=_in_order(values),
        views=outputs,
        symbols=tuple(symbols),
        sympy_symbols=names.special_symbols(),
    )
    model.bound(Scope({}))  # refuses a value such as 1/0
    return model


def _pairs(given: Given, kind: str) -> list[tuple[Any, Any]]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"give each {kind} in a dict, not in a {type(given).__name__}")
    return list((given or {}).items())


def _with_views_written_out(views: Mapping[str, Expression], hidden: Container[str]) -> dict[str, Expression]:
    """Each view with the earlier ones that it uses written out. A ``hidden`` name means something else."""
    written: dict[str, Expression] = {}
    earlier: dict[str, Expression] = {}
    for name, view in views.items():
        written[name] = substitute(view, earlier)
        if name not in hidden:
            earlier[name] = written[name]
    return written


def _variables_and_derivatives(odes: Any) -> list[tuple[Any, Any]]:
    """From a dict whose keys are ``x``, ``x(t)`` or ``x(t).diff(t)``, or from a list of ``Eq``."""
    if isinstance(odes, list | tuple) and all(isinstance(each, sympy.Equality) for each in odes):
        pairs = [each.args for each in odes]
        for left, _ in pairs:
            if not isinstance(left, sympy.Derivative):
                message = f"the left side of an equation must be a derivative, not {quoted(str(left))}"
                raise InputError(message)
    else:
        pairs = _pairs(odes, "derivative")
    if not pairs:
        raise InputError("there is no equation")
    return [(_variable_of(left), right) for left, right in pairs]


def _variable_of(left_side: Any) -> Any:
    if not isinstance(left_side, sympy.Derivative):
        return left_side
    if left_side.derivative_count != 1:
        raise InputError(
            f"{quoted(str(left_side))} is not a first derivative; add a variable for each lower one"
        )
    return left_side.expr


def _time_of(variables: list[Any], names: _Names) -> str | None:
    """The name of the t in x(t), if the variables are written so."""
    times = sorted({names.of(each.args[0]) for each in variables if isinstance(each, AppliedUndef)})
    if len(times) > 1:
        raise InputError(f"the variables must be functions of one symbol, not of {listed(times)}")
    return next(iter(times), None)


def _completed(starts: dict[str, Expression], variables: Mapping[str, object]) -> dict[str, Expression]:
    """All start at 1, as in bare equations; but once some have a value, the others start at 0."""
    if strangers := [name for name in starts if name not in variables]:
        raise InputError(f"{quoted(strangers[0])} has an initial value, but no equation")
    if not starts:
        note("every variable starts at 1; Model.from_sympy takes initial values")
        return dict.fromkeys(variables, ONE)
    if missing := [name for name in variables if name not in starts]:
        note(f"no initial value, so 0, for {listed(missing)}")
    return dict.fromkeys(variables, ZERO) | starts


def _check_constants(
    parameters: Mapping[str, Expression], starts: Mapping[str, Expression], variables: Mapping[str, object]
) -> None:
    if both := [name for name in parameters if name in variables]:
        raise InputError(f"{quoted(both[0])} is both a parameter and a variable")
    for kind, values in (("value", parameters), ("initial value", starts)):
        for name, value in values.items():
            if moving := [each for each in names_in(value) if each in variables]:
                message = f"the {kind} of {quoted(name)} must be constant, but depends on {quoted(moving[0])}"
                raise InputError(message)


def _refuse_functions(names: _Names, symbols: list[str]) -> None:
    for name in symbols:
        symbol = names.symbols[name]
        if isinstance(symbol, AppliedUndef):
            raise InputError(f"the function {quoted(str(symbol))} has no equation and no value")


def _report(names: _Names, undeclared: list[str]) -> None:
    if undeclared:
        note(f"without a value, so read as symbolic parameters: {listed(undeclared)}")
    if clocks := [name for name in undeclared if name in ("t", "time")]:
        clock = clocks[0]
        warn(f"{clock} is read as a constant; for time, write x({clock}), or add {{{clock}: 1}}")
    if names.look_alikes:
        warn(f"different sympy symbols are spelt alike, and read as one: {listed(list(names.look_alikes))}")
    if renamed := [name for name, symbol in names.symbols.items() if text_of(symbol) != name]:
        texts = [text_of(names.symbols[name]) for name in renamed]
        note(f"in results and files, {listed(texts)} go by {listed(renamed)}")


def _in_order(values: Mapping[str, Expression]) -> dict[str, Expression]:
    """Each parameter after those that it uses."""
    sorter = graphlib.TopologicalSorter(dict.fromkeys(values, ()))
    for name, value in values.items():
        sorter.add(name, *(each for each in names_in(value) if each in values))
    try:
        return {name: values[name] for name in sorter.static_order()}
    except graphlib.CycleError as error:
        _, cycle = error.args
        raise InputError(f"the value of {quoted(cycle[0])} depends on itself") from None
