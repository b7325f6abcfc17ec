"""Peak demands under blast or ground motion, estimated from modal pushover curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from blastquake.arrays import Floats, positive
from blastquake.assess.bilinear import Bilinear, bilinear_fit
from blastquake.errors import InputError, suggestion
from blastquake.frames.description import Frame, Modelling, as_frame
from blastquake.frames.history import StoreyPulse
from blastquake.frames.modal import USUAL_MODES
from blastquake.frames.modal_pushover import ModalCurve, modal_pushover
from blastquake.frames.time_grid import cell_means, ground_integral
from blastquake.records import Record
from blastquake.summaries import summarised

COMBINATIONS = ("srss", "nrl", "absolute", "synchronous")
COORDINATES = ("roof", "work")

_STEPS_PER_PERIOD = 200
_STALLED_ROOF = 0.25
_SHORT_OF_CAPACITY = {"not converged": "not converged", "stopped": "curve too short"}
_Load = tuple[Floats, Floats]


@summarised({"end": "s", "ground_motion": "", "pulses": ""})
@dataclass(frozen=True)
class Loading:
    """One event: ground motion along x, pressure pulses, or both.

    The response is followed for ``duration`` seconds: by default to the record's end, or to 2 s
    past the last pulse if that is later.
    """

    ground_motion: Record | None = None
    pulses: Sequence[StoreyPulse] = ()
    duration: float | None = None

    def __post_init__(self) -> None:
        if self.ground_motion is None and not self.pulses:
            raise InputError("A loading needs a ground motion, or one or more pulses.")
        if self.duration is not None:
            positive("duration", self.duration)

    @property
    def end(self) -> float:
        """The time up to which the response is followed, s."""
        record = self.ground_motion.duration if self.ground_motion else 0.0
        return self.duration or max([record, *(load.pulse.end + 2.0 for load in self.pulses)])


@dataclass(frozen=True)
class _Target:
    """Where a mode's oscillator peaks. ``history`` is its motion under the first loading."""

    status: str
    coordinate: str
    displacement: Floats
    peak: float = np.nan
    secant_ratio: float = np.nan
    steps: int = 0
    history: tuple[Floats, Floats] | None = None


def modal_pushover_analysis(
    frame: Frame | str | Path,
    loading: Loading | Sequence[Loading],
    modes: int = USUAL_MODES,
    *,
    adaptive: bool = False,
    control: str = "force",
    combination: str = "srss",
    coordinate: str = "roof",
    modelling: Modelling | None = None,
) -> xr.Dataset:
    """Return peak demands by modal pushover analysis (MPA), or with ``adaptive`` by MADP.

    MPA is Chopra and Goel's (2002). MADP, the multi-mode adaptive pushover, updates each mode's
    forces as members yield, or with ``control="displacement"`` its imposed displacements (see
    ``modal_pushover``). Each mode is pushed only as far as its target. For the other options and
    the result see :func:`pushover_demand`, which also serves many loads from one set of curves.

    The oscillators absorb more energy than cracked concrete does. Under an earthquake, a concrete
    frame's drifts can therefore be too low by up to a half: check them with a response history.
    """
    _check_options(loading, combination, coordinate)
    curves = push_to_targets(
        frame, loading, modes, adaptive=adaptive, control=control, modelling=modelling
    )
    return pushover_demand(curves, loading, combination=combination, coordinate=coordinate)


def push_to_targets(
    frame: Frame | str | Path,
    loading: Loading | Sequence[Loading],
    modes: int = USUAL_MODES,
    *,
    adaptive: bool = False,
    modelling: Modelling | None = None,
    **options: Any,
) -> list[ModalCurve]:
    """Return modal pushover curves that go just far enough for this load, and so for less of it.

    The options are ``control``, ``drift_limit`` and ``growth``, as in ``modal_pushover``.
    """
    modelling = modelling or Modelling()
    frame = as_frame(frame)
    until = _TargetWatch(_checked(frame, modelling, loading))
    return modal_pushover(
        frame, modes, adaptive=adaptive, modelling=modelling, until=until, **options
    )


