"""Moment against curvature of a layered section under axial load, and its bilinear idealisation.

Strains are plane and each layer follows its monotonic curve. At a curvature rate, the concrete
takes the strain rate of the compressed face and each row of bars its own: the curvature rate
times the distance from the static neutral axis at peak moment.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from blastquake.errors import InputError
from blastquake.members.material_laws import (
    bilinear_stress,
    concrete_strain_factor,
    concrete_strength_factor,
    cowper_symonds_factor,
    kent_park_stress,
)
from blastquake.sections.column import ColumnSection
from blastquake.sections.concrete import RcSection
from blastquake.sections.kent_park import (
    UNCONFINED_PEAK_STRAIN,
    concrete_layers,
    crushing_strain,
    kent_park,
)
from blastquake.summaries import summarised
from blastquake.units import KN

if TYPE_CHECKING:
    import xarray as xr

Array = NDArray[np.float64]

LAYERS = 70
USABLE_SHARE = 0.8
"""A section is spent once its moment has fallen to this share of the peak."""

RATE_ROOTS = np.linspace(0.0, 8.0, 161)
"""Fifth roots of the tabulated curvature rates: the steel's strength is linear in them."""


class LoadedSection(NamedTuple):
    """A section under its axial load, as the plain arrays that compiled code takes."""

    concrete: Array  # rows of height, area, strength, peak strain and falling slope
    bars: Array  # rows of height and area
    steel: tuple[float, float, float]  # yield stress, modulus and hardening modulus
    axial_load: float
    face: float  # height of the compressed face
    neutral_axis: float  # its height


@summarised({"rigidity": "N m²", "plastic_moment": "N m", "ultimate_curvature": "1/m"})
@dataclass(frozen=True, eq=False)
class BilinearSection:
    """The elastic-perfectly-plastic stand-in for a section's moment-curvature curve.

    ``rigidity`` (N m²) is the static secant to first yield: of the bars in tension, or a strain
    of 0.002 in the concrete. ``plastic_moments`` (N m), one for each of ``RATE_ROOTS``, keep the
    area under the curve over ``curvatures`` (1/m). Those end where the static section is spent:
    the core crushes, a bar breaks, or a fifth of the moment is lost.
    """

    loaded: LoadedSection
    curvatures: Array
    rigidity: float
    plastic_moments: Array

    @property
    def plastic_moment(self) -> float:
        """The static plastic moment, N m."""
        return float(self.plastic_moments[0])

    @property
    def ultimate_curvature(self) -> float:
        """The curvature at which the section is spent, 1/m."""
        return float(self.curvatures[-1])

    @property
    def plastic_curvature(self) -> float:
        """The curvature that the section takes between yielding and being spent, 1/m."""
        return self.ultimate_curvature - self.plastic_moment / self.rigidity


# These options, and layers stored column by column, let the sum run on many layers at once.
@njit(cache=True, error_model="numpy", fastmath={"reassoc", "contract"})
def _resultants(
    section: LoadedSection, factors: Array, strain: float, curvature: float
) -> tuple[float, float]:
    """Return the axial force in excess of the load, and the moment about mid-depth."""
    force, moment = -section.axial_load, 0.0
    concrete, bars, stronger, later = section.concrete, section.bars, factors[-2], factors[-1]
    for row in range(len(concrete)):
        height = concrete[row, 0]
        share = concrete[row, 1] * kent_park_stress(
            strain + curvature * height,
            concrete[row, 2] * stronger,
            concrete[row, 3] * later,
            concrete[row, 4],
        )
        force, moment = force + share, moment + share * height
    strength, modulus, hardening = section.steel
    for row in range(len(bars)):
        height, factor = bars[row, 0], factors[row]
        share = bars[row, 1] * bilinear_stress(
            strain + curvature * height, strength * factor, modulus, hardening * factor
        )
        force, moment = force + share, moment + share * height
    return force, moment


