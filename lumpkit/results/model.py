"""``lumpkit.Model``: the public face of ``CoreModel``. Sympy is imported only where it is needed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from idol.algebra.expression import Expression, Name
from idol.model import CoreModel, Form
from idol.support.errors import InputError, counted, located
from idol.support.reporting import collected_notes
from lumpkit.display.latex import notebook_latex
from lumpkit.display.outline import NOTEBOOK_LINES, NOTEBOOK_TERMS, outline
from lumpkit.inputs.set_option import with_values
from translators.model_files import text_in_format

if TYPE_CHECKING:
    from lumpkit.backends.simulation.vector_field import VectorField


@dataclass(frozen=True, repr=False)
class Model:
    """An ODE or reaction model, from `read`, `parse`, `Model.from_sympy` or a result. It never changes.

    A notebook typesets its first equations, and `show` writes out all of it.
    """

    _inner: CoreModel

    def __repr__(self) -> str:
        return repr(self._inner)

    def _repr_latex_(self) -> str:
        return notebook_latex(outline(self._inner, NOTEBOOK_LINES, NOTEBOOK_TERMS))

    @property
    def name(self) -> str:
        """The name that its file gives it, or else the name of that file."""
        return self._inner.name

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in the order in which they are declared."""
        return list(self._inner.variables)

    @property
    def form(self) -> Form:
        """Whether it is written as "odes" or as "reactions"."""
        return self._inner.form

    @property
    def notes(self) -> tuple[str, ...]:
        """The choices that were made for the user while it was read."""
        return self._inner.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes which say that it may not be what the user meant."""
        return self._inner.warnings

    @property
    def parameters(self) -> dict[str, Any]:
        """Each parameter's value as a sympy expression, by name. One without a value has its own symbol."""
        symbols = [(name, Name(name)) for name in self._inner.symbols]
        return self._in_sympy([*symbols, *self._inner.parameters.items()])

    @property
    def initial(self) -> dict[str, Any]:
        """Each variable's initial value as a sympy expression, by name."""
        return self._in_sympy(zip(self._inner.variables, self._inner.initial.tolist(), strict=True))

    @property
    def views(self) -> dict[str, Any]:
        """The outputs that are computed from the variables, as sympy expressions, by name."""
        return self._in_sympy(self._inner.views.items())

    @staticmethod
    def from_sympy(
        odes: Any,
        *,
        initial: Mapping[Any, Any] | None = None,
        parameters: Mapping[Any, Any] | None = None,
        views: Mapping[Any, Any] | None = None,
        name: str = "model",
    ) -> "Model":
        """The model of these ODEs. The keys of the other dicts are symbols or names.

        Parameters
        ----------
        odes : dict or list
            Maps each variable, ``x`` or ``x(t)``, to its derivative; or lists ``Eq(x(t).diff(t), ...)``.
        initial : dict
            By default all variables start at 1. Those that the dict leaves out start at 0.
        parameters : dict
            Their values, which may use other parameters. Any other symbol is a parameter without a value.
        views : dict
            Outputs, as expressions in the variables.

        Raises
        ------
        InputError
            Names a construct of sympy that lumpkit lacks.
        """
        from translators.sympy_odes.reader import model_of_odes

        return _noted(lambda: model_of_odes(odes, initial, parameters, views, str(name)))

    def to_sympy(self, *, values: bool = False, without_events: bool = False) -> dict[Any, Any]:
        """A dict that maps each variable's symbol to its derivative.

        With ``values``, each parameter that has a value is replaced by it, exactly. A model with events is
        refused, unless ``without_events`` asks for the ODEs that hold between them.
        """
        from translators.sympy_odes.writer import odes_of

        with located(self._inner.path):
            if self._inner.events and not without_events:
                events = counted(len(self._inner.events), "event")
                raise InputError(f"a dict of ODEs cannot hold its {events}; pass without_events=True")
            return odes_of(self._inner, values)

    def with_values(self, mapping: Mapping[Any, Any]) -> "Model":
        """A copy with other parameters or initial values. What is defined by them follows.

        A key is a name or a symbol. A value is a number, a sympy expression, or text such as "2*k".
        """
        return _noted(lambda: with_values(self._inner, mapping))

    def vector_field(self) -> "VectorField":
        """The function ``f(t, y)`` for ``solve_ivp``, with ``f.jacobian(t, y)`` and the start ``f.y0``.

        The entries of y are in the order of `variables`. Every parameter needs a value.
        """
        from lumpkit.backends.simulation.vector_field import VectorField

        with located(self._inner.path):
            return VectorField(self._inner)

    def to_text(self, format: str = "ode") -> str:
        """The text of a file that holds it: "ode", "crn", "idol", "sbml", "net" or "m"."""
        return text_in_format(self._inner, format)

    def _in_sympy(self, pairs: Iterable[tuple[str, Expression]]) -> dict[str, Any]:
        from idol.algebra.to_sympy import to_sympy

        return {name: to_sympy(value, self._inner.sympy_symbols) for name, value in pairs}


def _noted(make: Callable[[], CoreModel]) -> Model:
    """The model, with the notes that were made on the way added to its own."""
    with collected_notes() as notes, collected_notes("warning") as warnings:
        model = make()
    return Model(replace(model, notes=(*model.notes, *notes), warnings=(*model.warnings, *warnings)))