def pushover_demand(
    curves: Sequence[ModalCurve],
    loading: Loading | Sequence[Loading],
    *,
    combination: str = "srss",
    coordinate: str = "roof",
) -> xr.Dataset:
    """Return the peak demands that modal pushover curves imply.

    Each curve becomes a bilinear oscillator with the frame's Rayleigh damping, under the modal
    load φᵀ p(t) / φᵀ M φ. Its target is the first point at which the oscillator, idealised up to
    that point, peaks there; over several loadings the peak is their geometric mean. The frame is
    taken to resist alike in both senses.

    ``coordinate`` measures a mode by its ``roof``, or by the ``work`` of its forces. A mode whose
    roof stalls or reverses short of the target is always measured by work. ``combination`` is
    ``srss``; ``nrl``, the Naval Research Laboratory's rule for shock, which adds the largest mode
    to the SRSS of the rest; the ``absolute`` sum; or ``synchronous``, which adds the modes at each
    instant, each in its shape at the target, and needs a single loading.

    ``displacement`` and ``drift`` (a ratio) are by storey along x; three dimensions add
    ``displacement_y``, ``drift_y`` and ``rotation``. Each has a signed ``modal_`` twin by mode.
    ``secant_ratio`` is a mode's secant stiffness at its ``target`` over its elastic stiffness.
    The attribute ``status`` is ``completed``, ``beyond capacity``, ``not converged``, or ``curve
    too short`` if the push was stopped for a smaller load. A target past its curve's end is never
    extrapolated: that mode's demands and the combined ones are NaN, and ``message`` says why.
    """
    if not curves:
        raise InputError("Give one or more curves from modal_pushover.")
    frame, spatial = curves[0].frame, curves[0].shape.shape[1] > 1
    _check_options(loading, combination, coordinate)
    loadings = _checked(frame, Modelling(three_dimensional=spatial), loading)
    targets = [_target(curve, loadings, coordinate) for curve in curves]
    floors = np.array([target.displacement for target in targets])
    drifts = np.diff(floors, axis=1, prepend=0) / frame.storey_heights[:, None]
    demands = {"displacement": (floors[..., 0], "m"), "drift": (drifts[..., 0], "1")}
    if spatial:
        demands["displacement_y"], demands["drift_y"] = (floors[..., 1], "m"), (drifts[..., 1], "1")
        demands["rotation"] = (floors[..., 2], "rad")
    result = xr.Dataset(
        {
            "period": ("mode", [curve.period for curve in curves], {"units": "s"}),
            "target": ("mode", [target.peak for target in targets], {"units": "m"}),
            "secant_ratio": ("mode", [target.secant_ratio for target in targets], {"units": "1"}),
            "steps": ("mode", [target.steps for target in targets], {"units": "1"}),
            "coordinate": ("mode", [target.coordinate for target in targets]),
            "modal_status": ("mode", [target.status for target in targets]),
        },
        coords={"mode": [c.mode for c in curves], "storey": np.arange(1, len(frame.storeys) + 1)},
    )
    for name, (modal, unit) in demands.items():
        result[f"modal_{name}"] = (("mode", "storey"), modal, {"units": unit})
        result[name] = ("storey", _combine(modal, targets, combination), {"units": unit})
    pairs = list(zip(curves, targets, strict=True))
    failed = [(curve, target) for curve, target in pairs if target.status != "completed"]
    return result.assign_attrs(
        status=failed[0][1].status if failed else "completed",
        message=" ".join(
            f"The target of mode {c.mode} lies past its curve's end ({c.end})." for c, _ in failed
        ),
        pushover_seconds=sum(float(curve.cpu_seconds[target.steps]) for curve, target in pairs),
    )


def _check_options(loading: Loading | Sequence[Loading], combination: str, coordinate: str) -> None:
    for value, known in ((combination, COMBINATIONS), (coordinate, COORDINATES)):
        if value not in known:
            raise InputError(f"Unknown option '{value}'. {suggestion(str(value), known)}")
    if combination == "synchronous" and isinstance(loading, Sequence) and len(loading) > 1:
        raise InputError("The synchronous combination follows one loading. Give each in turn.")


def _checked(
    frame: Frame, modelling: Modelling, loading: Loading | Sequence[Loading]
) -> list[Loading]:
    loadings = list(loading) if isinstance(loading, Sequence) else [loading]
    if not loadings or not all(isinstance(each, Loading) for each in loadings):
        raise InputError("Give the load as Loading(ground_motion, pulses), or a list of those.")
    for load in (load for each in loadings for load in each.pulses):
        load.check(frame, modelling)
        if load.on != "floors":
            raise InputError("Modal pushover takes pulses on the floors. Use on='floors'.")
    return loadings


def _modal_load(curve: ModalCurve, loading: Loading) -> _Load:
    """Return even instants (s), and the modal load per unit modal mass (m/s²) at them."""
    steps = int(np.ceil(_STEPS_PER_PERIOD * loading.end / curve.period))
    times = np.linspace(0, loading.end, max(steps, _STEPS_PER_PERIOD) + 1)
    load = np.zeros_like(times)
    if loading.ground_motion is not None:
        ground = cell_means(times, partial(ground_integral, loading.ground_motion))
        load -= (curve.inertia * curve.shape)[:, 0].sum() * ground
    for each in loading.pulses:
        forces = each.floor_forces(curve.frame)[:, : curve.shape.shape[1]]
        load += (forces * curve.shape).sum() * cell_means(times, each.pulse.cumulative_impulse)
    return times, load / curve.modal_mass


