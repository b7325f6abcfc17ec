"""The blasts that bring a member to a limit: its check's, or a chosen deflection.

Both charts assume a uniform triangular pulse. Each point's pressure or stand-off lies on the safe
side of the limit, within 0.01%.

With no ``rotation_degrees`` or ``ductility``, the curve is where ``check_member`` stops passing,
and the curves for bending and shear alone come with it. With either, the curve is for that
deflection. Other failures then do not shape it: ``status`` and ``failed`` mark them at each point.

A ``Column`` or a ``Slab`` keeps its own model unless ``method`` or ``protection`` is given. A
column's shear is then the static shear under its largest resistance. A slab's is Biggs's dynamic
reaction, which grows with the peak pressure however short the pulse.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from blastquake.arrays import Floats, positive
from blastquake.assess.chart_targets import Target, chart_target, limit_deflection
from blastquake.errors import InputError, suggestion
from blastquake.loads.airblast import VALID_SCALED_DISTANCE, airblast, uniform_standoff
from blastquake.members.column import Column
from blastquake.members.description import Member
from blastquake.members.slab import Slab

__all__ = ["limit_deflection", "mass_standoff_curve", "pressure_impulse_curve"]

DURATIONS = (0.01, 200.0)
"""The shortest and longest pulse of a pressure-impulse curve, in natural periods."""

_HALVINGS = 17


def pressure_impulse_curve(
    member: Member | Column | Slab,
    *,
    rotation_degrees: float | None = None,
    ductility: float | None = None,
    points: int = 50,
    strain_rate: bool = True,
    method: str | None = None,
    protection: str | None = None,
) -> xr.Dataset:
    """Return the pulses that just bring a member to its limit.

    The dataset has the peak ``pressure`` (Pa), the ``impulse`` (Pa s) and the ``shear_ratio``
    (support shear over capacity) at each ``duration``; the ``limit_deflection``; and the energy
    balance's ``pressure_asymptote`` and ``impulse_asymptote``. A column's asymptotes take its
    static strength, so its curve meets them only with ``strain_rate`` off and lies above them
    otherwise. A column that P-delta topples before the limit gets the curve of that failure.
    A check's curve adds ``bending_pressure`` and ``shear_pressure``, which is NaN where shear never
    fails. Read the attribute ``warnings``, which has one on each line.

    The pulses are uniform triangles. Without ``rotation_degrees`` or ``ductility``, the limit is
    where :func:`blastquake.check_member` stops passing:

    >>> import blastquake as bq
    >>> wall = bq.load_member(bq.project_root() / "examples/members/wall.toml")
    >>> point = bq.pressure_impulse_curve(wall, points=5).isel(duration=2)
    >>> pulse = bq.triangular_pulse(point.pressure.item(), point.duration.item())
    >>> [bq.check_member(wall, pulse.scaled(factor)).verdict for factor in (0.98, 1.02)]
    ['pass', 'fail']
    """
    if not isinstance(points, int | np.integer) or not 2 <= points <= 10_000:
        raise InputError(f"points must be a whole number from 2 to 10000, not {points!r}.")
    target = chart_target(member, rotation_degrees, ductility, strain_rate, method, protection)
    durations = target.period * np.geomspace(*DURATIONS, points)
    least_pressure, least_impulse = target.asymptotes
    scale = least_pressure + 2 * least_impulse / durations
    found = {
        f"{part}pressure": _last_safe(
            partial(holds, duration=durations), safe=scale / target.reach, unsafe=scale * 10
        )
        for part, holds in target.limits.items()
    }
    pressures = found["pressure"]
    curve = xr.Dataset(
        {
            **{name: ("duration", values, {"units": "Pa"}) for name, values in found.items()},
            "impulse": ("duration", pressures * durations / 2, {"units": "Pa s"}),
            "pressure_asymptote": ((), least_pressure, {"units": "Pa"}),
            "impulse_asymptote": ((), least_impulse, {"units": "Pa s"}),
        },
        coords={"duration": ("duration", durations, {"units": "s"})},
    )
    return _with_checks(curve, target, np.isfinite(pressures), pressures, durations, [])


def mass_standoff_curve(
    member: Member | Column | Slab,
    charge_masses: ArrayLike,
    *,
    rotation_degrees: float | None = None,
    ductility: float | None = None,
    model: str = "kingery-bulmash",
    strain_rate: bool = True,
    method: str | None = None,
    protection: str | None = None,
) -> xr.Dataset:
    """Return the least stand-off that keeps a member within its limit.

    The dataset has ``standoff`` (m) and ``shear_ratio`` over ``charge_mass`` (kg of TNT), under
    the reflected peak and impulse. Both are NaN where the answer lies outside the airblast
    model's range. ``too_close`` marks where the load is not uniform, so that the stand-off cannot
    be relied on. A check's curve adds ``bending_standoff`` and ``shear_standoff``.
    Read the attribute ``warnings``, which has one on each line.

    >>> import blastquake as bq
    >>> wall = bq.load_member(bq.project_root() / "examples/members/wall.toml")
    >>> bq.mass_standoff_curve(wall, [50, 200]).standoff.round().values.tolist()
    [5.0, 12.0]
    """
    masses = np.atleast_1d(positive("charge_masses", charge_masses))
    if masses.ndim != 1 or masses.size == 0:
        raise InputError("charge_masses must be one mass in kg, or a flat list of them.")
    if model not in VALID_SCALED_DISTANCE:
        raise InputError(
            f"Unknown airblast model '{model}'. {suggestion(str(model), VALID_SCALED_DISTANCE)}"
        )
    target = chart_target(member, rotation_degrees, ductility, strain_rate, method, protection)

    def pulses(standoff: Floats) -> tuple[Floats, Floats]:
        blast = airblast(masses, standoff, model)
        return blast.reflected_pressure, blast.equivalent_duration

    nearest, furthest = np.outer(VALID_SCALED_DISTANCE[model], np.cbrt(masses))

    def least(holds: Callable[..., ArrayLike]) -> Floats:
        return _last_safe(lambda standoff: holds(*pulses(standoff)), furthest, nearest)

    parts = {f"{part}standoff": least(holds) for part, holds in target.limits.items()}
    standoffs = parts["standoff"]
    found = np.isfinite(standoffs)
    uniform = uniform_standoff(masses, target.span)
    close = standoffs < uniform
    warnings = []
    if close.any():
        warnings.append(
            f"At {close.sum()} of {masses.size} points (see too_close) the charge is too near for "
            "a uniform load. Local shear, spall or breach may govern."
        )
    if not (found.all() or target.never_holds):
        warnings.append(
            f"At {(~found).sum()} of {masses.size} points the stand-off lies outside the range of "
            f"the {model} model, and is NaN."
        )
    curve = xr.Dataset(
        {
            **{name: ("charge_mass", values, {"units": "m"}) for name, values in parts.items()},
            "uniform_standoff": ("charge_mass", uniform, {"units": "m"}),
            "too_close": ("charge_mass", close, {"units": "-"}),
        },
        coords={"charge_mass": ("charge_mass", masses, {"units": "kg"})},
    )
    return _with_checks(
        curve, target, found, *pulses(np.where(found, standoffs, furthest)), warnings
    )


def _last_safe(is_safe: Callable[[Floats], ArrayLike], safe: Floats, unsafe: Floats) -> Floats:
    """Bisect in logarithms, and return the safe end; NaN where the two ends hold no boundary."""
    bracketed = np.logical_and(is_safe(safe), np.logical_not(is_safe(unsafe)))
    for _ in range(_HALVINGS):
        middle = np.sqrt(safe * unsafe)
        holds = is_safe(middle)
        safe, unsafe = np.where(holds, middle, safe), np.where(holds, unsafe, middle)
    return np.where(bracketed, safe, np.nan)


def _with_checks(
    curve: xr.Dataset,
    target: Target,
    found: np.ndarray,
    pressures: Floats,
    durations: Floats,
    more: list[str],
) -> xr.Dataset:
    shear, status = np.full(found.size, np.nan), np.full(found.size, "", dtype=object)
    shear[found], status[found] = target.outcome(pressures[found], durations[found])
    warnings = [*target.warnings, *more]
    if (shear > 1).any():
        warnings.append(
            f"At {(shear > 1).sum()} of {shear.size} points (see shear_ratio) the support shear "
            "exceeds the capacity: the member may fail in shear first."
        )
    return curve.assign(
        shear_ratio=(tuple(curve.dims), shear, {"units": "-"}),
        status=(tuple(curve.dims), status.astype(str), {"units": "-"}),
        failed=(
            tuple(curve.dims),
            found & (status != "stable") | target.never_holds,
            {"units": "-"},
        ),
        limit_deflection=((), target.deflection, {"units": "m"}),
    ).assign_attrs(warnings="\n".join(warnings))
