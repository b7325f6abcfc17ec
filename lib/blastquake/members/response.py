"""The response of any member to a pressure history, by the handbook or as a best estimate."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from blastquake.arrays import Floats
from blastquake.errors import InputError, suggestion
from blastquake.loads.pulses import Pulse
from blastquake.members.column_stepping import HISTORY, first_crest, run_pulse
from blastquake.members.description import AnyMember, Member, as_member
from blastquake.members.equivalent import METHODS, EquivalentSystem, equivalent_system
from blastquake.members.failure import PLAIN_ROTATION, TIED_BEAM_ROTATION, TIED_SLAB_ROTATION
from blastquake.members.strengths import Stage, concrete_hinges
from blastquake.sections.steel import SteelShape
from blastquake.summaries import summarised

if TYPE_CHECKING:
    import xarray as xr

PROTECTIONS = ("people", "equipment")


@summarised(
    {
        "system.method": "",
        "peak_displacement": "m",
        "time_of_peak": "s",
        "rotation_degrees": "°",
        "ductility": "",
        "resistance": "N",
        "period": "s",
        "peak_resistance": "N",
        "rebound_demand": "N",
    }
)
@dataclass(frozen=True, eq=False)
class MemberResponse:
    """What a one-way member or a two-way slab did. ``check_member`` says whether it held.

    ``peak_displacement`` (m) counts from the straight member, in either direction. It is infinite
    if the member toppled or passed 45°. ``peak_resistance`` (N) is the largest that it developed,
    and ``rebound_demand`` (N) the largest that it would need against motion towards the blast.
    """

    member: Member = field(repr=False)
    pulse: Pulse = field(repr=False)
    system: EquivalentSystem = field(repr=False)
    peak_displacement: float
    time_of_peak: float
    peak_resistance: float
    rebound_demand: float
    _rows: Floats = field(repr=False)

    @property
    def rotation_degrees(self) -> float:
        """The largest support rotation."""
        slope = self.peak_displacement / self.system.mechanism.arm
        return math.degrees(math.atan(slope)) if math.isfinite(slope) else math.inf

    @property
    def ductility(self) -> float:
        """The peak over the yield deflection of the equal-energy curve."""
        return self.peak_displacement / self.system.mechanism.yield_deflection

    @property
    def resistance(self) -> float:
        """The ultimate resistance, N: dynamic by "ufc", and static by "best-estimate"."""
        return self.system.mechanism.resistance

    @property
    def period(self) -> float:
        """The oscillator's natural period, s."""
        return self.system.period

    @cached_property
    def history(self) -> "xr.Dataset":
        """Pressure, displacement, velocity and total resistance against time."""
        import xarray as xr

        columns = [*zip(HISTORY[:4], self._rows.T, strict=False)]
        columns.append((("pressure", "Pa"), self.pulse.pressure_at(self._rows[:, 0])))
        return xr.Dataset({name: ("time", row, {"units": unit}) for (name, unit), row in columns})

    def _alerts(self) -> list[str]:
        return ["FAILED: the member toppled, or passed 45°."] * math.isinf(self.peak_displacement)


def member_response(
    member: AnyMember, pulse: Pulse, *, method: str = "ufc", protection: str = "people"
) -> MemberResponse:
    """Return the undamped response of a member, at rest under its static loads, to a pressure.

    "ufc" follows UFC 3-340-02, whose section, stiffness and mass depend on how far the member
    goes. It is therefore run again if it stays elastic, or if it passes 2°, or in steel a ductility
    of 3, where ``protection`` allows that. "best-estimate" takes the layered section's strength at
    each instant's strain rate.

    The member is one mass on a spring, K_LM M y'' + R(y) = A p(t), where A is the loaded area and
    K_LM the load-mass factor. That holds for a uniform pressure, and for a response in bending.
    For its Example 4A-6, the handbook finds a period of 25.3 ms and reads 1.29 in from a chart:

    >>> import blastquake as bq
    >>> folder = bq.project_root() / "examples/members"
    >>> pulse = bq.read_pressure_history(folder / "ufc_4a6_pressure.csv")
    >>> response = bq.member_response(folder / "ufc_4a6_beam.toml", pulse)
    >>> print(f"{response.period * 1e3:.0f} ms, {response.peak_displacement / 0.0254:.1f} in")
    25 ms, 1.3 in
    """
    for name, value, known in (
        ("method", method, METHODS),
        ("protection", protection, PROTECTIONS),
    ):
        if value not in known:
            raise InputError(f"Unknown {name} '{value}'. {suggestion(str(value), known)}")
    member = as_member(member)
    response = _respond(member, pulse, method, Stage())
    if method != "ufc":
        return response
    if response.ductility < 1 and len(response.system.mechanism.ranges) > 1:
        return _respond(member, pulse, method, Stage(elastic=True))
    limit, curve = rotation_limit(member, protection)[0], response.system.mechanism
    # The fuller section needs a limit that allows it, or a larger load could pass a failed one.
    allowed = curve.arm * math.tan(math.radians(limit)) / curve.yield_deflection
    if isinstance(member.section, SteelShape) and min(response.ductility, allowed) > 3:
        response = _respond(member, pulse, method, Stage(ductile=True))
    if min(response.rotation_degrees, limit) <= PLAIN_ROTATION:
        return response
    large = _respond(member, pulse, method, response.system.stage._replace(large=True))
    # The supports took the uncrushed section's resistance on the way.
    return replace(large, peak_resistance=max(large.peak_resistance, response.peak_resistance))


@lru_cache(maxsize=64)
def rotation_limit(member: Member, protection: str) -> tuple[float, str, str]:
    """Return the support rotation (degrees) that UFC 3-340-02 allows, why, and the clause."""
    if isinstance(member.section, SteelShape):
        if protection == "people" or member.axial_load:
            return 2.0, "protecting people, or carrying axial load", "Table 5-8"
        return 12.0, "a beam protecting equipment", "Table 5-8"
    clause = "4-16, 4-25.1" if member.is_slab else "4-37"
    if protection == "people":
        return PLAIN_ROTATION, "the concrete must not crush", clause
    if member.axial_load:
        return PLAIN_ROTATION, "under axial load the concrete must not crush", clause
    if all(
        section.tie_diameter and section.compression_area >= 0.99 * section.tension_area
        for section in concrete_hinges(member).values()
    ):
        limit = TIED_SLAB_ROTATION if member.is_slab else TIED_BEAM_ROTATION
        return limit, "with ties and equal steel", clause
    return PLAIN_ROTATION, "it lacks ties or equal steel", clause


def _respond(member: Member, pulse: Pulse, method: str, stage: Stage) -> MemberResponse:
    system = equivalent_system(member, method, stage)
    ultimate = system.mechanism.resistance
    share = system.rebound_resistance / ultimate
    # The demand on rebound is that on a member as strong backwards as forwards (4-26.2).
    status, rows = run_pulse(system.oscillator._replace(rebound=max(share, 1.0)), pulse)
    demand = min(max(-float(rows[:, 3].min()), 0.0), ultimate) + 0.0  # Never -0.0.
    if demand > system.rebound_resistance * (1 + 1e-6):
        status, rows = run_pulse(system.oscillator._replace(rebound=share), pulse)
    size, stable = np.abs(rows[:, 1]), status == "stable"
    return MemberResponse(
        member=member,
        pulse=pulse,
        system=system,
        peak_displacement=float(size.max()) if stable else math.inf,
        time_of_peak=float(rows[first_crest(size), 0]) if stable else math.nan,
        peak_resistance=float(np.abs(rows[:, 3]).max()),
        rebound_demand=demand,
        _rows=rows,
    )
