"""The option ``keep``: variables, nodes, views and linear forms, each turned into a view of the model."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple
from urllib.parse import unquote

from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name
from idol.algebra.identities import ExactItems
from idol.language.names import unused_name
from idol.language.quick_parse import QuickParser
from idol.listing import LinearForm, form_text
from idol.model import CoreModel
from idol.support.errors import InputError, listed, located, quoted
from idol.support.numbers import ONE
from idol.support.reporting import note
from reducer.views import is_linear, view_polynomials
from translators.network_from_model import user_names

Keep = Any  # texts, nodes' numbers or sympy expressions; or just one of them

_NAME = r"[A-Za-z][A-Za-z0-9_]{0,39}"
_NAMED_FORM = re.compile(rf"({_NAME})\s*=(?!=)(.*)", re.DOTALL)


class Kept(NamedTuple):
    model: CoreModel  # with a view for each kept form
    views: list[str]
    added: dict[str, LinearForm]  # those of the views that the model did not have


def with_kept(model: CoreModel, keep: Keep) -> Kept:
    items = _listed_items(keep)
    if not items:
        return Kept(model, [], {})
    keeper = _Keeper(model)
    with located(model.path):
        for item in items:
            keeper.keep(item)
        keeper.check_views()
    added = {name: _form_tree(form) for name, form in keeper.added.items()}
    return Kept(replace(model, views={**model.views, **added}), list(keeper.views), keeper.added)


def _listed_items(keep: Keep) -> list[object]:
    if keep is None:
        return []
    if isinstance(keep, Iterable) and not isinstance(keep, str):
        return list(keep)
    return [keep]


def _form_tree(form: LinearForm) -> Expression:
    return tree.add([tree.term(value, [Name(name)]) for name, value in form.items()])


class _Keeper:
    """Collects the views to keep, in order, and those of them that must be added to the model."""

    def __init__(self, model: CoreModel) -> None:
        self._model = model
        self._taken = {*model.variables, *model.parameters, *model.symbols, *model.views}
        self._view_names = {model.true_names.get(name, name): name for name in model.views}
        self._view_names |= {name: name for name in model.views}
        self.views: dict[str, None] = {}
        self.added: dict[str, LinearForm] = {}

    def keep(self, item: object) -> None:
        if isinstance(item, str | Integral):
            self._keep_text(str(item).strip())
        else:
            self._keep_sympy(item)

    def check_views(self) -> None:
        """Refuses a view of the model's own that is not linear."""
        count = len(self._model.variables)
        items = ExactItems(count)
        own = [name for name in self.views if name not in self.added]
        for name, view in view_polynomials(self._model, items, own).items():
            if not is_linear(view, items, count):
                raise _refusal(name, "the view is not a linear form in the variables")

    def _keep_text(self, text: str) -> None:
        if self._keep_named(text):
            return
        named_form = _NAMED_FORM.fullmatch(text)
        if named_form:
            name, formula = named_form.groups()
            self._keep_form(self._parsed(formula), text, name)
        else:
            self._keep_form(self._parsed(text), text, None)

    def _keep_sympy(self, item: object) -> None:
        from idol.algebra.from_sympy import from_sympy, names_like

        expression = from_sympy(item, names_like(self._model.sympy_symbols))
        if isinstance(expression, Name) and self._keep_named(expression.text):
            return
        self._keep_form(expression, tree.format_for_people(expression), None)

    def _keep_named(self, text: str) -> bool:
        """Keeps what has that name, if anything has. A node of a supra system is kept in every layer."""
        variables = self._variables_named(text)
        if len(variables) == 1 and re.fullmatch(_NAME, text):
            self._add(text, {variables[0]: ONE})
        elif variables:
            for variable in variables:
                self._add(variable, {variable: ONE})
        elif text in self._view_names:
            self.views[self._view_names[text]] = None
        else:
            return False
        return True

    def _keep_form(self, expression: Expression, text: str, name: str | None) -> None:
        scope = self._scope
        meanings = {each: self._meaning(each) for each in dict.fromkeys(tree.names_in(expression))}
        expression = tree.substitute(expression, meanings)
        form = self._linear_form(scope.expand(expression), text)
        parameters = sorted(set(tree.names_in(expression)) - self._model.index.keys())
        if parameters:
            note(f"the kept form {quoted(text)} has the present values of {listed(parameters)}")
        if name and name in self._taken and self.added.get(name) != form:
            raise _refusal(text, f"the name {quoted(name)} is taken")
        self._add(name or self._name_for(form), form)

    def _linear_form(self, polynomial: Polynomial, text: str) -> LinearForm:
        variables = self._model.variables
        form = {}
        for monomial, value in sorted(polynomial.items()):
            match monomial:
                case [(item, 1)] if item < len(variables):
                    form[variables[item]] = value
                case _:
                    raise _refusal(text, "it is not a linear form in the variables, such as A + 2*B")
        if not form:
            raise _refusal(text, "it is 0")
        return form

    def _name_for(self, form: LinearForm) -> str:
        """A name that spells the form, such as A_plus_2_B, or else a numbered one."""
        in_words = form_text(form).replace("+", "plus").replace("-", "minus ")
        name = re.sub(r"\W+", "_", in_words)
        if re.fullmatch(_NAME, name):
            return name
        return f"kept_{len(self.views) + 1}"

    def _add(self, name: str, form: LinearForm) -> None:
        """A view may have the name of the variable that it shows."""
        exists = self._model.views.get(name) == _form_tree(form) or self.added.get(name) == form
        if not exists:
            if form != {name: 1} or name in self._model.views:
                name = unused_name(name, self._taken)
            self._taken.add(name)
            self.added[name] = form
        self.views[name] = None

    def _parsed(self, text: str) -> Expression:
        expression = QuickParser().parse(" ".join(text.split()))
        if expression is None or not any(tree.names_in(expression)):
            raise _refusal(text.strip(), "it is no variable, view, node or linear form such as A + 2*B")
        return expression

    def _meaning(self, name: str) -> Expression:
        if variables := self._variables_named(name):
            return tree.add(list(map(Name, variables)))
        if name in self._view_names:
            return self._model.views[self._view_names[name]]
        if name not in self._scope.parameters:
            raise _refusal(name, "the model has no variable, view or node of that name")
        return Name(name)

    def _variables_named(self, text: str) -> list[str]:
        """A node's id comes first, then its label, a variable's or a view's name, and an original name."""
        model = self._model
        is_network = "id" in self._user_names
        if is_network:
            nodes = self._nodes_with("id", text) or self._nodes_with("label", text)
            if nodes:
                return nodes
        if text in model.index:
            return [text]
        if text in self._view_names or is_network or not text:
            return []
        names = [model.variables[row] for row in _places(map(unquote, model.original_names), text)]
        _check_unique(text, names)
        return names

    def _nodes_with(self, column: str, text: str) -> list[str]:
        """The variables of the node that has this text in that column of the user's names."""
        columns = self._user_names
        rows = _places(columns[column], text)
        kinds = columns.get("kind")
        if kinds:
            rows = [row for row in rows if kinds[row] == "node"]
        _check_unique(text, {columns["id"][row] for row in rows})
        return [self._model.variables[row] for row in rows]

    @cached_property
    def _scope(self) -> Scope:
        return self._model.scope()

    @cached_property
    def _user_names(self) -> Mapping[str, list[str]]:
        return user_names(self._model)


def _places(texts: Iterable[str], text: str) -> list[int]:
    return [place for place, each in enumerate(texts) if each == text]


def _check_unique(text: str, meanings: Collection[str]) -> None:
    if len(meanings) > 1:
        raise _refusal(text, f"it is the label of {listed(sorted(meanings))}; give one of those")


def _refusal(text: str, cause: str) -> InputError:
    return InputError(f"cannot keep {quoted(text)}: {cause}")
