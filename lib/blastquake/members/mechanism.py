"""A member's resistance curve and support shears, from the moments of its hinges.

The rules are those of UFC 3-340-02, Chapter 3. Resistances are totals of a uniform load.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from blastquake.arrays import Floats
from blastquake.members.column import SUPPORTS
from blastquake.members.description import Member, OneWayMember, Section, TwoWaySlab
from blastquake.members.plates import plate_factors
from blastquake.members.working import Working
from blastquake.sections.concrete import RcSection
from blastquake.summaries import summarised

# k L³ / EI once the span has hinged before the supports: two cantilevers of L/2, or one of 5L/8
# that carries the rest.
_AFTER_SPAN_HINGE = {"fixed-fixed": 128.0, "fixed-pinned": 29.13}


@summarised({"stiffness": "N/m", "resistance": "N", "load_mass": ""})
class Range(NamedTuple):
    """One straight piece of the curve: its slope (N/m), its end (N) and its load-mass factor."""

    stiffness: float
    resistance: float
    load_mass: float


@summarised({"name": "", "fixed": "", "formula": ""})
class Edge(NamedTuple):
    """A support. ``shear`` gives V / R on the section's width, at a distance (m) from its face."""

    name: str
    section: Section
    fixed: bool
    shear: Callable[[float], float]
    formula: str


@summarised(
    {
        "resistance": "N",
        "yield_deflection": "m",
        "plastic_load_mass": "",
        "arm": "m",
        "ranges": "",
        "edges": "",
    }
)
@dataclass(frozen=True)
class Mechanism:
    """The ranges up to the ultimate resistance. ``arm`` (m) turns a rotation into a deflection."""

    ranges: tuple[Range, ...]
    plastic_load_mass: float
    arm: float
    edges: tuple[Edge, ...]

    @property
    def resistance(self) -> float:
        """The ultimate resistance, N."""
        return self.ranges[-1].resistance

    @property
    def corners(self) -> tuple[Floats, Floats]:
        """The deflections (m) and resistances (N) at rest and at the end of each range."""
        stiffness, resistance, _ = np.array(self.ranges).T
        travel = np.diff(resistance, prepend=0.0) / stiffness
        return np.r_[0.0, travel.cumsum()], np.r_[0.0, resistance]

    @property
    def yield_deflection(self) -> float:
        """XE, of the elastic-plastic curve that stores the same energy (Eq. 3-35), m."""
        deflection, resistance = self.corners
        return float(2 * (deflection[-1] - np.trapezoid(resistance, deflection) / self.resistance))


def mechanism(
    member: Member, moments: dict[str, float], rigidity: float, work: Working
) -> Mechanism:
    """Return the mechanism for the moment (N m) at each of ``member.hinges``, and EI (N m²)."""
    moments = {name: max(moment, 1e-6) for name, moment in moments.items()}
    if isinstance(member, TwoWaySlab):
        return _two_way(member, moments, rigidity, work)
    return _one_way(member, moments, rigidity, work)


def _one_way(
    member: OneWayMember, moments: dict[str, float], rigidity: float, work: Working
) -> Mechanism:
    span, constants = member.span, SUPPORTS[member.supports]
    sagging, hogging = moments.get("span", 0.0), moments.get("support", 0.0)
    formula, total = {
        "simple": ("8 M(span) / L", 8 * sagging),
        "fixed-pinned": ("4 [M(support) + 2 M(span)] / L", 4 * hogging + 8 * sagging),
        "fixed-fixed": ("8 [M(support) + M(span)] / L", 8 * hogging + 8 * sagging),
        "cantilever": ("2 M(support) / L", 2 * hogging),
    }[member.supports]
    ends = [work.add("Ru", formula, total / span, "force", "Table 3-1")]
    factors = list(constants.stiffness)
    if len(factors) == 2:
        at_support, at_span = (12, 24.0) if member.supports == "fixed-fixed" else (8, 128 / 9)
        formula, first = f"{at_support} M(support) / L", at_support * hogging
        if at_span * sagging < first:
            formula, first = f"{at_span:.4g} M(span) / L", at_span * sagging
            factors[1] = _AFTER_SPAN_HINGE[member.supports]
        ends.insert(0, work.add("R1", formula, min(first, total) / span, "force", "Table 3-7"))
    stiffnesses = [
        work.add(f"K{number}", f"{k:.4g} EI / L³", k * rigidity / span**3, "stiffness", "Table 3-8")
        for number, k in enumerate(factors, start=1)
    ]
    ranges = tuple(map(Range, stiffnesses, ends, constants.load_mass))

    def edge(name: str, fixed: bool, share: float) -> Edge:
        section = member.section
        if isinstance(section, RcSection):
            section = section.at_support.flipped if fixed else section.at_support
        formula = f"R ({share:.3g} - z / L)"
        return Edge(name, section, fixed, partial(_span_shear, share, span), formula)

    edges = [edge("support", member.supports != "simple", constants.shear)]
    if member.supports == "fixed-pinned":  # Statics may give more than the table's 5/8 and 3/8.
        swing = hogging / total
        edges = [
            edge("fixed end", True, max(0.625, 0.5 + swing)),
            edge("pinned end", False, max(0.375, 0.5 - swing)),
        ]
    return Mechanism(ranges, constants.load_mass[-1], constants.arm * span, tuple(edges))


