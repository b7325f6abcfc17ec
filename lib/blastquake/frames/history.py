"""Response history of a frame under ground motion and pressure pulses together."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from blastquake.errors import InputError, SolverCrashError, SolverError, SolverTimeoutError
from blastquake.frames import opensees_history
from blastquake.frames.column_failure import ratio_variables, report_failure
from blastquake.frames.description import Frame, Modelling, as_frame
from blastquake.frames.engines import Engine, hands_over, uses_kernel
from blastquake.frames.problem import FORCE_UNITS, Problem, Solution, StoreyPulse
from blastquake.frames.time_grid import Stepping, time_grid, warn_if_too_coarse
from blastquake.plausible import warn
from blastquake.pool import run_isolated
from blastquake.records import Record

STATUSES = ("completed", "collapsed", "not converged", "crashed", "timed out")


def response_history(
    frame: Frame | str | Path,
    ground_motion: Record | None = None,
    pulses: Sequence[StoreyPulse] = (),
    *,
    duration: float | None = None,
    stepping: Stepping | None = None,
    modelling: Modelling | None = None,
    forces: bool = True,
    engine: Engine = "auto",
) -> xr.Dataset:
    """Return the response to ground motion along x and to pulses, by average acceleration.

    ``duration`` (s) defaults to the record's length, or to 2 s past the last pulse if that is
    later. Damping is Rayleigh's, on the last converged stiffness, at the frame's
    ``damping_modes`` among those along x.

    ``displacement`` and ``drift`` (a ratio) are by time and storey, along x and from the position
    under gravity; three dimensions add ``displacement_y``, ``drift_y`` and ``rotation``.
    ``forces`` adds the base shear (members alone, and with their damping), the sum of the
    columns' base moments, and the motion of the roof's far corner joint. ``base_shear_direct``
    is the half of a ground-storey pulse on floors that reaches the supports through no member.

    Concrete columns are checked for shear failure and for loss of axial capacity. The attribute
    ``column_failure`` names the storeys that fail. ``forces`` adds ``shear_ratio`` and
    ``axial_ratio``, each storey's largest demand over capacity up to that time.

    The attribute ``status`` is one of ``STATUSES``. The histories end at the last converged step,
    and are empty after a crash or a time-out, when ``message`` holds the solver's words.

    ``engine="compiled"`` is the fast kernel for planar models, and ``"opensees"`` the reference.
    ``"auto"`` takes the kernel where it can, and hands a run that does not converge there to
    OpenSees. The attribute ``engine`` says which of the two gave the result.

    >>> import blastquake as bq
    >>> frame = bq.load_frame(bq.project_root() / "examples/tutorial/frame.toml")
    >>> history = bq.response_history(frame, bq.p695_record("KOBE/NIS090"), duration=12)
    >>> print(f"{history.status}, with a peak drift of {abs(history.drift).max().item():.1%}")
    completed, with a peak drift of 1.6%
    """
    problem = pose(frame, ground_motion, pulses, duration, stepping, modelling, forces)
    solution = solve(problem, engine)
    warn_if_too_coarse(problem.stepping.step, solution.period)
    if solution.loaded_column_yields:
        warn(
            "A column yields under the pulse along it. It has no mass of its own here, so this "
            "result cannot be trusted. Put the pulse on='floors', and check the column as a member."
        )
    return _dataset(problem, solution)


def pose(
    frame: Frame | str | Path,
    ground_motion: Record | None,
    pulses: Sequence[StoreyPulse],
    duration: float | None,
    stepping: Stepping | None,
    modelling: Modelling | None,
    forces: bool,
) -> Problem:
    """Check the arguments of :func:`response_history`, and lay out its instants."""
    frame, stepping, modelling = as_frame(frame), stepping or Stepping(), modelling or Modelling()
    if not (isinstance(stepping, Stepping) and isinstance(modelling, Modelling)):
        raise InputError("Give stepping as Stepping(step=...), and modelling as Modelling(...).")
    if not isinstance(ground_motion, Record | None):
        raise InputError(
            f"The ground motion must be a Record, not a {type(ground_motion).__name__}. Make one "
            "with read_record(path) or Record(acceleration, dt)."
        )
    pulses = list(pulses) if isinstance(pulses, Iterable) else [pulses]
    for load in pulses:
        if not isinstance(load, StoreyPulse):
            raise InputError("Give each pulse as StoreyPulse(storey, pulse, width).")
        load.check(frame, modelling)
    if duration is None:
        ends = [load.pulse.end + 2.0 for load in pulses]
        duration = max([*ends, ground_motion.duration if ground_motion else 0.0])
    if not 0 < duration < np.inf:
        raise InputError("Give a ground motion or a pulse, and a positive duration in s.")
    times = time_grid(duration, stepping, ground_motion, [load.pulse for load in pulses])
    return Problem(frame, modelling, stepping, times, ground_motion, pulses, forces)


def solve(problem: Problem, engine: Engine) -> Solution:
    """Run a problem on the chosen engine. A crash or a time-out is a status, not an error."""
    running, spent = "compiled", 0.0
    try:
        if uses_kernel(engine, problem.modelling):
            from blastquake.frames.compiled import history as kernel

            try:
                solution = kernel.solve(problem)
                if solution.status != "not converged" or not hands_over(engine):
                    return solution
                spent = solution.cpu_seconds
            except SolverError as error:  # It may have failed under gravity alone.
                if isinstance(error, SolverTimeoutError) or not hands_over(engine):
                    raise
        running = "opensees"
        solution = run_isolated(opensees_history.solve, problem, timeout=problem.stepping.timeout)
        return replace(solution, cpu_seconds=solution.cpu_seconds + spent)
    except (SolverCrashError, SolverTimeoutError) as error:
        status = "crashed" if isinstance(error, SolverCrashError) else "timed out"
        directions = 3 if problem.modelling.three_dimensional else 1
        floors = np.empty((0, len(problem.frame.storeys), directions))
        observed = np.empty((0, len(FORCE_UNITS))) if problem.forces else None
        failure = np.empty((*floors.shape[:2], 2))
        return Solution(running, status, floors, observed, failure, message=str(error))


def message(problem: Problem, solution: Solution) -> str:
    """Return why a run stopped early, or nothing if it completed or collapsed."""
    if solution.status == "not converged":
        return f"No convergence after {problem.times[len(solution.floors) - 1]:.4f} s."
    return solution.message


def _dataset(problem: Problem, solution: Solution) -> xr.Dataset:
    frame, floors, dims = problem.frame, solution.floors, ("time", "storey")
    spatial = floors.shape[2] > 1
    variables: dict[str, tuple] = {}
    for axis, suffix in enumerate(("", "_y") if spatial else ("",)):
        drift = np.diff(floors[:, :, axis], axis=1, prepend=0) / frame.storey_heights
        variables[f"displacement{suffix}"] = (dims, floors[:, :, axis], {"units": "m"})
        variables[f"drift{suffix}"] = (dims, drift, {"units": "1"})
    if spatial:
        variables["rotation"] = (dims, floors[:, :, 2], {"units": "rad"})
    if solution.observed is not None:
        for (name, unit), values in zip(FORCE_UNITS.items(), solution.observed.T, strict=True):
            if spatial or name != "base_shear_y":
                variables[name] = ("time", values, {"units": unit})
        direct = _direct_shear(problem)[: len(floors)]
        variables["base_shear_direct"] = ("time", direct, {"units": "N"})
        variables |= ratio_variables(solution.failure, "time")
    return xr.Dataset(
        variables,
        coords={
            "time": ("time", problem.times[: len(floors)], {"units": "s"}),
            "storey": np.arange(1, len(frame.storeys) + 1),
        },
        attrs={
            "status": solution.status,
            "message": message(problem, solution),
            "column_failure": report_failure(solution.failure),
            "engine": solution.engine,
            "fallbacks": solution.fallbacks.total(),
            "fallback_counts": json.dumps(solution.fallbacks),
            "rayleigh_coefficients": solution.damping,
            "cpu_seconds": solution.cpu_seconds,
        },
    )


def _direct_shear(problem: Problem) -> np.ndarray:
    shear = np.zeros_like(problem.times)
    for load, pressure in zip(problem.pulses, problem.pressures, strict=True):
        if (load.storey, load.on, load.direction) == (1, "floors", "x"):
            shear += pressure * load.width * problem.frame.storeys[0].height / 2
    return shear
