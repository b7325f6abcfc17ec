from blastquake.frames.stepping import Stepper


class Solver:
    """Stands in for OpenSees, and converges only on steps up to a given size."""

    def __init__(self, largest):
        self.largest, self.attempts, self.covered = largest, [], 0.0

    def test(self, kind, tolerance, *others):
        self.kind, self.tolerance, self.others = kind, tolerance, others

    def algorithm(self, *command):
        self.command = command

    def attempt(self, fraction):
        self.attempts.append((fraction, self.tolerance, self.command[0]))
        self.covered += fraction * (fraction <= self.largest)
        return fraction <= self.largest


def test_a_hard_step_is_covered_exactly_by_smaller_ones_and_recorded():
    solver = Solver(largest=0.25)
    stepper = Stepper(solver, 1e-4)
    assert stepper.advance(solver.attempt)
    assert solver.covered == 1
    assert stepper.fallbacks == {"halved": 3}
    assert all(tolerance <= 1e-4 * fraction for fraction, tolerance, _ in solver.attempts)


def test_an_impossible_step_is_refused_after_a_bounded_effort():
    solver = Solver(largest=0)
    assert not Stepper(solver, 1e-4).advance(solver.attempt)
    assert len(solver.attempts) == 5 * 2 + 4


def test_the_next_step_starts_again_from_newton():
    solver = Solver(largest=0)
    stepper = Stepper(solver, 1e-4)
    stepper.advance(solver.attempt)
    solver.largest = 1
    assert stepper.advance(solver.attempt)
    assert solver.attempts[-1] == (1, 1e-4, "Newton")


def test_a_fallback_must_balance_the_forces_if_a_limit_is_given():
    solver = Solver(largest=0)
    stepper = Stepper(solver, 1e-4, unbalance=5.0)
    assert solver.kind == "NormDispIncr"
    assert not stepper.advance(solver.attempt)
    assert solver.command[0] != "Newton"
    assert (solver.kind, solver.others[0]) == ("NormDispAndUnbalance", 5.0)
