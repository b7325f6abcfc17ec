"""Nonlinear steps with a bounded, recorded ladder of fallbacks."""

from collections import Counter
from collections.abc import Callable
from typing import Any

_ALGORITHMS: dict[str, tuple[tuple[Any, ...], int]] = {
    "newton": (("Newton",), 12),
    "krylov": (("KrylovNewton",), 40),
    "line_search": (("NewtonLineSearch",), 25),
    "initial_stiffness": (("ModifiedNewton", "-initial"), 300),
}
MOST_HALVINGS = 5


class Stepper:
    """Advances an OpenSees analysis, and never accepts a step that has not converged.

    A step that Newton's method fails is tried with other algorithms, then as two halves, down
    to a 32nd. The tolerance on the displacement correction shrinks with the step, so a fallback
    is never the looser test. ``fallbacks`` counts each remedy that was used.

    On a softening frame a fallback can stall, with tiny corrections, far from equilibrium. If
    ``unbalance`` (N, N m) is given, the norm of the unbalanced forces must also fall below it.
    """

    def __init__(self, ops: Any, tolerance: float, unbalance: float | None = None) -> None:
        self.ops, self.tolerance, self.unbalance = ops, tolerance, unbalance
        self.fallbacks: Counter[str] = Counter()
        self._current = ("", 0.0)
        self._use("newton", tolerance)

    def _use(self, algorithm: str, tolerance: float) -> None:
        if (algorithm, tolerance) != self._current:
            command, iterations = _ALGORITHMS[algorithm]
            # Iterating on the initial stiffness creeps: a small correction hides a larger error.
            margin = 0.1 if algorithm == "initial_stiffness" else 1.0
            if algorithm == "newton" or self.unbalance is None:
                self.ops.test("NormDispIncr", tolerance * margin, iterations)
            else:
                limits = (tolerance * margin, self.unbalance)
                self.ops.test("NormDispAndUnbalance", *limits, iterations, 0)  # 0: print nothing.
            self.ops.algorithm(*command)
            self._current = (algorithm, tolerance)

    def advance(self, attempt: Callable[[float], bool], scale: float = 1.0) -> bool:
        """Take one whole step, and return whether it converged.

        ``attempt(fraction)`` tries that fraction of the step and returns whether OpenSees
        accepted it. ``scale`` multiplies the tolerance, for steps shorter than the usual.
        """
        return self._advance(attempt, self.tolerance * scale, 0)

    def _advance(self, attempt: Callable[[float], bool], tolerance: float, halvings: int) -> bool:
        fraction, last = 0.5**halvings, halvings == MOST_HALVINGS
        for algorithm in _ALGORITHMS if last else ("newton", "krylov"):
            self._use(algorithm, tolerance * fraction)
            if attempt(fraction):
                if algorithm != "newton":
                    self.fallbacks[algorithm] += 1
                return True
        if last:
            return False
        self.fallbacks["halved"] += 1
        return all(self._advance(attempt, tolerance, halvings + 1) for _ in range(2))