@njit(cache=True)
def _balance(section: LoadedSection, factors: Array, guess: float, curvature: float) -> float:
    """Return the mid-depth strain nearest to ``guess`` that carries the load; NaN if none does."""
    near, excess_near = guess, _resultants(section, factors, guess, curvature)[0]
    if excess_near == 0.0:
        return guess
    step = -np.sign(excess_near) * 1e-5
    for _ in range(40):
        far = near + step
        excess_far = _resultants(section, factors, far, curvature)[0]
        if excess_near * excess_far <= 0.0:
            break
        near, excess_near, step = far, excess_far, 1.3 * step
    else:
        return np.nan
    for _ in range(50):  # the Illinois variant of false position
        trial = far - excess_far * (far - near) / (excess_far - excess_near)
        excess = _resultants(section, factors, trial, curvature)[0]
        if abs(excess) < 0.01:
            break
        if excess * excess_far < 0.0:
            near, excess_near = far, excess_far
        else:
            excess_near /= 2
        far, excess_far = trial, excess
    return float(trial)


@njit(cache=True)
def _trace(section: LoadedSection, curvatures: Array, rate: float) -> tuple[Array, Array]:
    """Return moments and mid-depth strains; zero and NaN once the axial load is lost."""
    factors = np.empty(len(section.bars) + 2)  # each row of bars; concrete strength and strain
    for row in range(len(section.bars)):
        factors[row] = cowper_symonds_factor(rate * (section.bars[row, 0] - section.neutral_axis))
    factors[-2] = concrete_strength_factor(rate * (section.face - section.neutral_axis))
    factors[-1] = concrete_strain_factor(rate * (section.face - section.neutral_axis))
    moments, strains = np.zeros(curvatures.size), np.full(curvatures.size, np.nan)
    strain = 0.0
    for point in range(curvatures.size):
        strain = _balance(section, factors, strain, curvatures[point])
        if np.isnan(strain):
            break
        strains[point] = strain
        moments[point] = _resultants(section, factors, strain, curvatures[point])[1]
    return moments, strains


@njit(cache=True, nogil=True)
def equal_area_moment(
    section: LoadedSection, curvatures: Array, rigidity: float, rate: float
) -> float:
    """Return the plateau (N m) that keeps the area under the curve, and at most its peak."""
    moments = _trace(section, curvatures, rate)[0]
    area, peak = 0.0, 0.0
    for point in range(1, curvatures.size):
        width = curvatures[point] - curvatures[point - 1]
        area += width * (moments[point] + moments[point - 1]) / 2
        peak = max(peak, moments[point])
    spare = max(curvatures[-1] ** 2 - 2 * area / rigidity, 0.0)
    return float(min(rigidity * (curvatures[-1] - np.sqrt(spare)), peak))


def _load_section(section: RcSection, axial_load: float) -> LoadedSection:
    if not 0 <= axial_load < section.axial_capacity:
        raise InputError(
            f"The axial load of {axial_load / KN:.0f} kN must be a compression below the squash "
            f"load of {section.axial_capacity / KN:.0f} kN. Give it in N, compression positive."
        )
    laws = (kent_park(section, confined=False), kent_park(section, confined=True))
    concrete = [
        np.column_stack([*layers, np.tile(law, (layers.area.size, 1))])
        for layers, law in zip(concrete_layers(section, LAYERS), laws, strict=True)
    ]
    steel = (float(section.steel_yield), float(section.steel_modulus), section.hardening_modulus)
    bars = np.column_stack(section.bars)
    return LoadedSection(
        np.asfortranarray(np.vstack(concrete)),
        bars,
        steel,
        float(axial_load),
        section.depth / 2,
        0.0,
    )


