"""Integrating a model in floating point. Start with ``trajectory``, then ``integration``.

``program`` turns a model into instructions, by way of ``graph``. A ``machine`` runs them with ``kernels``.
A switch is a part of a formula that jumps, such as a comparison. It keeps its value while a solver from
``steppers`` runs, and the solver is stopped where it changes. A clock is a variable whose derivative is
constant between two stops, so that it needs no solver.

Only ``lsoda`` and ``newton_systems`` use private parts of scipy, and only if ``scipy_probes`` finds them.
"""
