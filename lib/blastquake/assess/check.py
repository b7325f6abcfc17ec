"""The check of a member under a blast: each rule, and a verdict."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from blastquake.assess.charge import Charge, close_in_pressure
from blastquake.assess.column_rules import is_column
from blastquake.assess.concrete_rules import concrete_rules
from blastquake.assess.rules import Rule, common_rules
from blastquake.assess.steel_rules import steel_rules
from blastquake.errors import InputError
from blastquake.loads.airblast import CLOSE_IN, uniform_standoff
from blastquake.loads.pulses import Pulse
from blastquake.members.description import AnyMember, Member, OneWayMember, as_member
from blastquake.members.response import MemberResponse, member_response
from blastquake.members.working import Step, Working, shown
from blastquake.sections.steel import SteelShape
from blastquake.summaries import Table, WholeTuple, aligned, summarised

if TYPE_CHECKING:
    import xarray as xr

_NEVER_CHECKED = ("spall", "breach", "fragments", "connections and the supporting structure")
_NOT_FOR_CONCRETE = ("anchorage and splices", "torsion")
_NOT_FOR_STEEL = ("web crippling", "brittle fracture", "torsion")
_NOT_FOR_COLUMNS = ("bending about the other axis", "bar sizes and confinement by 4-48")
_NOT_FOR_STRIPS = ("the bars across the span",)


@summarised(
    {
        "verdict": "",
        "member.name": "",
        "load": lambda check: f"{check.load_in('SI')}, with no factor of safety",
        "method": "",
        "protection": "",
        "governing.name": "",
        "governing.ratio": "",
        "response.peak_displacement": "m",
        "response.rotation_degrees": "°",
        "response.ductility": "",
    }
)
@dataclass(frozen=True, eq=False)
class MemberCheck:
    """A member's response, and each rule with its demand, capacity, ratio and clause.

    Print it for a summary. ``steps`` holds the working, from the strengths to the shears.
    """

    response: MemberResponse
    protection: str
    rules: tuple[Rule, ...]
    steps: tuple[Step, ...]
    charge: Charge | None = None

    @property
    def member(self) -> Member:
        """The member that was checked."""
        return self.response.member

    @property
    def method(self) -> str:
        """Either "ufc" or "best-estimate"."""
        return self.response.system.method

    @property
    def verdict(self) -> str:
        """Either "pass", "fail", or "outside scope" if the load cannot be taken as uniform."""
        if self._too_close("SI"):
            return "outside scope"
        return "fail" if any(rule.failed for rule in self.rules) else "pass"

    @property
    def reasons(self) -> list[str]:
        """Why it did not pass, in SI units; empty for a pass."""
        return self.reasons_in("SI")

    def reasons_in(self, units: str) -> list[str]:
        """Return the reasons in "SI" or "US" units."""
        return self._too_close(units) + [r.sentence(units) for r in self.rules if r.failed]

    def notes_in(self, units: str) -> list[str]:
        """Return the rules that are not met, but do not bind under so light a load."""
        waived = "It is waived, as under half of the resistance is used; the ufc method fails it."
        unmet = (rule for rule in self.rules if not (rule.met or rule.binding))
        return [f"{rule.sentence(units)} {waived}" for rule in unmet]

    @property
    def not_checked(self) -> tuple[str, ...]:
        """What no verdict covers."""
        member = self.member
        common = _NEVER_CHECKED + ("self-weight across the span",) * (not member.static_load)
        if isinstance(member.section, SteelShape):
            return common + _NOT_FOR_STEEL
        is_strip = isinstance(member, OneWayMember) and member.is_slab
        others = _NOT_FOR_COLUMNS * is_column(member) + _NOT_FOR_STRIPS * is_strip
        return common + _NOT_FOR_CONCRETE + others

    @property
    def governing(self) -> Rule:
        """The first rule that fails, or else that of bending or shear with the largest ratio."""
        failed = [rule for rule in self.rules if rule.failed]
        loaded = [rule for rule in self.rules if rule.group != "other"]
        return failed[0] if failed else max(loaded, key=lambda rule: rule.ratio)

    def _too_close(self, units: str) -> list[str]:
        remedy = "Local shear, spall or breach may govern, and the figures are only a guide."
        if self.charge is None:
            if abs(self.response.pulse.peak) <= close_in_pressure():
                return []
            limit = shown(close_in_pressure(), "pressure", units)
            return [f"Only a close-in charge gives a pressure over {limit}. {remedy}"]
        least = float(uniform_standoff(self.charge.charge_mass, self.member.span))
        if self.charge.standoff >= least:
            return []
        return [
            f"The charge is close-in. A uniform load needs a stand-off of "
            f"{shown(least, 'distance', units)}: one span, and a scaled distance of "
            f"{shown(CLOSE_IN, 'scaled distance', units)} (4-22). {remedy}"
        ]

    def load_in(self, units: str) -> str:
        """Return the load in a few words."""
        if charge := self.charge:
            mass = shown(charge.charge_mass, "mass", units)
            return f"{mass} at {shown(charge.standoff, 'distance', units)}"
        pulse = self.response.pulse
        peak = shown(pulse.peak, "pressure", units)
        return f"{peak} over {shown(pulse.end - pulse.start, 'time')}"

    def row(self) -> dict[str, Any]:
        """Return the check's line in a schedule's table, in SI units."""
        response = self.response
        return {
            "member": self.member.name,
            "load": self.load_in("SI"),
            "method": self.method,
            "protection": self.protection,
            "verdict": self.verdict,
            "governing": self.governing.name,
            "governing_ratio": self.governing.ratio,
            "peak_displacement_m": response.peak_displacement,
            "support_rotation_deg": response.rotation_degrees,
            "ductility": response.ductility,
            "resistance_n": response.resistance,
            "period_s": response.period,
            "reasons": " ".join(self.reasons),
            "notes": " ".join(self.notes_in("SI")),
            "not_checked": ", ".join(self.not_checked),
        }

    def summary(self) -> dict[str, Any]:
        """Return the same with each rule, fit for JSON. Infinity becomes None."""
        return {
            "verdict": self.verdict,
            **{k: v if isinstance(v, str) else _finite(v) for k, v in self.row().items()},
            "reasons": self.reasons,
            "checks": [
                {
                    "name": rule.name,
                    **{key: _finite(getattr(rule, key)) for key in ("demand", "capacity", "ratio")},
                    "unit": _SI_UNITS[rule.kind],
                    "clause": rule.clause,
                    "binding": bool(rule.binding),
                }
                for rule in self.rules
            ],
            "notes": self.notes_in("SI"),
            "not_checked": list(self.not_checked),
        }

    def to_dataset(self) -> "xr.Dataset":
        """Return the schedule's line, each rule and the history. ``rule_unit`` is each rule's."""
        response, rules = self.response, self.rules
        scalars = {
            name: ((), value, {"units": _SUFFIXES.get(name.rpartition("_")[2], "-")})
            for name, value in self.row().items()
        }
        by_rule = {
            key: ("rule", [getattr(rule, key) for rule in rules], {"units": unit})
            for key, unit in _RULE_COLUMNS.items()
        }
        return (
            response.history.assign(scalars)
            .assign(by_rule)
            .assign(rule_unit=("rule", [_SI_UNITS[rule.kind] for rule in rules]))
            .assign_coords(rule=[rule.name for rule in rules])
        )

    def report(self, units: str = "SI") -> str:
        """Return the verdict, the response and a table of the rules, as text."""
        response = self.response
        rows = [_RULE_HEADER, *(rule_row(rule, units) for rule in self.rules)]
        lines = [
            f"{self.verdict.upper()}: {self.member.name or 'the member'}, by the {self.method} "
            f"method, protecting {self.protection}",
            *(f"  {text}" for text in self.reasons_in(units) + self.notes_in(units)),
            "",
            f"Load: {self.load_in(units)}, with no factor of safety.",
            f"Peak deflection {shown(response.peak_displacement, 'length', units)}, support "
            f"rotation {shown(response.rotation_degrees, 'angle')}, ductility "
            f"{shown(response.ductility)}. Resistance {shown(response.resistance, 'force', units)}"
            f", period {shown(response.period, 'time')}.",
            "",
            *aligned(rows),
            "",
            f"Not checked: {', '.join(self.not_checked)}.",
        ]
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.report()

    def _alerts(self) -> list[str]:
        return [f"{self.verdict.upper()}. {text}" for text in self.reasons] + self.notes_in("SI")

    def _tables(self) -> list[Table]:
        return [
            Table("", _RULE_HEADER, [rule_row(rule, "SI") for rule in self.rules]),
            Table("Not checked", (), [[", ".join(self.not_checked)]]),
        ]


_RULE_HEADER = ("Check", "Demand", "Capacity", "Ratio", "", "UFC 3-340-02")
_SI_UNITS = {
    "": "-",
    "angle": "deg",
    "length": "m",
    "area": "m2",
    "force": "N",
    "stress": "Pa",
    "moment": "N m",
}
_SUFFIXES = {"m": "m", "deg": "deg", "n": "N", "s": "s"}
_RULE_COLUMNS = {"demand": "rule_unit", "capacity": "rule_unit", "ratio": "-", "clause": "-"}


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def rule_row(rule: Rule, units: str) -> tuple[str, str, str, str, str, str]:
    """Return a rule's name, demand, capacity, ratio, outcome and clause as text."""
    demand, capacity = shown(rule.demand, rule.kind, units), shown(rule.capacity, rule.kind, units)
    ratio = f"{rule.ratio:.2f}" if rule.ratio < 1e4 else "∞"
    return rule.name, demand, capacity, ratio, rule.outcome, rule.clause


