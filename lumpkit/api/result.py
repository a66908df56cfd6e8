"""What the results of all jobs share."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from idol.reporting import collected_notes


@dataclass(frozen=True, kw_only=True)
class Result:
    """``notes`` lists the choices that were made for the user, one line each."""

    notes: tuple[str, ...] = field(default=(), repr=False)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with ``--json``."""
        shown = {each.name: _plain(getattr(self, each.name)) for each in fields(self) if each.repr}
        return shown | {"notes": list(self.notes)}


def _plain(value: Any) -> Any:
    if hasattr(value, "to_json"):
        return value.to_json()
    if hasattr(value, "_asdict"):
        return value._asdict()
    return list(map(_plain, value)) if isinstance(value, tuple | list) else value


P = ParamSpec("P")
R = TypeVar("R", bound=Result)


def with_notes(job: Callable[P, R]) -> Callable[P, R]:
    @wraps(job)
    def noting(*args: P.args, **kwargs: P.kwargs) -> R:
        with collected_notes() as notes:
            result = job(*args, **kwargs)
        return replace(result, notes=tuple(notes))

    return noting
