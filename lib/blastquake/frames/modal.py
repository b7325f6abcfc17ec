"""Periods and mode shapes of a frame under its gravity load."""

from numbers import Integral
from pathlib import Path

import numpy as np
import xarray as xr

from blastquake.errors import InputError, SolverError
from blastquake.frames.builder import Model
from blastquake.frames.description import Frame, Modelling, as_frame
from blastquake.frames.engines import Engine, hands_over, uses_kernel
from blastquake.frames.layout import Layout
from blastquake.frames.modes import lever_arms as lever_arms
from blastquake.frames.modes import rayleigh_coefficients as rayleigh_coefficients
from blastquake.frames.modes import sway_modes
from blastquake.frames.modes import tangent_modes as tangent_modes
from blastquake.frames.modes import tangent_sway_modes as tangent_sway_modes
from blastquake.pool import run_isolated


class _AtMost(int):
    """A number of modes that nobody asked for, and that so gives way to a smaller model."""


USUAL_MODES: int = _AtMost(3)
"""The default number of modes: three, or all of them if the model has fewer."""


def check_modes(frame: Frame, modes: int, modelling: Modelling) -> int:
    """Return the number of sway modes to find, or raise InputError if the model has too few."""
    most = len(frame.storeys) * (3 if modelling.three_dimensional else 1)
    if isinstance(modes, _AtMost):
        return min(int(modes), most)
    if not isinstance(modes, Integral) or not 1 <= modes <= most:
        raise InputError(f"This model has {most} sway modes. Ask for 1 to {most}, not {modes}.")
    return modes


def modal_analysis(
    frame: Frame | str | Path,
    modes: int = USUAL_MODES,
    modelling: Modelling | None = None,
    *,
    engine: Engine = "auto",
) -> xr.Dataset:
    """Return the lowest sway modes, with the cracking and P-delta that gravity causes.

    By default there are three ``modes``, or as many as the model has. ``period`` is in s.
    ``shape`` is scaled so that the roof's dominant movement is +1 m, counting a rotation times
    the radius of gyration. ``participation`` and ``mass_share`` are for ground motion along each
    ``direction``. ``floor_inertia`` is the mass of what is modelled. ``engine`` is as for
    :func:`blastquake.response_history`.

    The modes solve K φ = ω² M φ, with the tangent stiffness K, and so hold for small motions. All
    of them together move all of the mass:

    >>> import blastquake as bq
    >>> modes = bq.modal_analysis(bq.project_root() / "examples/tutorial/frame.toml")
    >>> modes.period.round(2).values.tolist()
    [0.46, 0.16]
    >>> round(modes.mass_share.sum().item(), 3)
    1.0
    """
    frame, modelling = as_frame(frame), modelling or Modelling()
    modes = check_modes(frame, modes, modelling)
    if uses_kernel(engine, modelling):
        from blastquake.frames.compiled.model import standing_model

        try:
            return _dataset(standing_model(frame, modelling), modes)
        except SolverError:
            if not hands_over(engine):
                raise
    return run_isolated(_solve, frame, modes, modelling)


def _solve(frame: Frame, modes: int, modelling: Modelling) -> xr.Dataset:
    return _dataset(Model(frame, modelling), modes)


def _dataset(model: Layout, modes: int) -> xr.Dataset:
    frequencies, shapes = sway_modes(model, modes)
    inertia = model.floor_inertia
    modal_mass = (inertia * shapes**2).sum(axis=(1, 2))
    excitation = (inertia * shapes).sum(axis=1)
    participation = excitation / modal_mass[:, None]
    by_direction = ("mode", "direction")
    return xr.Dataset(
        {
            "period": ("mode", 2 * np.pi / frequencies, {"units": "s"}),
            "shape": (("mode", "storey", "direction"), shapes, {"units": "m or rad"}),
            "modal_mass": ("mode", modal_mass, {"units": "kg"}),
            "participation": (by_direction, participation, {"units": "1"}),
            "mass_share": (
                by_direction,
                participation * excitation / inertia.sum(axis=0),
                {"units": "1"},
            ),
            "floor_inertia": (("storey", "direction"), inertia, {"units": "kg or kg m2"}),
        },
        coords={
            "mode": np.arange(1, modes + 1),
            "storey": np.arange(1, len(inertia) + 1),
            "direction": list(model.directions),
        },
    )