def check_member(
    member: AnyMember,
    pulse: Pulse | None = None,
    *,
    charge_mass: float | str | None = None,
    standoff: float | str | None = None,
    method: str = "ufc",
    protection: str = "people",
) -> MemberCheck:
    """Check a member, or its file, under a pressure history or under a charge.

    Give either ``pulse``, or ``charge_mass`` (kg of TNT) and ``standoff`` (m), which may be text
    with units. A charge is taken as given, with no factor of safety. ``method`` is "ufc" or
    "best-estimate": it decides the response, and both are held to the rules of UFC 3-340-02.
    ``protection`` is "people" or "equipment".

    The rules hold for a uniform load. A charge nearer than one span, or than a scaled distance of
    1.2 m/kg^⅓, therefore gets the verdict "outside scope".

    >>> import blastquake as bq
    >>> wall = bq.load_member(bq.project_root() / "examples/members/wall.toml")
    >>> bq.check_member(wall, charge_mass="100 lb", standoff="50 ft").verdict
    'pass'
    >>> bq.check_member(wall, charge_mass=200, standoff=8).reasons[0]
    'Support rotation: a demand of 5.9...° on a capacity of 2° (4-16, 4-25.1).'
    """
    given = (pulse is not None, charge_mass is not None, standoff is not None)
    if given not in ((True, False, False), (False, True, True)):
        raise InputError("Give one load: either a pressure history, or a charge and its stand-off.")
    member, charge = as_member(member), None
    if pulse is None:
        values: dict[str, Any] = {"charge_mass": charge_mass, "standoff": standoff}
        charge = Charge(**values)
        pulse = charge.pulse()
    response = member_response(member, pulse, method=method, protection=protection)
    work = Working(response.system.steps)
    by_material = steel_rules if isinstance(member.section, SteelShape) else concrete_rules
    rules = common_rules(response, protection, work) + by_material(response, protection, work)
    return MemberCheck(response, protection, WholeTuple(rules), WholeTuple(work), charge)
