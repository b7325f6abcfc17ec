"""When a reinforced-concrete member has failed: its rotation limit and its deflection capacity."""

import math

from blastquake.members.moment_curvature import bilinear_section
from blastquake.sections.concrete import RcSection
from blastquake.units import MPA

PLAIN_ROTATION = 2.0
"""Degrees at which a member without ties or equal steel fails: UFC 3-340-02, 4-25.1 and 4-37."""

TIED_BEAM_ROTATION = 4.0
"""The same for a tied beam or column with equal steel on its two faces (4-37)."""

TIED_SLAB_ROTATION = 6.0
"""The same for a slab or wall with stirrups and equal steel (4-25.1)."""


def hinge_length(section: RcSection, arm: float) -> float:
    """Return Paulay and Priestley's plastic hinge length, 0.08 arm + 0.022 db fy (MPa), in m."""
    return 0.08 * arm + 0.022 * section.bar_diameter * section.steel_yield / MPA


def spending_deflections(
    section: RcSection, axial_load: float, arm: float, first_yield: float, shear: float
) -> dict[str, float]:
    """Return the deflection (m) at which a hinge is spent, by each cause that applies.

    The hinge forms at a deflection of ``first_yield``, and then turns an ``arm`` (m). ``shear``
    (N) is the support's at the ultimate resistance. With ν = N / (Ag f'c), and stresses in MPa:

    - "crushing": the section's ultimate curvature, over the plastic hinge length.
    - "bar buckling": Berry and Eberhard's (2005) plastic rotation for rectangular columns,
      0.019 (1 + 1.65 ρs fyh / f'c) (1 + 0.012 arm / h + 0.072 db fy / h) / (1 + 1.797 ν).
    - "shear after yield", under axial load: Elwood and Moehle's (2003) drift,
      0.03 + 4 Av / (b s) - v / (40 √f'c) - ν / 40, and at least 0.01.

    The last two were fitted to cyclic tests of columns, which are harsher than one pulse.
    """
    curvature = bilinear_section(section, axial_load).plastic_curvature
    strength = section.concrete_strength
    axial_ratio = axial_load / (section.area * strength)
    confinement = 1 + 1.65 * section.tie_ratio * section.tie_stress / strength
    lengths = 0.012 * arm + 0.072 * section.bar_diameter * section.steel_yield / MPA
    buckling = 0.019 * confinement * (1 + lengths / section.depth) / (1 + 1.797 * axial_ratio)
    found = {
        "crushing": first_yield + curvature * hinge_length(section, arm) * arm,
        "bar buckling": first_yield + buckling * arm,
    }
    if axial_load > 0:
        stress = shear / (section.width * section.effective_depth) / math.sqrt(strength * MPA)
        drift = 0.03 + 4 * section.shear_steel_ratio - (stress + axial_ratio) / 40
        found["shear after yield"] = max(max(drift, 0.01) * arm, first_yield)
    return found
