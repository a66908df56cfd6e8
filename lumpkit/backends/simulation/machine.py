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

_KEPT_BRANCHINGS = 64


class Evaluator:
    """Computes slots at a state, with every switch afresh."""

    def __init__(self, program: Program) -> None:
        size = len(program.code)
        self.code, self.values = program.code, program.values.copy()
        self.levels = np.zeros(size, np.int8)
        self._is_done = program.code[:, 0] == op.GIVEN
        self._stack, self._trace = np.empty(size, np.int32), np.empty((size, 4), np.int32)
        self.state = self.values[: len(program.initial)]

    def run(self, roots: Ints, code: Ints | None = None) -> Ints:
        """The trace, which holds until the next run."""
        code = self.code if code is None else code
        evaluate = warmed(op.evaluate, len(roots))
        length = evaluate(roots, code, self.values, self.levels, self._is_done, self._stack, self._trace)
        count_work(2 * length)
        return self._trace[:length]

    def __call__(self, slots: Ints) -> Floats:
        self.run(slots)
        return self.values[slots]


class Branching:
    """What has to run as long as the switches select the same branches."""

    def __init__(self, trace: Ints, levels: Ints) -> None:
        self.trace, self.levels = trace.copy(), levels.copy()
        self.moving = trace[levels[trace[:, 0]] != op.FIXED]
        self.jacobian: Jacobian | None = None

    @cached_property
    def timed(self) -> Ints:
        """The switches that depend on clocks alone, and all else that does."""
        return np.compress(self._operand_levels == op.TIMED, self.trace, axis=0)

    @cached_property
    def watched(self) -> Ints:
        """The switches that depend on the solver's state, and what leads up to them."""
        is_switch = (self.trace[:, 1] >= op.SIGN) & (self._operand_levels == op.FREE)
        if not is_switch.any():
            return self.trace[:0]
        needed, rows = set(self.trace[is_switch, 0].tolist()), []
        for row in reversed(self.trace[is_switch | (self.levels[self.trace[:, 0]] != op.FIXED)].tolist()):
            if row[0] in needed:
                needed.update(row[2:])
                rows.append(row)
        return np.array(rows[::-1], np.int32)

    @property
    def _operand_levels(self) -> Ints:
        return np.asarray(self.levels[self.trace[:, 2:]].max(axis=1))