def _span_shear(share: float, span: float, z: float) -> float:
    return share - min(z / span, share / 2)


def _triangle_shear(slab: TwoWaySlab, x: float, z: float) -> float:
    share = min(z / x, 0.5)
    return 3 * x * (1 - share) ** 2 / (5 - 4 * share) * slab.section.width / slab.loaded_area


def _trapezoid_shear(slab: TwoWaySlab, reach: float, height: float, z: float) -> float:
    share = min(z / height, 0.25)
    spread = (1 - reach - 2 * share * reach) / (3 - reach - 8 * share * reach)
    return 3 * height * (0.5 - share) * spread * slab.section.width / slab.loaded_area


def _two_way(
    slab: TwoWaySlab, moments: dict[str, float], rigidity: float, work: Working
) -> Mechanism:
    """The yield lines form two triangles of height x, and two trapezoids that meet at a ridge."""
    width, spans = slab.section.width, {"short": slab.short_span, "long": slab.long_span}
    sums = {
        way: work.add(
            f"ΣM({way})",
            "span and support together",
            moments[f"{way} span"] + moments.get(f"{way} support", 0.0),
            "moment",
        )
        / width
        for way in spans
    }
    along, across = "long", "short"  # The ridge runs along the way that is the weaker for its span.
    if sums["long"] / spans["long"] ** 2 > sums["short"] / spans["short"] ** 2:
        along, across = across, along
    length, height = spans[along], spans[across]

    def imbalance(x: float) -> float:
        trapezoid = 8 * sums[across] * (3 * length - x) / (height**2 * (3 * length - 4 * x))
        return 5 * sums[along] - trapezoid * x**2

    x = brentq(imbalance, 0.0, length * (0.5 + 1e-9))
    rule = f"8 ΣM({across}) (3 A - x) / [B² (3 A - 4 x)] = 5 ΣM({along}) / x²"
    work.add("x", f"solves {rule}; A is the {along} span, B the other", x, "length", "Table 3-2")
    ultimate = work.add("ru", f"5 ΣM({along}) / (b x²)", 5 * sums[along] / x**2, "pressure")
    work.add("Ru", "ru H L", ultimate * slab.loaded_area, "force")

    triangle = partial(_triangle_shear, slab, x)
    trapezoid = partial(_trapezoid_shear, slab, x / length, height)
    fixed, edges = slab.supports == "fixed", []
    for way, shear, formula in (
        (across, trapezoid, "3 r b (B/2 - z) (A - x - 2 z x/B) / (3 A - x - 8 z x/B)"),
        (along, triangle, "3 r b (x - z)² / (5 x - 4 z)"),
    ):
        section = slab.strips(way)[1]
        section = section.flipped if fixed else section
        edges.append(Edge(f"{way} support", section, fixed, shear, f"{formula}, r = R / (H L)"))
    plastic = 2 * (length - x) / (3 * length - 2 * x)  # Eq. 3-59 for the four sectors.
    ranges = _plate_ranges(slab, moments, rigidity, ultimate, work)
    return Mechanism(ranges, plastic, min(x, height / 2), tuple(edges))


def _plate_ranges(
    slab: TwoWaySlab, moments: dict[str, float], rigidity: float, ultimate: float, work: Working
) -> tuple[Range, ...]:
    """Load the elastic plate, and release each pair of edges as it yields (Example 4A-1)."""
    short, width, aspect = slab.short_span, slab.section.width, slab.long_span / slab.short_span
    ways = ("short", "long") if slab.supports == "fixed" else ()
    spare = {way: moments[f"{way} support"] / width for way in ways}
    ranges: list[Range] = []
    reached = 0.0
    while reached < ultimate:
        factors, number = plate_factors(aspect, tuple(spare)), len(ranges) + 1
        rises = {way: left / (factors.moments[way] * short**2) for way, left in spare.items()}
        yielding = min(rises, key=rises.__getitem__, default="")
        stiffness = slab.loaded_area * rigidity / (width * factors.deflection * short**4)
        formula = f"H L EI / (b γ H⁴), γ = {factors.deflection:.3g}"
        work.add(f"K{number}", formula, stiffness, "stiffness", "Figures 3-33 to 3-36")
        load_mass = 0.63 - 0.01 * len(spare) + 0.16 * (min(aspect, 2) - 1)  # Table 3-13
        reached = min(reached + rises.get(yielding, np.inf), ultimate)
        ranges.append(Range(stiffness, reached * slab.loaded_area, load_mass))
        if reached < ultimate:
            betas = ", ".join(f"β({way}) = {factors.moments[way]:.3g}" for way in spare)
            formula = f"the {yielding} supports yield; ΔM = β Δr b H², {betas}"
            work.add(f"R{number}", formula, reached * slab.loaded_area, "force")
            gain = rises[yielding] * short**2
            spare = {w: m - factors.moments[w] * gain for w, m in spare.items() if w != yielding}
    return tuple(ranges)