def _first_reaching_one(curvatures: Array, usage: Array) -> float:
    """Return the curvature at which ``usage`` first reaches 1, or the last before it is NaN."""
    reached = np.flatnonzero(~(usage[1:] < 1))
    if reached.size == 0:
        return float(curvatures[-1])
    pair = slice(reached[0], reached[0] + 2)
    if np.isnan(usage[pair][1]):
        return float(curvatures[pair][0])
    return float(np.interp(1.0, usage[pair], curvatures[pair]))


def _landmarks(section: RcSection, loaded: LoadedSection) -> tuple[float, float]:
    """Return the static curvatures at first yield and where the section is spent."""
    core_edge, rear_bars = loaded.face - section.clear_cover, loaded.bars[0, 0]
    crushing = crushing_strain(section)
    furthest = (crushing + section.steel_ultimate_strain) / (core_edge - rear_bars)
    curvatures = np.r_[0.0, furthest * np.geomspace(1e-5, 1.0, 1500)]
    moments, strains = _trace(loaded, curvatures, 0.0)
    stretch = -(strains + curvatures * rear_bars)
    yielding = np.maximum(
        stretch * section.steel_modulus / section.steel_yield,
        (strains + curvatures * loaded.face) / UNCONFINED_PEAK_STRAIN,
    )
    lost = 1 - moments[1:] / np.maximum.accumulate(moments[1:])
    spent = np.maximum.reduce(
        [
            (strains + curvatures * core_edge) / crushing,
            stretch / section.steel_ultimate_strain,
            np.r_[0.0, lost] / (1 - USABLE_SHARE),
        ]
    )
    ultimate = _first_reaching_one(curvatures, spent)
    return min(_first_reaching_one(curvatures, yielding), ultimate), ultimate


@lru_cache(maxsize=256)
def bilinear_section(section: ColumnSection | RcSection, axial_load: float) -> BilinearSection:
    """Return the idealised section under a compression in N. Results are kept for reuse."""
    section = section.general
    loaded = _load_section(section, axial_load)
    first_yield, ultimate = _landmarks(section, loaded)
    elastic = np.linspace(0.0, first_yield, 16)
    curvatures = np.r_[elastic[:-1], np.geomspace(first_yield, ultimate, 60)]
    moments, strains = _trace(loaded, curvatures, 0.0)
    rigidity = float(moments[elastic.size - 1] / first_yield)
    peak = int(moments.argmax())
    loaded = loaded._replace(neutral_axis=float(-strains[peak] / curvatures[peak]))
    plateaus = [equal_area_moment(loaded, curvatures, rigidity, root**5) for root in RATE_ROOTS]
    return BilinearSection(loaded, curvatures, rigidity, np.array(plateaus))


def moment_curvature(
    section: ColumnSection | RcSection, axial_load: float = 0.0, curvature_rate: float = 0.0
) -> "xr.Dataset":
    """Return the section's moment against curvature, up to where it is spent.

    The axial load is a compression in N and the curvature rate is in 1/(m s). The dataset holds
    ``moment`` and ``face_strain`` over ``curvature``, and the ``rigidity`` and
    ``plastic_moment`` of the bilinear idealisation (see ``BilinearSection``).
    """
    import xarray as xr

    if not 0 <= curvature_rate < np.inf:
        raise InputError(f"curvature_rate must be finite and not negative, not {curvature_rate}.")
    bilinear, rate = bilinear_section(section, axial_load), float(curvature_rate)
    loaded, curvatures = bilinear.loaded, bilinear.curvatures
    moments, strains = _trace(loaded, curvatures, rate)
    plateau = equal_area_moment(loaded, curvatures, bilinear.rigidity, rate)
    return xr.Dataset(
        {
            "moment": ("curvature", moments, {"units": "N m"}),
            "face_strain": ("curvature", strains + curvatures * loaded.face, {"units": "1"}),
            "rigidity": ((), bilinear.rigidity, {"units": "N m2"}),
            "plastic_moment": ((), plateau, {"units": "N m"}),
        },
        coords={"curvature": ("curvature", curvatures.copy(), {"units": "1/m"})},
    )
