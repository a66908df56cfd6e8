"""A running program: its values, the branches that it has taken, and its clocks."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from idol.arrays.integers import Floats, Ints, int32s
from lumpkit.backends.simulation import kernels as op
from lumpkit.backends.simulation.jacobian import Jacobian
from lumpkit.backends.simulation.late_compilation import count_work, warmed
from lumpkit.backends.simulation.program import Program

_KEPT_TRACE_ROWS = 64_000  # in all the branchings that a machine remembers


class Evaluator:
    """Computes slots at a state, with every switch afresh."""

    def __init__(self, program: Program) -> None:
        size = len(program.code)
        self.code = program.code
        self.values = program.values.copy()
        self.state = self.values[: len(program.initial)]  # a view: the variables are the first slots
        self.levels = np.zeros(size, np.int8)
        self._is_done = program.code[:, op.CODE_OPERATION] == op.GIVEN
        self._stack = np.empty(size, np.int32)
        self._trace = np.empty((size, 4), np.int32)

    def run(self, roots: Ints, code: Ints) -> Ints:
        """Compute the roots by this code. The trace that is returned holds until the next run."""
        evaluate = warmed(op.evaluate, len(roots))
        length = evaluate(roots, code, self.values, self.levels, self._is_done, self._stack, self._trace)
        count_work(2 * length)
        return self._trace[:length]

    def __call__(self, slots: Ints) -> Floats:
        self.run(slots, self.code)
        return self.values[slots]


class Branching:
    """What has to run as long as the switches select the same branches."""

    def __init__(self, trace: Ints, levels: Ints) -> None:
        self.trace = trace.copy()
        self.levels = levels.copy()
        self.moving = trace[levels[trace[:, op.TRACE_SLOT]] != op.FIXED]
        self.jacobian: Jacobian | None = None

    @cached_property
    def timed(self) -> Ints:
        """The switches that depend on clocks alone, and all else that does."""
        return np.compress(self._operand_levels == op.TIMED, self.trace, axis=0)

    @cached_property
    def watched(self) -> Ints:
        """The switches that depend on the solver's state, and what leads up to them."""
        is_switch = self.trace[:, op.TRACE_OPERATION] >= op.FIRST_SWITCH
        is_watched = is_switch & (self._operand_levels == op.FREE)
        if not is_watched.any():
            return self.trace[:0]
        slots = self.trace[:, op.TRACE_SLOT]
        is_moving = self.levels[slots] != op.FIXED
        needed = set(slots[is_watched].tolist())
        rows = []
        for slot, operation, a, b in reversed(self.trace[is_watched | is_moving].tolist()):
            if slot in needed:
                needed.update((a, b))
                rows.append((slot, operation, a, b))
        return np.array(rows[::-1], np.int32)

    @property
    def _operand_levels(self) -> Ints:
        """For each row of the trace, the higher level of its two operands."""
        operands = self.trace[:, op.TRACE_A :]
        return np.asarray(self.levels[operands].max(axis=1))


