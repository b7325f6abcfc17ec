"""A member as one mass on a yielding spring, with every step that leads there."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from blastquake.errors import InputError
from blastquake.members.column import SUPPORTS
from blastquake.members.column_stepping import STEPS_PER_PERIOD, ColumnOscillator
from blastquake.members.description import Member, OneWayMember
from blastquake.members.failure import hinge_length
from blastquake.members.mechanism import Mechanism, Range, mechanism
from blastquake.members.moment_curvature import LoadedSection
from blastquake.members.strengths import Stage, Strengths, concrete_hinges, strengths
from blastquake.members.working import Step, Working
from blastquake.summaries import summarised
from blastquake.units import KN

METHODS = ("ufc", "best-estimate")

_NO_SECTION = LoadedSection(np.zeros((1, 5)), np.zeros((1, 2)), (0.0, 0.0, 0.0), 0.0, 0.0, 0.0)


@summarised(
    {
        "method": "",
        "period": "s",
        "mechanism.resistance": "N",
        "mechanism.yield_deflection": "m",
        "rebound_resistance": "N",
        "static_resistance": "N",
    }
)
@dataclass(frozen=True, eq=False)
class EquivalentSystem:
    """A member's oscillator. Forces are totals in N.

    ``mechanism`` is the member's own curve, and ``spring`` the one that the oscillator follows.
    ``rebound_resistance`` is against motion towards the blast, and ``static_resistance`` is at the
    static strengths.
    """

    method: str
    stage: Stage
    strengths: Strengths
    mechanism: Mechanism
    spring: Mechanism
    rebound_resistance: float
    static_resistance: float
    period: float
    oscillator: ColumnOscillator
    steps: tuple[Step, ...]


@lru_cache(maxsize=64)
def equivalent_system(member: Member, method: str, stage: Stage) -> EquivalentSystem:
    """Return the oscillator of a member, by one of ``METHODS``. Results are kept for reuse."""
    work = Working()
    strength = strengths(member, method, stage, work)
    curve = spring = mechanism(member, strength.moments, strength.rigidity, work)
    formula = "Ru / K1"
    if len(curve.ranges) > 1:
        work.add("Xp", "ΔR / K, summed over the ranges up to Ru", curve.corners[0][-1], "length")
        formula = "2 (Xp - the curve's area up to Xp / Ru)"
    work.add("XE", formula, curve.yield_deflection, "length", "Eq. 3-35")
    mass = work.add("m", "own and added mass", member.mass, "mass")
    if method == "ufc" and not stage.elastic:
        spring = _handbook_spring(curve, stage, work)
    else:
        others = [*(piece.load_mass for piece in curve.ranges[1:]), curve.plastic_load_mass]
        formula = f"elastic; then {', '.join(f'{factor:.3g}' for factor in others)} as it yields"
        work.add("KLM", formula, curve.ranges[0].load_mass, "", "Tables 3-12, 3-13")
    stiffness, _, load_mass = spring.ranges[0]
    period = math.tau * math.sqrt(load_mass * mass / stiffness)
    formula = f"2π √(KLM m / {'K1' if spring is curve else 'KE'})"
    work.add("TN", formula, period, "time", "Eq. 3-60")
    oscillator = _oscillator(member, method, strength, spring, period, work)

    def resistance(moments: dict[str, float]) -> float:
        return mechanism(member, moments, strength.rigidity, Working()).resistance

    rebound = resistance(strength.rebound)
    static = resistance(strength.static)
    if member.static_force < 0:
        static *= rebound / curve.resistance
    return EquivalentSystem(
        method, stage, strength, curve, spring, rebound, static, period, oscillator, tuple(work)
    )


def _handbook_spring(curve: Mechanism, stage: Stage, work: Working) -> Mechanism:
    """Return the handbook's elastic-plastic spring, with one load-mass factor throughout."""
    stiffness = curve.resistance / curve.yield_deflection
    work.add("KE", "Ru / XE", stiffness, "stiffness", "Eq. 3-36")
    elastic, factor = [piece.load_mass for piece in curve.ranges], curve.plastic_load_mass
    formula = "the plastic value, past 2°"
    if not stage.large:
        listed = ", ".join(f"{value:.3g}" for value in elastic)
        formula = f"[mean({listed}) + {factor:.3g}] / 2"
        factor = (sum(elastic) / len(elastic) + factor) / 2
    work.add("KLM", formula, factor, "", "3-17.4")
    return Mechanism((Range(stiffness, curve.resistance, factor),), factor, curve.arm, curve.edges)


def _oscillator(
    member: Member,
    method: str,
    strength: Strengths,
    spring: Mechanism,
    period: float,
    work: Working,
) -> ColumnOscillator:
    stiffnesses = [piece.stiffness for piece in spring.ranges]
    springs, (deflections, resistances) = -np.diff([*stiffnesses, 0.0]), spring.corners
    softening = eccentricity = 0.0
    if isinstance(member, OneWayMember):
        constants, eccentricity = SUPPORTS[member.supports], member.eccentricity
        factor, curvature = constants.p_delta, constants.curvature / member.span**2
        if method == "ufc":  # The equivalent load alone would let a cantilever pass Euler's.
            euler = math.pi**2 * strength.rigidity / member.effective_length**2
            factor = max(factor, stiffnesses[0] * member.span / euler)
        if softening := factor * member.axial_load / member.span:
            work.add("KG", f"{factor:.3g} N / L, for P-delta", softening, "stiffness")
    else:
        supports = "fixed-fixed" if member.supports == "fixed" else "simple"
        curvature = SUPPORTS[supports].curvature / member.short_span**2
    lengths = [hinge_length(section, spring.arm) for section in concrete_hinges(member).values()]

    static = strength.static_factor * member.static_force
    net, load = resistances - softening * deflections, static + softening * eccentricity
    if net.max() <= abs(load):
        raise InputError(
            f"The member cannot stand under its static_load and axial_load: it has "
            f"{net.max() / KN:.3g} kN of resistance, net of P-delta, for {abs(load) / KN:.3g} kN. "
            "Check their units, or strengthen it."
        )
    rising = slice(int(net.argmax()) + 1)
    start = math.copysign(np.interp(abs(load), net[rising], deflections[rising]), load)
    if load:
        work.add("X0", "deflection under the static loads", start, "length")
    factors = [*(piece.load_mass for piece in spring.ranges), spring.plastic_load_mass]
    return ColumnOscillator(
        spring_stiffness=springs,
        spring_strength=springs * deflections[1:],
        masses=np.array(factors) * member.mass,
        area=float(member.loaded_area),
        geometric_stiffness=float(softening),
        eccentricity=float(eccentricity),
        start=start,
        largest=float(spring.arm),
        step=period / STEPS_PER_PERIOD,
        elastic_curvature=float(curvature),
        hinge_curvature=1 / (spring.arm * max(lengths)) if lengths else float(curvature),
        plastic_moments=strength.by_rate,
        recompute=False,
        section=_NO_SECTION,
        curvatures=np.zeros(1),
        rigidity=float(strength.rigidity),
        static_load=float(static),
    )
