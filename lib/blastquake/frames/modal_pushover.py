"""Pushover in the shape of each mode, with a fixed pattern or one that follows the yielding."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from blastquake.arrays import positive
from blastquake.errors import InputError, suggestion
from blastquake.frames.builder import Array, Model
from blastquake.frames.description import Frame, Modelling, as_frame
from blastquake.frames.floor_jacks import FloorJacks
from blastquake.frames.modal import (
    USUAL_MODES,
    check_modes,
    lever_arms,
    rayleigh_coefficients,
    sway_modes,
    tangent_sway_modes,
)
from blastquake.frames.pushover import Pusher
from blastquake.frames.usual import warn_if_not_a_drift
from blastquake.pool import run_isolated
from blastquake.summaries import ItemList, summarised

CONTROLS = ("force", "displacement")

_FIRST_DRIFT, _LARGEST_DRIFT_STEP = 1e-4, 2e-3
_MOST_STEPS = 400
_RESIDUAL_STRENGTH = 0.8
_PLATEAU = 0.05
_STAGE_CHANGE = 0.1
_LEAST_ASSURANCE = 0.5


@summarised(
    {
        "mode": "",
        "period": "s",
        "modal_mass": "kg",
        "base_shear": "N",
        "roof_coordinate": "m",
        "end": "",
    }
)
@dataclass(frozen=True, eq=False)
class ModalCurve:
    """One mode's pushover. Arrays of floor coordinates end in the axes (storey, direction).

    ``shape`` φ is the mode under gravity, with the roof's dominant movement at +1 m, and
    ``inertia`` the floors' mass M. ``rayleigh`` holds the frame's damping factors on mass (1/s)
    and on stiffness (s). ``displacement`` (m, rad), ``forces`` (N, N m), ``stage`` (how often the
    pattern has changed) and ``cpu_seconds`` (spent so far) have a row for each step, from rest.

    ``end`` says why the curve stops: ``drift limit``, ``strength lost`` (a fifth of the peak),
    ``turned back`` (the mode's own coordinate no longer grows), ``not converged``, or ``stopped``
    by the caller.
    """

    frame: Frame
    mode: int
    period: float
    shape: Array
    inertia: Array
    rayleigh: tuple[float, float]
    displacement: Array
    forces: Array
    stage: Array
    cpu_seconds: Array
    end: str = "stopped"

    @property
    def modal_mass(self) -> float:
        """φᵀ M φ, kg."""
        return float((self.inertia * self.shape**2).sum())

    @property
    def resistance(self) -> Array:
        """The modal force over the modal mass at each step, φᵀ f / φᵀ M φ, m/s²."""
        return np.asarray((self.forces * self.shape).sum(axis=(1, 2)) / self.modal_mass)

    @property
    def work_coordinate(self) -> Array:
        """The modal displacement on which that force does work, φᵀ M u / φᵀ M φ, m."""
        projection = self.inertia * self.shape / self.modal_mass
        return np.asarray((self.displacement * projection).sum(axis=(1, 2)))

    @property
    def roof_coordinate(self) -> Array:
        """The modal displacement that the roof implies, u_roof / φ_roof, m."""
        axis = np.argmax(self.inertia[-1] * self.shape[-1] ** 2)
        return np.asarray(self.displacement[:, -1, axis] / self.shape[-1, axis])

    @property
    def base_shear(self) -> Array:
        """The sum of the floor forces along x at each step, N."""
        return np.asarray(self.forces[:, :, 0].sum(axis=1))

    def _alerts(self) -> list[str]:
        return ["The pushover did not converge."] * (self.end == "not converged")


def modal_pushover(
    frame: Frame | str | Path,
    modes: int = USUAL_MODES,
    *,
    adaptive: bool = False,
    control: str = "force",
    modelling: Modelling | None = None,
    drift_limit: float = 0.04,
    growth: float = 0.2,
    until: Callable[[ModalCurve], bool] | None = None,
) -> list[ModalCurve]:
    """Push the frame from its gravity state with the forces M φ of each of its lowest modes.

    With ``adaptive``, a new stage begins whenever the curve's slope has changed by a tenth. The
    mode is then taken again from the tangent stiffness, known by its modal assurance criterion,
    and further force is added in its pattern. The last pattern stays if the eigenvalue is
    negative, if no mode resembles it, or once a mechanism has formed (the slope is under 5% of
    the first).

    Each step moves the floor that moved most in the last one, so a roof that reverses does not
    stop the analysis, and adds ``growth`` times the largest storey drift so far. A curve ends at
    a drift ratio of ``drift_limit``, or once the picklable ``until(curve so far)`` is true.

    With ``control="displacement"`` each step imposes floor displacements in the shape φ, and the
    forces follow from equilibrium. With ``adaptive`` too, φ is taken again after every step, even
    in a mechanism. That is Antoniou and Pinho's displacement-based adaptive pushover (Journal of
    Earthquake Engineering 8(5), 2004), for one mode at a time: they combine the modes in one push.
    """
    if control not in CONTROLS:
        raise InputError(f"Unknown control '{control}'. {suggestion(str(control), CONTROLS)}")
    frame, modelling = as_frame(frame), modelling or Modelling()
    modes = check_modes(frame, modes, modelling)
    settings = float(positive("drift_limit", drift_limit)), float(positive("growth", growth))
    warn_if_not_a_drift("drift_limit", drift_limit)
    curves = run_isolated(_solve, frame, modelling, modes, adaptive, control, *settings, until)
    return ItemList(curves)


def _solve(
    frame: Frame,
    modelling: Modelling,
    modes: int,
    adaptive: bool,
    control: str,
    drift_limit: float,
    growth: float,
    until: Callable[[ModalCurve], bool] | None,
) -> list[ModalCurve]:
    started = time.process_time()
    model = Model(frame, modelling)
    frequencies, shapes = sway_modes(model, modes)
    damping, curves = rayleigh_coefficients(model), []
    for mode, (frequency, shape) in enumerate(zip(frequencies, shapes, strict=True), start=1):
        model = model if mode == 1 else Model(frame, modelling)
        rest = np.zeros((1, *shape.shape))
        vibration = (mode, float(2 * np.pi / frequency), shape, model.floor_inertia, damping)
        start = ModalCurve(frame, *vibration, rest, rest, np.zeros(1), np.zeros(1))
        for curve in _push(model, start, adaptive, control, drift_limit, growth, started):
            if until and until(curve):
                break
        curves.append(curve)
        started = time.process_time()
    return curves


def _push(
    model: Model,
    curve: ModalCurve,
    adaptive: bool,
    control: str,
    drift_limit: float,
    growth: float,
    started: float,
) -> Iterator[ModalCurve]:
    """Yield the curve after each step, and last with the reason for its end."""
    arms, heights = lever_arms(model), model.frame.storey_heights[:, None]

    def drift(floors: Array) -> float:
        return float(np.abs(np.diff(floors * arms, axis=0, prepend=0) / heights).max())

    pusher = Pusher(model, curve.inertia * curve.shape) if control == "force" else FloorJacks(model)
    shape = heading = curve.shape
    stage_slope = initial_slope = (2 * np.pi / curve.period) ** 2
    stage, end = 0, "not converged"
    for _ in range(_MOST_STEPS):
        before = pusher.displacement
        size = np.clip(growth * drift(before), _FIRST_DRIFT, _LARGEST_DRIFT_STEP)
        if isinstance(pusher, FloorJacks):
            converged = pusher.move(shape * size / drift(shape))
        else:
            floor, axis = np.unravel_index(np.abs(heading * arms).argmax(), heading.shape)
            increment = heading[floor, axis] * size / drift(heading)
            converged = pusher.step(int(floor), int(axis), float(increment), newton_only=True)
        if not converged:
            break
        heading = pusher.displacement - before
        if (curve.inertia * curve.shape * heading).sum() <= 0:
            end = "turned back"
            break
        curve = replace(
            curve,
            displacement=np.append(curve.displacement, [pusher.displacement], axis=0),
            forces=np.append(curve.forces, [pusher.forces], axis=0),
            stage=np.append(curve.stage, stage),
            cpu_seconds=np.append(curve.cpu_seconds, time.process_time() - started),
        )
        yield curve
        started = time.process_time() - curve.cpu_seconds[-1]  # Leave out the caller's time.
        resistance = curve.resistance
        if drift(pusher.displacement) >= drift_limit:
            end = "drift limit"
            break
        if resistance[-1] < _RESIDUAL_STRENGTH * resistance.max():
            end = "strength lost"
            break
        slope = np.diff(resistance)[-1] / np.diff(curve.work_coordinate)[-1]
        changed = slope > _PLATEAU * initial_slope and abs(slope / stage_slope - 1) > _STAGE_CHANGE
        if adaptive and (changed or control == "displacement"):
            stage_slope = slope
            if (followed := _follow(model, curve, shape)) is not None:
                shape, stage = followed, stage + 1
                if isinstance(pusher, Pusher):
                    pusher.change_pattern(curve.inertia * shape)
    yield replace(curve, end=end)


def _follow(model: Model, curve: ModalCurve, shape: Array) -> Array | None:
    """Return the tangent mode most like ``shape``, if it is stable and like enough."""
    candidates = min(curve.mode + 2 * len(model.directions), shape.size)
    eigenvalues, shapes = tangent_sway_modes(model, candidates)
    products = (curve.inertia * shapes * shape).sum(axis=(1, 2))
    norms = (curve.inertia * shapes**2).sum(axis=(1, 2)) * (curve.inertia * shape**2).sum()
    assurance = products**2 / norms
    best = int(assurance.argmax())
    if eigenvalues[best] <= 0 or assurance[best] < _LEAST_ASSURANCE:
        return None
    return np.asarray(shapes[best] * np.sign(products[best]))