class Machine:
    """The derivatives of the ``free`` variables, with the switches held as ``settle`` last found them.

    ``state`` has all differential variables. If it ``is_plain``, all are free, and the Jacobian is whole.
    """

    # What ``settle`` last found:
    branching: Branching
    held: Floats  # the value of every slot
    slopes: Floats  # the derivative of every differential variable

    def __init__(self, program: Program, is_plain: bool = False) -> None:
        self.program = program
        self._is_plain = is_plain
        self.evaluator = Evaluator(program)
        self.values = self.evaluator.values
        self.state = self.evaluator.state
        self.state[:] = program.initial
        self.time = 0.0

        matrix = program.matrix
        triggers = int32s(each.trigger for each in program.events)
        self._roots = np.union1d(matrix.indices, triggers).astype(np.int32)

        levels = self.evaluator.levels[: len(self.state)]
        levels[:] = op.FREE
        clocks = int32s([])
        if not is_plain:
            clocks = self._mark_clocks()
        self.free = np.flatnonzero(levels == op.FREE).astype(np.int32)
        self.clocks = op.Clocks(
            slots=clocks, origins=self.state[clocks], rates=np.zeros(len(clocks)), since=np.zeros(len(clocks))
        )

        self._term_offsets = matrix.indptr.astype(np.int64)
        self._term_slots = matrix.indices.astype(np.int32)
        self._branchings: dict[bytes, Branching] = {}

    def _mark_clocks(self) -> Ints:
        """Lower the levels of the clocks, and return their slots.

        They are the variables whose derivatives, on all branches, follow only switches and what stands still.
        """
        evaluator = self.evaluator
        matrix = self.program.matrix
        levels = evaluator.levels[: len(self.state)]
        term_counts = np.diff(matrix.indptr)
        levels[term_counts == 0] = op.FIXED

        # With each choice turned into the sum of its branches, a run passes on the levels of both.
        both_branches = evaluator.code.copy()
        is_choice = both_branches[:, op.CODE_OPERATION] == op.IF
        both_branches[is_choice, op.CODE_OPERATION] = op.ADD
        both_branches[is_choice, op.CODE_A] = both_branches[is_choice, op.CODE_C]
        evaluator.run(self._roots, both_branches)

        term_targets = np.repeat(np.arange(len(levels)), term_counts)
        is_term_moving = evaluator.levels[matrix.indices] != op.FIXED
        is_clock = np.ones(len(levels), np.bool_)
        is_clock[term_targets[is_term_moving]] = False
        levels[is_clock & (term_counts > 0)] = op.TIMED
        return np.flatnonzero(is_clock).astype(np.int32)

    def clock_values(self, times: Floats | float) -> Floats:
        """A value for each clock, or a row of them for each time."""
        clocks = self.clocks
        return np.asarray(clocks.origins + clocks.rates * np.subtract.outer(times, clocks.since))

    def move(self, time: float, free_values: Floats) -> None:
        self.time = float(time)
        self.state[self.free] = free_values
        self.state[self.clocks.slots] = self.clock_values(time)

    def settle(self, equal: Sequence[int] = ()) -> None:
        """Compute the switches at the present state. The tests for equality that are listed count as met."""
        code = self.evaluator.code
        if len(equal):
            code = code.copy()
            code[equal, op.CODE_A] = code[equal, op.CODE_B]  # they now test their unused operand, which is 0
        trace = self.evaluator.run(self._roots, code)
        self.branching = self._branching_of(trace)
        self.held = self.values.copy()
        self.slopes = self.program.matrix @ self.values
        self._restart_clocks()

    def _branching_of(self, trace: Ints) -> Branching:
        key = trace.tobytes()
        if key not in self._branchings:
            if len(self._branchings) * len(trace) > _KEPT_TRACE_ROWS:
                self._branchings.clear()
            self._branchings[key] = Branching(trace, self.evaluator.levels)
        return self._branchings[key]

    def _restart_clocks(self) -> None:
        """Let the clocks that were set, or have a new rate, count from now. The rest gather no rounding."""
        clocks = self.clocks
        rates = self.slopes[clocks.slots]
        values = self.state[clocks.slots]
        has_changed = (rates != clocks.rates) | (values != self.clock_values(self.time))
        clocks.origins[has_changed] = values[has_changed]
        clocks.rates[has_changed] = rates[has_changed]
        clocks.since[has_changed] = self.time

    def crossed_equalities(self) -> list[int]:
        """The tests for equality whose sides have changed places since ``settle``, and so were just equal."""
        trace = self.branching.trace
        tests = trace[trace[:, op.TRACE_OPERATION] == op.IS_ZERO]
        if not len(tests):
            return []
        self.derivatives(0.0, self.state[self.free])  # which brings the values of the sides up to date
        code = self.evaluator.code
        signs = tests[:, op.TRACE_A]
        differences = self.values[code[signs, op.CODE_A]] - self.values[code[signs, op.CODE_B]]
        has_crossed = np.sign(differences) * self.held[signs] < 0
        return list(tests[has_crossed, op.TRACE_SLOT].tolist())

    def derivatives(self, elapsed: float, free_values: Floats) -> Floats:
        """The derivatives of the free variables, at that long after ``time``."""
        run = warmed(op.derivatives, len(self.branching.moving) + len(self._term_slots) // 2)
        return run(*self._arguments(), elapsed, np.ascontiguousarray(free_values))

    def bare_derivatives(self) -> Callable[[float, Floats], Floats] | None:
        """``derivatives`` with no Python in a call, or None until it is compiled. It reuses its result."""
        if warmed(op.derivatives, 0) is not op.derivatives:
            return None
        arguments = self._arguments()
        compiled = op.derivatives.compiled(*arguments, 0.0, np.empty(0))  # only the types count here
        return partial(compiled, *arguments)

    def _arguments(self) -> tuple[float, op.Clocks, Ints, Ints, Floats, Ints, Ints, Floats, Floats]:
        """All arguments of the kernel but the solver's own two."""
        return (
            self.time,
            self.clocks,
            self.free,
            self.branching.moving,
            self.values,
            self._term_offsets,
            self._term_slots,
            self.program.matrix.data,
            np.empty(len(self.free)),
        )

    def jacobian(self, elapsed: float, free_values: Floats) -> Floats:
        return self._jacobian_at(elapsed, free_values).dense(self.values)

    def sparse_jacobian(self, elapsed: float, free_values: Floats) -> csr_array:
        return self._jacobian_at(elapsed, free_values).sparse(self.values)

    def _jacobian_at(self, elapsed: float, free_values: Floats) -> Jacobian:
        """The Jacobian, without the columns of variables that rest at 0.

        Pivoting would seed those with rounding errors, which grow in a cascade that nothing has set off.
        """
        slopes = self.derivatives(elapsed, free_values)
        branching = self.branching
        if branching.jacobian is None:
            branching.jacobian = Jacobian(branching.moving, self.free, self.program.matrix, self.values)
        if not self._is_plain:
            branching.jacobian.keep_columns((free_values != 0) | (slopes != 0))
        return branching.jacobian
