"""A model as one MATLAB function, which gives the initial values and the right-hand side."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate

from idol.algebra import expression as tree
from idol.algebra.expression import format_expression
from idol.algebra.functions import ARITIES, CONDITIONS, REMAINDER
from idol.language.emitter import derivatives_text, header_comments, listing_text
from idol.language.names import quotable
from idol.language.renaming import renamed
from idol.model import CoreModel
from idol.support.errors import InputError, listed, quoted
from idol.support.reporting import note, warn
from translators.exchange.views import plain_views
from translators.matlab.formulas import CHOOSE, KEYWORDS, identifiers, in_matlab

_DEEPEST_BRACKETS = 32  # that MATLAB parses
_SWITCHES = CONDITIONS | {"floor", "ceil", "round", "signum", REMAINDER}
_MAIN = """\
function [value, extra] = {name}(t, y)
% The ODEs of the model {title}, for ode45 or ode15s.
%
%   [y0, names] = {name}()       the initial values, and the names of the variables
%   [dy, views] = {name}(t, y)   the derivatives, and the views as a struct
%
%   [t, y] = {solver}(@{name}, [0 {t_end!r}], {name}());
%
{origin}  p = parameter_values();
  if nargin > 0
    value = derivatives(y, p);
    if nargout > 1
      extra = view_values(y, p);
    end
  elseif nargout > 0
    value = initial_values(p);
    extra = variable_names();
  else
    [t, y] = {solver}(@(t, y) derivatives(y, p), [0 {t_end!r}], initial_values(p));
    plot(t, y);
    xlabel('time');
    set(legend(variable_names()), 'Interpreter', 'none');
  end
end
"""
_CHOOSE = f"""
function value = {CHOOSE}(varargin)
% The value after the first condition that holds, or else the last one.
  value = varargin{{end}};
  for k = 1:2:nargin - 1
    if varargin{{k}}
      value = varargin{{k + 1}};
      return
    end
  end
end
"""
# A file of one of these names would hide what its own code calls.
_CALLED = frozenset(
    """parameter_values initial_values variable_names view_values derivatives choose value extra t y p nargin
    nargout ode45 ode15s plot xlabel set legend struct zeros double sign rem mod nthroot gamma pi inf nan
    asinh acosh atanh""".split()  # noqa: SIM905
).union(KEYWORDS, ARITIES)


def matlab_text(model: CoreModel, name: str, t_end: float = 10, solver: str = "ode45") -> str:
    """The file ``name.m`` for a model of ODEs. Called with no input and no output, it solves and plots."""
    _check(model)
    function = identifiers([name], _CALLED)[name]
    if function != name:
        warn(f"MATLAB cannot call a file named {quoted(name + '.m')}; name the output {function}.m")
    code = _in_matlab_terms(model)
    (title,) = quotable([model.name])
    origin = _as_comments(header_comments(model))
    text = _MAIN.format(name=function, title=title, origin=origin, t_end=t_end, solver=solver)
    text += _function("p = parameter_values()", _parameter_lines(code))
    text += _function("y0 = initial_values(p)", _initial_lines(model, code))
    text += _function("names = variable_names()", _name_lines(model))
    text += _function("dy = derivatives(y, p)", _derivative_lines(code))
    text += _function("views = view_values(y, p)", _view_lines(code))
    if any(CHOOSE in tree.operators_in(each) for each in code.trees()):
        text += _CHOOSE
    if _deepest_brackets(text) >= _DEEPEST_BRACKETS:
        warn(
            f"a formula nests {_DEEPEST_BRACKETS} brackets or more, which MATLAB may refuse; Octave takes it"
        )
    return text + _as_comments(b"".join(listing_text(model)).decode())


def _check(model: CoreModel) -> None:
    if model.symbols:
        raise InputError(
            f"MATLAB needs a value for every parameter, and has none for {listed(model.symbols)}"
        )
    if model.algebraic:
        algebraic = listed(model.variables[-model.algebraic :])
        raise InputError(f"the MATLAB function cannot hold the algebraic variables {algebraic}; write .ode")
    if any(not _SWITCHES.isdisjoint(tree.operators_in(each)) for _, each in model.dynamics.expressions()):
        note(
            "the derivatives jump, and MATLAB's solvers can step over a short pulse; set MaxStep with odeset"
        )


def _in_matlab_terms(model: CoreModel) -> CoreModel:
    """The model in MATLAB's functions, with variables such as ``y(1)`` and parameters such as ``p.k``."""
    entries = {variable: f"y({number})" for number, variable in enumerate(model.variables, 1)}
    fields = {parameter: f"p.{field}" for parameter, field in identifiers(model.parameters).items()}
    plain = replace(model, views=plain_views(model))
    return renamed(plain, entries | fields).rewritten(in_matlab)


def _parameter_lines(code: CoreModel) -> Iterator[str]:
    yield "p = struct();"
    for name, value in code.parameters.items():
        yield f"{name} = {format_expression(value)};"


def _initial_lines(model: CoreModel, code: CoreModel) -> Iterator[str]:
    yield f"y0 = zeros({len(model.variables)}, 1);"
    values = code.initial.map(format_expression).tolist()
    rows = zip(values, model.variables, quotable(model.original_names), strict=True)
    for number, (value, name, original) in enumerate(rows, 1):
        yield f"y0({number}) = {value};  % {name} {original}".rstrip()


def _name_lines(model: CoreModel) -> Iterator[str]:
    yield "names = {"
    for name in quotable(model.variables):
        yield f"  '{name}'"
    yield "};"


def _derivative_lines(code: CoreModel) -> Iterator[str]:
    yield f"dy = zeros({len(code.variables)}, 1);"
    equations = b"".join(derivatives_text(code, "d{} = ")).decode()
    for equation in equations.splitlines():
        yield f"{equation};"


def _view_lines(code: CoreModel) -> Iterator[str]:
    yield "views = struct();"
    fields = identifiers(code.views)
    for name, view in code.views.items():
        yield f"views.{fields[name]} = {format_expression(view)};"


def _function(head: str, lines: Iterable[str]) -> str:
    body = "".join(f"  {line}\n" for line in lines)
    return f"\nfunction {head}\n{body}end\n"


def _as_comments(text: str) -> str:
    """ERODE's comments as MATLAB's."""
    return re.sub(r"(?m)^([ \t]*)// ?", r"\1% ", text)


def _deepest_brackets(text: str) -> int:
    """How deep brackets nest in the code, not counting those of an entry such as ``y(1)``."""
    brackets = re.sub(r"%.*|y\([0-9]+\)|[^()%y]+|y", "", text)
    return max(accumulate(1 if bracket == "(" else -1 for bracket in brackets))
