"""A column's response to a pressure history or a blast, by the equivalent oscillator."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import xarray as xr

from blastquake.arrays import Floats
from blastquake.loads.airblast import CLOSE_IN, airblast, uniform_standoff
from blastquake.loads.pulses import Pulse
from blastquake.members.column import Column
from blastquake.members.column_stepping import (
    HISTORY,
    ColumnOscillator,
    column_oscillator,
    first_crest,
    run_pulse,
)
from blastquake.members.column_stepping import MOST_STEPS as MOST_STEPS
from blastquake.summaries import summarised
from blastquake.units import KN, MM

WIDE_TIES = "The ties are spaced beyond d/2, half the effective depth, and so carry no shear."


@summarised(
    {
        "status": "",
        "peak_displacement": "m",
        "time_of_peak": "s",
        "rebound_displacement": "m",
        "rotation_degrees": "°",
        "ductility": "",
        "support_shear": "N",
        "shear_capacity": "N",
        "dynamic_reaction": "N",
    }
)
@dataclass(frozen=True, eq=False)
class ColumnResponse:
    """What a column did. Print it for a summary, and read its ``warnings``.

    ``status`` is "stable", or else the gravest of its ``failures``: "unstable", when P-delta
    outgrew the resistance; "excessive rotation", past 4°; "spent", past the column's
    ``displacement_capacity``; or "shear failure". Deflections (m) count from the straight column,
    away from the load, and ``rebound_displacement`` is the lowest point after the peak. A column
    that is unstable, or passes 45°, has no peak: the first is then infinite and the second NaN.

    ``support_shear`` (N) is the static shear under the largest resistance, which design codes
    check against ``shear_capacity``. A short, intense pulse briefly gives more: Biggs's
    ``dynamic_reaction`` (N) estimates that, for checks of direct shear and of the connections.
    """

    status: str
    peak_displacement: float
    time_of_peak: float
    rebound_displacement: float
    rotation_degrees: float
    ductility: float
    support_shear: float
    shear_capacity: float
    dynamic_reaction: float
    warnings: tuple[str, ...]
    _model: ColumnOscillator = field(repr=False)
    _pulse: Pulse = field(repr=False)
    _rows: Floats = field(repr=False)
    failures: tuple[str, ...] = ()

    @property
    def failed(self) -> bool:
        """Whether the column failed in any way that is checked."""
        return self.status != "stable"

    @property
    def pulse(self) -> Pulse:
        """The pressure history that loaded the column."""
        return self._pulse

    @cached_property
    def history(self) -> xr.Dataset:
        """Pressure, motion, section state and total forces against time."""
        data = xr.Dataset(
            {
                name: ("time", values, {"units": unit})
                for (name, unit), values in zip(HISTORY, self._rows.T, strict=True)
            }
        )
        model, (time, displacement) = self._model, self._rows.T[:2]
        lateral = model.geometric_stiffness * (displacement + model.eccentricity)
        return data.assign(
            pressure=("time", self._pulse.pressure_at(time), {"units": "Pa"}),
            equivalent_lateral_load=("time", lateral, {"units": "N"}),
        )

    @cached_property
    def energy(self) -> xr.Dataset:
        """Work done so far by the ``pressure`` and the ``axial`` load, and where it went, in J.

        It is ``kinetic``, ``internal`` (stored or spent by the resistance), or ``mass_change``:
        Biggs's method keeps the velocity, not the energy, when the load-mass factor changes.
        """
        history = self.history
        time, displacement, velocity, resistance, mass = self._rows.T[:5]
        travel = np.diff(displacement)
        impulses = self._model.area * np.diff(self._pulse.cumulative_impulse(time))
        lateral = history["equivalent_lateral_load"].values
        gains = {
            "pressure": impulses * (velocity[1:] + velocity[:-1]) / 2,
            "axial": travel * (lateral[1:] + lateral[:-1]) / 2,
            "kinetic": np.diff(mass * velocity**2) / 2,
            "internal": travel * (resistance[1:] + resistance[:-1]) / 2,
            "mass_change": -np.diff(mass) * (travel / np.diff(time)) ** 2 / 2,
        }
        return xr.Dataset(
            {k: ("time", np.r_[0.0, np.cumsum(v)], {"units": "J"}) for k, v in gains.items()},
            coords={"time": history["time"]},
        )

    def __str__(self) -> str:
        outcome = f"FAILED: {', '.join(self.failures)}. " if self.failed else ""
        if math.isfinite(self.peak_displacement):
            outcome += (
                f"Peak deflection {self.peak_displacement / MM:.1f} mm, support rotation "
                f"{self.rotation_degrees:.2f}°, ductility {self.ductility:.1f}. "
            )
        shear = f"Support shear {self.support_shear / KN:.0f} of {self.shear_capacity / KN:.0f} kN."
        return "\n".join([outcome + shear, *(f"Warning: {text}" for text in self.warnings)])

    def _alerts(self) -> list[str]:
        return [f"FAILED: {', '.join(self.failures)}."] * self.failed + list(self.warnings)


def column_response(
    column: Column,
    pulse: Pulse,
    *,
    p_delta: bool = True,
    strain_rate: bool = True,
    duration: float = 0.0,
    recompute_section: bool = False,
) -> ColumnResponse:
    """Return the undamped response of a column, at rest under its axial load, to a pressure.

    The run goes on past the pulse and past ``duration`` (s from the pulse's start) for three more
    turning points, so that it holds the peak and the rebound. The plastic moment is interpolated
    over the curvature rate, unless ``recompute_section`` has the section analysed at every step.
    """
    model = column_oscillator(column, p_delta=p_delta, strain_rate=strain_rate)
    model = model._replace(recompute=bool(recompute_section))
    ending, rows = run_pulse(model, pulse, duration)
    time, displacement, _, resistance = rows.T[:4]
    size, stable = np.abs(displacement), ending == "stable"
    at_peak = first_crest(size)
    peak = float(size.max()) if stable else math.inf
    shear = column.constants.shear * float(np.abs(resistance).max())
    capacity = column.section.shear_capacity(column.axial_load)
    load = column.loaded_area * pulse.pressure_at(time)
    reactions = np.dot(column.constants.reaction, [resistance, load])
    # A shock front may fall between two steps.
    front = column.constants.reaction[1] * column.loaded_area * abs(pulse.peak)
    failures = column.failures(float(size.max()), shear)
    if ending == "unstable":
        failures = {"unstable": "P-delta outgrows the resistance: the column topples.", **failures}
    notes = [WIDE_TIES] if shear > capacity and not column.section.ties_carry_shear else []
    return ColumnResponse(
        status=next(iter(failures), "stable"),
        peak_displacement=peak,
        time_of_peak=float(time[at_peak]) if stable else math.nan,
        rebound_displacement=float(displacement[at_peak:].min()) if stable else math.nan,
        rotation_degrees=math.degrees(math.atan(peak / column.arm)) if stable else math.inf,
        ductility=peak / column.yield_displacement,
        support_shear=shear,
        shear_capacity=capacity,
        dynamic_reaction=max(float(np.abs(reactions).max()), front),
        warnings=(*failures.values(), *notes),
        failures=tuple(failures),
        _model=model,
        _pulse=pulse,
        _rows=rows,
    )


def column_blast_response(
    column: Column,
    charge_mass: float,
    standoff: float,
    *,
    model: str = "kingery-bulmash",
    p_delta: bool = True,
    strain_rate: bool = True,
    duration: float = 0.0,
) -> ColumnResponse:
    """Return the response to ``charge_mass`` (kg of TNT) at ``standoff`` (m).

    The load is the triangle with the reflected peak and impulse, over the whole face. A charge too
    close for that to be true adds a warning. The other options are those of ``column_response``.

    >>> import blastquake as bq
    >>> column = bq.load_column(bq.project_root() / "examples/tutorial/column.toml")
    >>> response = bq.column_blast_response(column, charge_mass=100, standoff=10)
    >>> print(f"{response.status}, {response.peak_displacement * 1e3:.0f} mm")
    stable, 3 mm
    """
    pulse = airblast(charge_mass, standoff, model).pulse()
    response = column_response(
        column, pulse, p_delta=p_delta, strain_rate=strain_rate, duration=duration
    )
    if standoff >= uniform_standoff(charge_mass, column.span):
        return response
    warning = (
        f"{charge_mass:g} kg at {standoff:g} m is too close for a uniform load, which needs a "
        f"scaled distance of {CLOSE_IN} m/kg^⅓ and a stand-off of one span. Local shear, spall "
        "or breach may govern."
    )
    return replace(response, warnings=(*response.warnings, warning))
