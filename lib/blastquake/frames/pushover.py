"""Static analysis under displacement control: one push, or cycles."""

from numbers import Integral
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from blastquake.arrays import finite, positive
from blastquake.errors import InputError, SolverCrashError
from blastquake.frames.builder import Array, Model
from blastquake.frames.column_failure import (
    FAILURES,
    failure_ratios,
    ratio_variables,
    report_failure,
)
from blastquake.frames.description import Frame, Modelling, as_frame
from blastquake.plausible import warn_if_unusual
from blastquake.pool import run_isolated
from blastquake.units import GRAVITY, MM

_REFINEMENTS = (1, 4, 16)
_MOST_STEPS = 100_000
_SUDDEN_DROP = 0.1
"""A loss of base shear in one step, as a share of the peak, that shorter steps must confirm."""


class Pusher:
    """Pushes a model step by step with floor forces whose pattern may change between steps.

    ``displacement`` (m, rad), from the position under gravity, and ``forces`` (N, N m) are in
    floor coordinates. Use it only inside a child process.
    """

    def __init__(self, model: Model, pattern: Array) -> None:
        self.model = model
        self._origin = model.floors(model.ops.nodeDisp)
        self.displacement, self.forces = np.zeros_like(self._origin), np.zeros_like(self._origin)
        self._tags: list[int] = []
        self.change_pattern(pattern)
        self.stepper = model.start_analysis("Static", ("LoadControl", 0.0), 1e-7)

    def change_pattern(self, pattern: Array) -> None:
        """Hold the present forces, and add later ones in proportion to ``pattern``."""
        model = self.model
        # Not loadConst: an eigenvalue analysis leaves a wrong factor in the open pattern.
        for tag in self._tags:
            model.ops.remove("loadPattern", tag)
        model.ops.setTime(0.0)
        # OpenSees counts the last step's residual into the reference load, which must dwarf it.
        weight = GRAVITY * model.floor_inertia[:, 0].sum()
        self._held, self._pattern = self.forces, pattern * weight / np.abs(pattern).sum()
        self._tags = []
        for series, forces in (("Constant", self._held), ("Linear", self._pattern)):
            self._tags.append(model.new_pattern(series))
            model.load_floors(forces)

    def step(self, floor: int, axis: int, increment: float, newton_only: bool = False) -> bool:
        """Move one floor coordinate, by its indices, and return whether the step converged.

        With ``newton_only`` a failed step is halved, but not tried by other algorithms. In a higher
        mode's pattern those diverge, and take seconds to do so.
        """
        model, ops = self.model, self.model.ops
        middle = int(model.joints[1:][floor, 0, len(model.x) // 2])
        control = (model.floor_nodes[floor], (1, 2, 6)[axis]) if model.spatial else (middle, 1)
        failed = 0.0

        def attempt(fraction: float) -> bool:
            nonlocal failed
            if newton_only and fraction == failed:
                return False
            ops.integrator("DisplacementControl", *control, fraction * increment)
            failed = fraction if ops.analyze(1) else 0.0
            return not failed

        if not self.stepper.advance(attempt):
            return False
        self.displacement = model.floors(ops.nodeDisp) - self._origin
        self.forces = self._held + ops.getTime() * self._pattern
        return True


def pushover(
    frame: Frame | str | Path,
    roof_displacement: float,
    pattern: ArrayLike | None = None,
    steps: int = 100,
    modelling: Modelling | None = None,
) -> xr.Dataset:
    """Push the roof along x to ``roof_displacement`` (m), after gravity, in equal steps.

    ``pattern`` gives the floors' relative forces from the first floor up; the default is mass
    times height. A push that does not converge is begun again with each step cut into 4, and then
    into 16; the attribute ``refinement`` says which was used. If all fail, the longest curve is
    returned, and the attribute ``status`` is ``not converged`` in place of ``completed``. A curve
    that drops suddenly is also repeated with shorter steps, in case the solver caused the drop.

    ``shear_ratio``, ``axial_ratio`` and the attribute ``column_failure`` say where and when
    concrete columns fail, as in :func:`blastquake.response_history`.

    ``base_shear`` (N) is that of one frame line. The model does not weaken when a column fails, so
    the curve is too favourable from there on.

    >>> import blastquake as bq
    >>> curve = bq.pushover(bq.project_root() / "examples/tutorial/frame.toml", 0.05, steps=20)
    >>> print(f"{curve.status}: {round(curve.base_shear.max().item() / 1e3, -1):.0f} kN")
    completed: 290 kN
    """
    if not np.isfinite(roof_displacement) or roof_displacement == 0:
        raise InputError("Give a finite roof displacement (m) other than 0.")
    if not isinstance(steps, Integral) or not 1 <= steps <= _MOST_STEPS:
        raise InputError(f"steps must be a whole number from 1 to {_MOST_STEPS:,}, not {steps}.")
    return _follow(as_frame(frame), np.full(steps, roof_displacement / steps), pattern, modelling)


def cyclic_pushover(
    frame: Frame | str | Path,
    reversals: ArrayLike,
    pattern: ArrayLike | None = None,
    step: float | None = None,
    modelling: Modelling | None = None,
) -> xr.Dataset:
    """Push the roof to each of the displacements in ``reversals`` (m) in turn, as a test does.

    One cycle of 20 mm and one of 40 mm are ``[0.02, -0.02, 0.04, -0.04, 0]``. No ``step`` (m) is
    longer than the one given, which defaults to a fortieth of the largest displacement. The rest
    is as for :func:`pushover`. The result adds ``work`` (J), which the floor forces have done so
    far; wherever the base shear is zero, nearly all of it has been dissipated.
    """
    frame, legs = as_frame(frame), np.diff(finite("reversals", reversals).ravel(), prepend=0)
    if not legs.any():
        raise InputError("Give one or more roof displacements (m) other than 0.")
    longest = abs(legs.cumsum()).max() / 40 if step is None else float(positive("step", step))
    counts = np.ceil(abs(legs) / longest)
    if counts.sum() > _MOST_STEPS:
        raise InputError(f"That takes over {_MOST_STEPS:,} steps. Give a longer step, in m.")
    increments = np.repeat(legs / np.maximum(counts, 1), counts.astype(int))
    forces = _floor_forces(frame, pattern)
    if abs(forces.sum()) < 1e-6 * abs(forces).sum():
        raise InputError("The pattern's forces add up to zero, so there is no base shear to cycle.")
    curve = _follow(frame, increments, pattern, modelling)
    along = curve["displacement"].to_numpy() @ forces / forces.sum()
    work = cumulative_trapezoid(curve["base_shear"], along, initial=0)
    return curve.assign(work=("step", work, {"units": "J"}))


def _floor_forces(frame: Frame, pattern: ArrayLike | None) -> Array:
    default = frame.floor_masses * frame.floor_levels
    forces = np.asarray(default if pattern is None else pattern, dtype=float)
    if forces.shape != default.shape or not np.isfinite(forces).all() or not forces.any():
        raise InputError(f"The pattern needs {len(default)} finite forces, not all of them zero.")
    return forces


def _follow(
    frame: Frame, increments: Array, pattern: ArrayLike | None, modelling: Modelling | None
) -> xr.Dataset:
    """Move the roof by each increment, and begin again with shorter steps if one is in doubt."""
    inputs = (frame, modelling or Modelling(), _floor_forces(frame, pattern), increments)
    furthest, usual = abs(increments.cumsum()).max(), (0.0, frame.floor_levels[-1] / 4)
    warn_if_unusual("The roof's displacement", furthest, "m", usual, {"mm": MM})
    curves: list[xr.Dataset] = []
    completed: list[xr.Dataset] = []
    for refinement in _REFINEMENTS:
        try:
            curves.append(run_isolated(_solve, *inputs, refinement))
        except SolverCrashError:
            if not completed:
                raise
            break
        completed = [curve for curve in curves if curve.status == "completed"]
        if completed and not _may_have_jumped(completed, increments):
            break
    curve = completed[-1] if completed else max(curves, key=lambda curve: curve.sizes["step"])
    ratios = np.stack([curve[f"{kind}_ratio"] for kind in FAILURES], axis=-1)
    return curve.assign_attrs(column_failure=report_failure(ratios))


def _may_have_jumped(curves: list[xr.Dataset], increments: Array) -> bool:
    """Tell whether the last curve needed fallbacks, and has a sudden drop that no other confirms.

    Where concrete crushes a frame has more than one equilibrium, and a fallback can find one that
    the push would never reach. A drop from under half the peak force is not worth solving again.
    """
    *coarser, shear = (curve["base_shear"].to_numpy() for curve in curves)
    peak = abs(shear).max()
    limit = _SUDDEN_DROP * peak
    before, after = shear[:-1] * np.sign(increments), shear[1:] * np.sign(increments)
    drops = ((before > peak / 2) & (before - after > limit)).any()
    confirmed = any(abs(other - shear).max() <= limit for other in coarser)
    return bool(curves[-1].fallbacks and drops and not confirmed)


def _solve(
    frame: Frame, modelling: Modelling, forces: Array, increments: Array, refinement: int
) -> xr.Dataset:
    model = Model(frame, modelling)
    pusher = Pusher(model, np.outer(forces, np.eye(len(model.directions))[0]))
    floors, shears, columns = [np.zeros_like(forces)], [0.0], [model.column_states()]
    for increment in increments.tolist():
        if not all(pusher.step(-1, 0, increment / refinement) for _ in range(refinement)):
            break
        floors.append(pusher.displacement[:, 0])
        shears.append(model.base_reactions()[0])
        columns.append(model.column_states())
    displacement = np.array(floors)
    drift = np.diff(displacement, axis=1, prepend=0) / frame.storey_heights
    return xr.Dataset(
        {
            "roof_displacement": ("step", displacement[:, -1], {"units": "m"}),
            "base_shear": ("step", shears, {"units": "N"}),
            "displacement": (("step", "storey"), displacement, {"units": "m"}),
            "drift": (("step", "storey"), drift, {"units": "1"}),
            **ratio_variables(failure_ratios(model, np.array(columns)), "step"),
        },
        coords={"storey": np.arange(1, len(forces) + 1)},
        attrs={
            "status": "completed" if len(shears) > len(increments) else "not converged",
            "fallbacks": pusher.stepper.fallbacks.total(),
            "refinement": refinement,
        },
    )
