"""A model as one MATLAB function, which gives the initial values and the right-hand side."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import accumulate

from idol.algebra import expression as tree
from idol.algebra.expression import format_expression
from idol.algebra.functions import ARITIES, CONDITIONS
from idol.language.emitter import derivatives_text, header_comments, listing_text
from idol.language.names import quotable
from idol.language.renaming import renamed
from idol.model import CoreModel
from idol.support.errors import InputError, listed, quoted
from idol.support.reporting import note, warn
from translators.exchange.views import plain_views
from translators.matlab.formulas import CHOOSE, KEYWORDS, identifiers, in_matlab

_DEEPEST_BRACKETS = 32  # that MATLAB parses
_SWITCHES = CONDITIONS | {"floor", "ceil", "round", "signum", "%"}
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
    fields, views = identifiers(model.parameters), plain_views(model)
    places = {variable: f"y({number})" for number, variable in enumerate(model.variables, 1)}
    code = renamed(replace(model, views=views), places | {old: f"p.{new}" for old, new in fields.items()})
    code = code.rewritten(in_matlab)
    title, origin = quotable([model.name])[0], _comments(header_comments(model))
    text = _MAIN.format(name=function, title=title, origin=origin, t_end=t_end, solver=solver)
    text += "".join(_function(head, lines) for head, lines in _subfunctions(model, code).items())
    if any(CHOOSE in tree.operators_in(each) for each in code.trees()):
        text += _CHOOSE
    _warn_of_depth(text)
    return text + _comments(b"".join(listing_text(model)).decode())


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


def _subfunctions(model: CoreModel, code: CoreModel) -> Mapping[str, Iterable[str]]:
    """Each function's head and lines. ``code`` is the model in MATLAB's names and functions."""
    size, originals = len(model.variables), quotable(model.original_names)
    starts = zip(code.initial.map(format_expression).tolist(), model.variables, originals, strict=True)
    fields = identifiers(code.views)
    return {
        "p = parameter_values()": [
            "p = struct();",
            *(f"{name} = {format_expression(value)};" for name, value in code.parameters.items()),
        ],
        "y0 = initial_values(p)": [
            f"y0 = zeros({size}, 1);",
            *(
                f"y0({number}) = {value};  % {name} {original}".rstrip()
                for number, (value, name, original) in enumerate(starts, 1)
            ),
        ],
        "names = variable_names()": [
            "names = {",
            *(f"  '{name}'" for name in quotable(model.variables)),
            "};",
        ],
        "dy = derivatives(y, p)": [
            f"dy = zeros({size}, 1);",
            *(f"{line};" for line in b"".join(derivatives_text(code, "d{} = ")).decode().splitlines()),
        ],
        "views = view_values(y, p)": [
            "views = struct();",
            *(f"views.{fields[name]} = {format_expression(view)};" for name, view in code.views.items()),
        ],
    }


def _function(head: str, lines: Iterable[str]) -> str:
    return "".join([f"\nfunction {head}\n", *(f"  {line}\n" for line in lines), "end\n"])


def _comments(text: str) -> str:
    return re.sub(r"(?m)^([ \t]*)// ?", r"\1% ", text)


def _warn_of_depth(text: str) -> None:
    brackets = re.sub(r"%.*|y\([0-9]+\)|[^()%y]+|y", "", text)
    if max(accumulate(1 if each == "(" else -1 for each in brackets)) >= _DEEPEST_BRACKETS:
        warn(
            f"a formula nests {_DEEPEST_BRACKETS} brackets or more, which MATLAB may refuse; Octave takes it"
        )
