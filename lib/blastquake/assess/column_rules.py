"""The rules for a concrete member under axial load: UFC 3-340-02, 4-46 to 4-51."""

import math

from blastquake.assess.rules import Rule
from blastquake.members.description import Member, OneWayMember
from blastquake.members.failure import spending_deflections
from blastquake.members.moment_curvature import bilinear_section
from blastquake.members.response import MemberResponse
from blastquake.members.strengths import concrete_hinges, unbraced_length
from blastquake.members.working import Working
from blastquake.sections.capacity import stress_block

CAPACITY_MARGIN = 1.5
"""Divides a column's median deflection capacity, as Eurocode 8, Part 3, does for a main member."""

_SPENDING = {
    "crushing": (
        "crushing: R1/K1 + arm (0.08 arm + 0.022 db fy) φp, with fy in MPa",
        "Paulay and Priestley",
    ),
    "bar buckling": (
        "bar buckling: R1/K1 + 0.019 arm (1 + 1.65 ρs fyh/f'c) (1 + 0.012 arm/h + 0.072 db fy/h) "
        "/ (1 + 1.797 ν), ν = N / (b h f'c), in MPa",
        "Berry and Eberhard",
    ),
    "shear after yield": (
        "shear after yield: arm [0.03 + 4 ρv - v / (40 √f'c) - ν/40], at least 0.01 arm, with v "
        "the support's stress at Ru, in MPa",
        "Elwood and Moehle",
    ),
}


def is_column(member: Member) -> bool:
    """Tell whether the rules for columns apply. A beam that is heavily compressed is a column."""
    if not isinstance(member, OneWayMember) or member.is_slab:
        return False
    if member.element == "beam":
        return _heavily_compressed(member)
    return member.element == "column" or member.axial_load > 0


def _heavily_compressed(member: OneWayMember) -> bool:
    """Below a tenth of the squash load, 4-48.1 lets the axial load be neglected."""
    return member.axial_load > 0.1 * member.section.axial_capacity


def axial_rules(response: MemberResponse, work: Working) -> list[Rule]:
    """Return the limits on a column's deflection, and the rules for its stability and its bars."""
    member, rules = response.member, _spent_hinge(response, work)
    if not isinstance(member, OneWayMember):
        return rules
    if is_column(member) or _heavily_compressed(member):
        rules.insert(0, Rule("Ductility", response.ductility, 3.0, "", "μ", "4-51", "bending"))
    if member.axial_load:
        rules += _stability(response, member, work)
    if is_column(member):
        rules += _proportions(member)
    return rules


def _spent_hinge(response: MemberResponse, work: Working) -> list[Rule]:
    """Return the hinges' deflection capacity, which the 2° do not secure under axial load."""
    member, system = response.member, response.system
    if system.method == "ufc" and not member.axial_load:
        return []
    curve, load = system.mechanism, member.axial_load
    first_yield = float(curve.corners[0][1])
    shear = curve.resistance * max(edge.shear(0.0) for edge in curve.edges)
    capacities: dict[str, float] = {}
    for hinge, section in concrete_hinges(member).items():
        plastic = bilinear_section(section, load).plastic_curvature
        work.add(
            f"φp h({hinge})",
            "the layered section's plastic curvature, times h",
            plastic * section.depth,
        )
        work.add(f"ρs({hinge})", "volume of the ties over the core's", section.tie_ratio)
        for cause, at in spending_deflections(section, load, curve.arm, first_yield, shear).items():
            capacities[cause] = min(at, capacities.get(cause, math.inf))
    for cause, deflection in capacities.items():
        work.add("Xu", _SPENDING[cause][0], deflection, "length")
    cause = min(capacities, key=capacities.__getitem__)
    allowed, basis = capacities[cause], "Xm against the least Xu"
    if load:
        allowed = max(allowed / CAPACITY_MARGIN, min(allowed, first_yield))
        basis += f" / {CAPACITY_MARGIN}, or first yield if that is more"
    name, peak, source = f"Hinge spent, by {cause}", response.peak_displacement, _SPENDING[cause][1]
    return [Rule(name, peak, allowed, "length", basis, source, "bending")]


def _length_factor(member: OneWayMember) -> float:
    """Return k. No real end is wholly fixed, so 4-46.2 gives 0.9 at the least."""
    return {"fixed-fixed": 0.9, "cantilever": 2.0}.get(member.supports, 1.0)


def _stability(response: MemberResponse, member: OneWayMember, work: Working) -> list[Rule]:
    """Return the rules for the axial load alone. It lasts, so the strengths are static."""
    system, load, factor = response.system, member.axial_load, _length_factor(member)
    divisor = 1.5 if system.method == "ufc" else 1.0
    euler = math.pi**2 * system.strengths.rigidity / divisor / (factor * member.span) ** 2
    work.add(
        "Pc", f"π² EI / [{divisor:g} (k L)²], k = {factor:g}", euler, "force", "Eq. 4-172, 4-173"
    )
    buckling = Rule("Buckling", load, euler, "force", "N against Pc", "4-46.3")
    if load >= euler:
        return [buckling]
    demand = load * max(member.eccentricity, 0.1 * member.section.depth) / (1 - load / euler)
    capacity = min(
        stress_block(section, section.concrete_strength, section.steel_yield, load).moment
        for section in concrete_hinges(member).values()
    )
    basis = "N max(e, 0.1 h) / (1 - N / Pc) against the stress block's M at f'c and fy"
    return [buckling, Rule("Least eccentricity", demand, capacity, "moment", basis, "4-48.2")]


def _proportions(member: OneWayMember) -> list[Rule]:
    """Return a column's slenderness about each axis, and its least and most steel."""
    section, factor = member.section, _length_factor(member)
    in_plane = factor * member.span / (0.3 * section.depth)
    sideways = factor if member.unbraced_length is None else 1.0
    across = sideways * unbraced_length(member) / (0.3 * section.width)
    name, basis = "Slenderness", f"k L / (0.3 h), k = {factor:g}"
    if across > in_plane:
        name, basis = "Slenderness sideways (unbraced_length)", f"k l / (0.3 b), k = {sideways:g}"
    ratios = [s.steel_area(*s.layers) / s.area for s in concrete_hinges(member).values()]
    return [
        Rule(name, max(in_plane, across), 50.0, "", basis, "4-46.2"),
        Rule("Least column steel", 0.01, min(ratios), "", "0.01 against all bars / b h", "4-48.3"),
        Rule("Most column steel", max(ratios), 0.04, "", "all bars / b h against 0.04", "4-48.3"),
    ]