class Machine:
    """The derivatives of the ``free`` variables, with the switches held as ``settle`` last found them.

    ``state`` has all differential variables. If it ``is_plain``, all are free, and the Jacobian is whole.
    """

    def __init__(self, program: Program, is_plain: bool = False) -> None:
        self.program, self.evaluator = program, Evaluator(program)
        self.values, self.state = self.evaluator.values, self.evaluator.state
        self.state[:] = program.initial
        matrix = program.matrix
        triggers = int32s(each.trigger for each in program.events)
        self._roots = np.union1d(matrix.indices, triggers).astype(np.int32)
        self.evaluator.levels[: len(self.state)] = op.FREE
        clocks = int32s([]) if is_plain else self._find_clocks()
        self.free = np.flatnonzero(self.evaluator.levels[: len(self.state)] == op.FREE).astype(np.int32)
        self.clocks = op.Clocks(clocks, self.state[clocks], np.zeros(len(clocks)), np.zeros(len(clocks)))
        self._sums = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data
        self._branchings: dict[bytes, Branching] = {}
        self.time, self._is_plain = 0.0, is_plain

    def _find_clocks(self) -> Ints:
        """The variables whose derivatives, on all branches, follow only switches and what stands still."""
        evaluator, matrix = self.evaluator, self.program.matrix
        levels, counts = evaluator.levels[: len(self.state)], np.diff(matrix.indptr)
        levels[counts == 0] = op.FIXED
        both_branches = evaluator.code.copy()
        choices = both_branches[:, 0] == op.IF
        both_branches[choices, 0], both_branches[choices, 1] = op.ADD, both_branches[choices, 3]
        evaluator.run(self._roots, both_branches)
        is_clock = np.ones(len(levels), np.bool_)
        is_clock[np.repeat(np.arange(len(levels)), counts)[evaluator.levels[matrix.indices] != op.FIXED]] = (
            False
        )
        levels[is_clock & (counts > 0)] = op.TIMED
        return np.flatnonzero(is_clock).astype(np.int32)

    def clock_values(self, times: Floats | float) -> Floats:
        """A value for each clock, or a row of them for each time."""
        clocks = self.clocks
        return np.asarray(clocks.origins + clocks.rates * np.subtract.outer(times, clocks.since))

    def move(self, time: float, free_values: Floats) -> None:
        self.time = float(time)
        self.state[self.free], self.state[self.clocks.slots] = free_values, self.clock_values(time)

    def settle(self, equal: Sequence[int] = ()) -> None:
        """Compute the switches at the present state. The tests for equality that are listed count as met."""
        code, clocks = self.evaluator.code, self.clocks
        if len(equal):
            code = code.copy()
            code[equal, 1] = code[equal, 2]  # an unused operand is 0
        trace = self.evaluator.run(self._roots, code)
        if (key := trace.tobytes()) not in self._branchings:
            if len(self._branchings) * len(trace) > _KEPT_BRANCHINGS * 1000:
                self._branchings.clear()
            self._branchings[key] = Branching(trace, self.evaluator.levels)
        self.branching, self.held = self._branchings[key], self.values.copy()
        self.slopes: Floats = self.program.matrix @ self.values
        rates, now = self.slopes[clocks.slots], self.state[clocks.slots]
        new = (rates != clocks.rates) | (now != self.clock_values(self.time))
        clocks.origins[new], clocks.rates[new], clocks.since[new] = now[new], rates[new], self.time

    def crossed_equalities(self) -> list[int]:
        """The tests for equality whose sides have changed places since ``settle``, and so were just equal."""
        trace, code = self.branching.trace, self.evaluator.code
        tests = trace[trace[:, 1] == op.IS_ZERO]
        if not len(tests):
            return []
        self.derivatives(0.0, self.state[self.free])
        signs = tests[:, 2]
        now = self.values[code[signs, 1]] - self.values[code[signs, 2]]
        return list(tests[np.sign(now) * self.held[signs] < 0, 0].tolist())

    def derivatives(self, elapsed: float, free_values: Floats) -> Floats:
        """At that long after ``time``."""
        run = warmed(op.derivatives, len(self.branching.moving) + len(self._sums[1]) // 2)
        return run(*self._arguments(), elapsed, np.ascontiguousarray(free_values))

    def bare_derivatives(self) -> Callable[[float, Floats], Floats] | None:
        """The same with no Python in a call, or None until it is compiled. It reuses its result."""
        if warmed(op.derivatives, 0) is not op.derivatives:
            return None
        arguments = self._arguments()
        return partial(op.derivatives.compiled(*arguments, 0.0, arguments[-1]), *arguments)

    def _arguments(self) -> tuple[float, op.Clocks, Ints, Ints, Floats, Ints, Ints, Floats, Floats]:
        out = np.empty(len(self.free))
        return self.time, self.clocks, self.free, self.branching.moving, self.values, *self._sums, out

    def jacobian(self, elapsed: float, free_values: Floats) -> Floats:
        return self._jacobian_at(elapsed, free_values).dense(self.values)

    def sparse_jacobian(self, elapsed: float, free_values: Floats) -> csr_array:
        return self._jacobian_at(elapsed, free_values).sparse(self.values)

    def _jacobian_at(self, elapsed: float, free_values: Floats) -> Jacobian:
        """The Jacobian, without the columns of variables that rest at 0.

        Pivoting would seed those with rounding errors, which grow in a cascade that nothing has set off.
        """
        slopes, branching = self.derivatives(elapsed, free_values), self.branching
        if branching.jacobian is None:
            branching.jacobian = Jacobian(branching.moving, self.free, self.program.matrix, self.values)
        branching.jacobian.keep_columns(self._is_plain or np.logical_or(free_values, slopes))
        return branching.jacobian