class _Oscillators:
    """The bilinear oscillators that stand for a curve along one coordinate, under its loads."""

    def __init__(self, curve: ModalCurve, loads: list[_Load], coordinate: str) -> None:
        self.loads, self.rayleigh, self.along = loads, curve.rayleigh, curve.work_coordinate
        stalled = np.diff(curve.roof_coordinate) < _STALLED_ROOF * np.diff(self.along)
        self.stalled = coordinate == "roof" and stalled.any()
        if coordinate == "roof":
            self.along = curve.roof_coordinate[: stalled.argmax() + 1 if self.stalled else None]
        self.resistance = curve.resistance[: self.along.size]

    def respond(self, end: float) -> tuple[Bilinear, list[Floats], float]:
        """Return the fit up to ``end``, its motions, and the geometric mean of their peaks."""
        fit = bilinear_fit(self.along, self.resistance, end)
        motions = [fit.response(load, times[1], self.rayleigh) for times, load in self.loads]
        peaks = [np.abs(motion).max() for motion in motions]
        return fit, motions, float(np.exp(np.log(peaks).mean())) if min(peaks) else 0.0

    def overshoot(self, end: float) -> float:
        """Return the share by which the peak passes ``end``. It is zero at the target."""
        return min(self.respond(end)[2] / end, 2.0) - 1


class _TargetWatch:
    """Sees a curve after each step, and says once it holds the target along both coordinates."""

    def __init__(self, loadings: Sequence[Loading]) -> None:
        self._loadings = loadings
        self._loads: dict[int, list[_Load]] = {}
        self._settled: set[tuple[int, str]] = set()

    def __call__(self, curve: ModalCurve) -> bool:
        if curve.mode not in self._loads:
            self._loads[curve.mode] = [_modal_load(curve, each) for each in self._loadings]
        wanted = {(curve.mode, coordinate) for coordinate in COORDINATES}
        for mode, coordinate in wanted - self._settled:
            fits = _Oscillators(curve, self._loads[mode], coordinate)
            # The earlier steps have been tried, and a stalled roof leaves the target to the work.
            if fits.stalled or (fits.along.size > 1 and fits.overshoot(fits.along[-1]) <= 0):
                self._settled.add((mode, coordinate))
        return wanted <= self._settled


def _target(curve: ModalCurve, loadings: Sequence[Loading], coordinate: str) -> _Target:
    loads = [_modal_load(curve, loading) for loading in loadings]
    fits = _Oscillators(curve, loads, coordinate)
    along, respond, overshoot = fits.along, fits.respond, fits.overshoot
    step = next((step for step in range(1, along.size) if overshoot(along[step]) <= 0), 0)
    if not step:
        if fits.stalled:
            return _target(curve, loadings, "work")
        status = _SHORT_OF_CAPACITY.get(curve.end, "beyond capacity")
        return _Target(status, coordinate, np.full_like(curve.shape, np.nan), steps=along.size - 1)
    if step == 1:  # The first step is a straight line, whatever part of it is idealised.
        fit, motions, peak = respond(along[1])
    else:
        peak = brentq(overshoot, along[step - 1], along[step], xtol=1e-6 * along[step])
        fit, motions, _ = respond(peak)
    share = (peak - along[step - 1]) / (along[step] - along[step - 1])
    floors = (1 - share) * curve.displacement[step - 1] + share * curve.displacement[step]
    history = loads[0][0], motions[0] / (np.abs(motions[0]).max() or 1.0)
    secant = fit.end_force / fit.end_displacement * (curve.period / (2 * np.pi)) ** 2
    return _Target("completed", coordinate, floors, peak, secant, step, history)


def _combine(modal: Floats, targets: Sequence[_Target], combination: str) -> Floats:
    if combination == "srss":
        return np.asarray(np.sqrt((modal**2).sum(axis=0)))
    if combination == "nrl":
        ordered = np.sort(np.abs(modal), axis=0)
        return np.asarray(ordered[-1] + np.sqrt((ordered[:-1] ** 2).sum(axis=0)))
    histories = [target.history for target in targets if target.history is not None]
    if combination == "absolute" or len(histories) < len(targets):
        return np.asarray(np.abs(modal).sum(axis=0))
    times = max((history[0] for history in histories), key=len)
    motions = np.array([np.interp(times, *history) for history in histories])
    return np.asarray(np.abs(motions.T @ modal).max(axis=0))
