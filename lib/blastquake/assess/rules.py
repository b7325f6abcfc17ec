"""One rule of a check, and the rules that hold for every member."""

import math
from typing import NamedTuple

from blastquake.members.response import MemberResponse, rotation_limit
from blastquake.members.working import Working, shown
from blastquake.summaries import Table, summarised


@summarised(
    {
        "name": "",
        "demand": lambda rule: shown(rule.demand, rule.kind),
        "capacity": lambda rule: shown(rule.capacity, rule.kind),
        "ratio": "",
        "outcome": "",
        "clause": "",
    }
)
class Rule(NamedTuple):
    """A demand against a capacity, both in SI units of one ``kind``.

    ``basis`` says how they are found, and ``clause`` where. ``group`` is "bending", "shear" or
    "other". A rule that is not ``binding`` is reported, but leaves the verdict alone.
    """

    name: str
    demand: float
    capacity: float
    kind: str
    basis: str
    clause: str
    group: str = "other"
    binding: bool = True

    @property
    def ratio(self) -> float:
        """Demand over capacity."""
        if self.capacity > 0:
            return self.demand / self.capacity
        return math.inf if self.demand > 0 else 0.0

    @property
    def met(self) -> bool:
        """Whether the demand is within the capacity, but for rounding."""
        return self.ratio <= 1 + 1e-6

    @property
    def failed(self) -> bool:
        """Whether this rule fails the member."""
        return self.binding and not self.met

    @property
    def outcome(self) -> str:
        """Either "ok", "FAILS", or "note" for a rule that is neither met nor binding."""
        return "ok" if self.met else "FAILS" if self.binding else "note"

    def sentence(self, units: str = "SI") -> str:
        """Return the rule's outcome in words."""
        demand, capacity = (shown(value, self.kind, units) for value in self[1:3])
        return f"{self.name}: a demand of {demand} on a capacity of {capacity} ({self.clause})."

    def _alerts(self) -> list[str]:
        return [f"FAILS. {self.sentence()}"] * bool(self.failed)

    def _tables(self) -> list[Table]:
        return [Table("Basis", (), [[self.basis]])]


def common_rules(response: MemberResponse, protection: str, work: Working) -> list[Rule]:
    """Return the limit on rotation, and the check of any static load."""
    system, member = response.system, response.member
    formula = "peak of the undamped oscillator"
    if len(system.spring.ranges) == 1 and system.method == "ufc":
        pulse = response.pulse
        load = abs(pulse.peak) * member.loaded_area / response.resistance
        length = (pulse.end - pulse.start) / response.period
        formula += f"; for the charts, P/ru = {load:.3g} and T/TN = {length:.3g}"
    work.add("Xm", formula, response.peak_displacement, "length", "3-19")
    if math.isfinite(response.time_of_peak):
        work.add("tm", "time of that peak", response.time_of_peak - response.pulse.start, "time")
    work.add("μ", "Xm / XE", response.ductility)
    work.add("arm", "from a support to the peak", system.mechanism.arm, "length", "Tables 3-5, 3-6")
    work.add("R", "largest resistance reached", response.peak_resistance, "force")
    limit, why, clause = rotation_limit(member, protection)
    basis, rotation = f"atan(Xm / arm); {why}", response.rotation_degrees
    rules = [Rule("Support rotation", rotation, limit, "angle", basis, clause, "bending")]
    model = system.oscillator
    if model.start:
        load = member.static_force + model.geometric_stiffness * (model.start + model.eccentricity)
        basis = "with P-delta, against Ru at the static strengths"
        rules.append(
            Rule("Static load", abs(load), system.static_resistance, "force", basis, "Table 3-1")
        )
    return rules
