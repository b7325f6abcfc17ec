"""A two-way reinforced concrete slab fixed on four sides, as Biggs's three-range oscillator."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import model_validator

from blastquake.arrays import Floats, broadcast, fraction, non_negative, positive
from blastquake.errors import InputError
from blastquake.members.failure import PLAIN_ROTATION
from blastquake.members.oscillator import Oscillator, ResistanceRange
from blastquake.members.slab_factors import SlabFactors as SlabFactors
from blastquake.members.slab_factors import fixed_slab_factors
from blastquake.members.strain_rate import ceb_concrete_factor, malvar_steel_factor
from blastquake.plausible import warn_if_unusual
from blastquake.sections.capacity import concrete_shear
from blastquake.sections.concrete import USUAL_COVER, USUAL_DENSITY, USUAL_SIZE
from blastquake.structure_file import Description, quantity
from blastquake.summaries import summarised
from blastquake.units import KPA, MPA, MS

_STEEL_MODULUS = 200_000 * MPA
_kept_factors = lru_cache(fixed_slab_factors)  # A reliability search asks thousands of times.


@summarised(
    {
        "short_span": "m",
        "long_span": "m",
        "thickness": "m",
        "concrete_strength": "Pa",
        "steel_strength": "Pa",
    }
)
@dataclass(frozen=True)
class SlabSample:
    """The properties that vary from one built slab to the next, in m and Pa. Arrays broadcast."""

    short_span: Floats | float
    long_span: Floats | float
    thickness: Floats | float
    concrete_strength: Floats | float
    steel_strength: Floats | float


@summarised(
    {
        "status": "",
        "deflection": "m",
        "time": "s",
        "support_rotation": "rad",
        "shear_stress": "Pa",
        "allowable_shear": "Pa",
    }
)
@dataclass(frozen=True)
class SlabResponse:
    """A slab's peak deflection (m), its time (s), and what goes with it.

    ``support_rotation`` (rad) is that at the long edges. The shear stresses (Pa) are the largest
    until the peak, (8/7) V / (edge length × effective depth). ``allowable_shear`` is their limit.
    """

    deflection: Floats
    time: Floats
    support_rotation: Floats
    short_edge_shear: Floats
    long_edge_shear: Floats
    allowable_shear: Floats | float = np.inf

    @property
    def shear_stress(self) -> Floats:
        """The larger of the two edges' shear stresses, Pa."""
        return np.maximum(self.short_edge_shear, self.long_edge_shear)

    @property
    def status(self) -> NDArray[np.str_]:
        """Each result's "excessive rotation" (past 2°), "shear failure" or "stable"."""
        bent = np.degrees(self.support_rotation) > PLAIN_ROTATION
        sheared = self.shear_stress > self.allowable_shear
        return np.select([bent, sheared], ["excessive rotation", "shear failure"], "stable")[()]

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Whether the slab failed in either way."""
        return np.asarray(self.status != "stable")[()]

    def _alerts(self) -> list[str]:
        bent = np.degrees(self.support_rotation) > PLAIN_ROTATION
        ways = {
            "excessive rotation": bent,
            "shear failure": self.shear_stress > self.allowable_shear,
        }
        return [f"FAILED: {way}." for way, failed in ways.items() if np.any(failed)]


class Slab(Description):
    """A rectangular slab fixed on four sides, with equal steel in both directions and both faces.

    Strengths are static means. ``steel_ratio`` is one layer's area over the gross section, and
    ``cover`` runs from the face to the bars' centre. ``strain_rate`` raises both strengths in
    bending; 0 leaves them static. ``inertia`` is the gross section's, the cracked section's, or
    their average, as Biggs advises. Membrane action, self-weight and compression steel are ignored.

    Lengths are in m and strengths in Pa. The long span is at most twice the short one. This slab
    bends little under 200 kPa for 10 ms, but its supports are overloaded:

    >>> import blastquake as bq
    >>> slab = bq.Slab(
    ...     short_span=3, long_span=4, thickness=0.2,
    ...     concrete_strength=30e6, steel_strength=400e6, steel_ratio=0.005,
    ... )
    >>> response = slab.response(pressure=200e3, duration=0.01)
    >>> print(f"{response.status}, {response.deflection * 1e3:.0f} mm")
    shear failure, 4 mm
    """

    short_span: float = quantity("m", gt=0, usual=(0.3, 12.0))
    long_span: float = quantity("m", gt=0, usual=(0.3, 18.0))
    thickness: float = quantity("m", gt=0, usual=USUAL_SIZE)
    concrete_strength: float = quantity("Pa", ge=5 * MPA, le=200 * MPA)
    steel_strength: float = quantity("Pa", ge=100 * MPA, le=1000 * MPA)
    steel_ratio: float = quantity("-", gt=0, lt=0.1)
    cover: float = quantity("m", 0.025, gt=0, usual=USUAL_COVER)
    density: float = quantity("kg/m³", 2500.0, ge=1000, le=6000, usual=USUAL_DENSITY)
    strain_rate: float = quantity("1/s", 0.1, ge=0, le=300)
    inertia: Literal["average", "cracked", "gross"] = "average"

    @model_validator(mode="after")
    def _check_proportions(self) -> Self:
        fixed_slab_factors(self.short_span / self.long_span)
        if self.cover >= self.thickness / 2:
            raise ValueError(
                f"A cover of {self.cover:g} m leaves no room for two layers of bars in a thickness "
                f"of {self.thickness:g} m. Make it less than half the thickness"
            )
        if self.thickness > self.short_span / 4:
            raise ValueError(
                f"A thickness of {self.thickness:g} m is over a quarter of the short span, too "
                "deep to bend as a slab. Give both in m"
            )
        if self._stress_block(self.mean)[1] > self.effective_depth / 2:
            raise ValueError(
                f"With a steel_ratio of {self.steel_ratio:g} the concrete crushes before the bars "
                "yield, and the slab has no plastic range. Use less steel or stronger concrete"
            )
        self.warn_of_unusual_values()
        warn_if_unusual("steel_ratio", self.steel_ratio, "", (5e-4, 0.04), {"%": 0.01})
        return self

    @property
    def area(self) -> float:
        """The loaded area, m²."""
        return self.short_span * self.long_span

    @property
    def effective_depth(self) -> float:
        """The depth from the compressed face to the tension steel, m."""
        return self.thickness - self.cover

    @property
    def mean(self) -> SlabSample:
        """The slab exactly as described."""
        return SlabSample(
            self.short_span,
            self.long_span,
            self.thickness,
            self.concrete_strength,
            self.steel_strength,
        )

    def moment_capacity(self, sample: SlabSample | None = None) -> Floats:
        """Return the dynamic capacity per unit width by the rectangular stress block, N m/m."""
        sample = sample or self.mean
        force, block = self._stress_block(sample)
        return force * (sample.thickness - self.cover - block / 2)

    def flexural_rigidity(self, sample: SlabSample | None = None) -> Floats:
        """Return EI per unit width, N m²/m, with E = 0.043 density^1.5 √f'c in MPa (ACI 318)."""
        sample = sample or self.mean
        modulus = 0.043 * self.density**1.5 * np.sqrt(sample.concrete_strength / MPA) * MPA
        depth = sample.thickness - self.cover
        steel = _STEEL_MODULUS / modulus * self.steel_ratio * sample.thickness
        neutral_axis = np.sqrt(steel**2 + 2 * steel * depth) - steel
        cracked = neutral_axis**3 / 3 + steel * (depth - neutral_axis) ** 2
        cracked_share = {"gross": 0.0, "average": 0.5, "cracked": 1.0}[self.inertia]
        return modulus * (cracked_share * cracked + (1 - cracked_share) * sample.thickness**3 / 12)

    def shear_capacity(self, sample: SlabSample | None = None) -> Floats:
        """Return the limit (Pa) on a response's shear stress: 8/7 of UFC 3-340-02's Eq. 4-23b.

        The handbook divides the shear by the effective depth, and a response by 7/8 of it.
        """
        sample = sample or self.mean
        ratio = self.steel_ratio * sample.thickness / (sample.thickness - self.cover)
        return 8 / 7 * concrete_shear(sample.concrete_strength, ratio)

    def allowable_shear(self, sample: SlabSample | None = None) -> Floats:
        """Return the limit (Pa) that ``SlabReliability`` uses, which a subclass may replace."""
        return self.shear_capacity(sample)

    def oscillator(self, sample: SlabSample | None = None) -> Oscillator:
        """Return the equivalent oscillator, whose load is the total force on the slab.

        A ``sample`` replaces the five properties that it holds, but keeps the factors of the
        described aspect ratio.
        """
        sample = sample or self.mean
        factors = _kept_factors(self.short_span / self.long_span)
        short, long = sample.short_span, sample.long_span
        mass = self.density * short * long * sample.thickness
        spring = self.flexural_rigidity(sample) / short**2
        moment = self.moment_capacity(sample)
        ultimate = 2 * moment * (12 + factors.long_yield_line * long / short)
        ends = np.minimum(factors.elastic_resistance * moment, ultimate), ultimate, ultimate
        return Oscillator(
            tuple(
                ResistanceRange(load_mass * mass, stiffness * spring, end, reactions)
                for load_mass, stiffness, end, reactions in zip(
                    factors.load_mass, factors.stiffness, ends, factors.reactions, strict=True
                )
            )
        )

    def response(
        self, pressure: ArrayLike, duration: ArrayLike, sample: SlabSample | None = None
    ) -> SlabResponse:
        """Return the response to a uniform triangular pulse: peak in Pa, duration in s."""
        sample = sample or self.mean
        short, long = sample.short_span, sample.long_span
        peak_pressure, area = broadcast(
            pressure=non_negative("pressure", pressure), sample=np.multiply(short, long)
        )
        peak = self.oscillator(sample).solve(peak_pressure * area, duration)
        if np.ndim(peak.displacement) == 0:  # A sweep may well pass through unusual values.
            highest, length = float(peak_pressure), np.asarray(duration).item()
            warn_if_unusual("pressure", highest, "Pa", (1e3, 1e9), {"kPa": KPA, "MPa": MPA})
            warn_if_unusual("duration", length, "s", (0.0, 1.0), {"ms": MS})
        lever_arm = 7 / 8 * (sample.thickness - self.cover)
        return SlabResponse(
            deflection=peak.displacement,
            time=peak.time,
            support_rotation=np.arctan(2 * peak.displacement / short),
            short_edge_shear=peak.reactions[..., 0] / (short * lever_arm),
            long_edge_shear=peak.reactions[..., 1] / (long * lever_arm),
            allowable_shear=self.shear_capacity(sample),
        )

    def _stress_block(self, sample: SlabSample) -> tuple[Floats, Floats]:
        """Return the block's force per unit width, and its depth, which cannot pass the bars."""
        concrete, steel = sample.concrete_strength, sample.steel_strength
        stress = 0.85 * concrete * ceb_concrete_factor(self.strain_rate, concrete)
        yield_stress = steel * malvar_steel_factor(self.strain_rate, steel)
        tension = self.steel_ratio * sample.thickness * yield_stress
        block = np.minimum(tension / stress, sample.thickness - self.cover)
        return stress * block, block


def in_situ_concrete(specified_strength: float, variation: float) -> tuple[float, float]:
    """Return the mean strength in place (Pa) and its coefficient of variation (Melchers, 1999).

    The mean is 0.675 f'c + 7.7 MPa, at most 1.1 f'c. The cylinders' ``variation`` V, about 0.10,
    0.15 or 0.20 for good, average or poor control, becomes √(V² + 0.0084).
    """
    specified = float(positive("specified_strength", specified_strength))
    warn_if_unusual("specified_strength", specified, "Pa", (5 * MPA, 200 * MPA), {"MPa": MPA})
    mean = min(0.675 * specified + 7.7 * MPA, 1.1 * specified)
    return mean, float(np.sqrt(fraction("variation", variation) ** 2 + 0.0084))


def mean_yield_strength(characteristic_strength: float, variation: float) -> float:
    """Return the mean of a normal yield strength from its 5% fractile, fy / (1 - 1.64 V), Pa."""
    if non_negative("variation", variation) >= 0.5:
        raise InputError(f"variation is {variation:g}. Give a fraction below 0.5, such as 0.08.")
    positive("characteristic_strength", characteristic_strength)
    return characteristic_strength / (1 - 1.64 * variation)
