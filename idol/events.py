"""Events, as SBML defines them: jumps of variables when a condition becomes true."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from idol.algebra.expression import Expression


@dataclass(frozen=True)
class Event:
    """When ``trigger`` turns true, each variable in ``assignments`` takes its new value, all at once."""

    name: str
    trigger: Expression
    assignments: Mapping[str, Expression]
    delay: Expression | None = None
    priority: Expression | None = None  # among those due at one time, the highest goes first
    starts_true: bool = True  # what the trigger counts as just before time 0
    is_persistent: bool = True  # whether it stays due when its trigger turns false again
    uses_trigger_values: bool = True  # whether the new values are computed when it triggers

    def expressions(self) -> Iterator[Expression]:
        """Every tree that it reads."""
        trees = self.trigger, self.delay, self.priority, *self.assignments.values()
        return (each for each in trees if each is not None)

    def rewritten(self, rewrite: Callable[[Expression], Expression]) -> "Event":
        """A copy in which each tree is rewritten. The assigned names stay."""

        def rewrite_if_given(tree: Expression | None) -> Expression | None:
            if tree is None:
                return None
            return rewrite(tree)

        return replace(
            self,
            trigger=rewrite(self.trigger),
            assignments={name: rewrite(value) for name, value in self.assignments.items()},
            delay=rewrite_if_given(self.delay),
            priority=rewrite_if_given(self.priority),
        )
