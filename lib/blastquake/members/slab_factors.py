"""Biggs's factors for a two-way slab that is fixed on four sides."""

from dataclasses import dataclass

import numpy as np

from blastquake.errors import InputError

# Biggs (1964), by a/b. The 0.8 column is confirmed by Moarefzadeh (2017). The others were not
# checked against the book, only against plate and yield-line theory, in the verification tests.
_ASPECT_RATIOS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_LOAD_MASS = (
    (0.72, 0.71, 0.71, 0.69, 0.68, 0.63),
    (0.75, 0.74, 0.73, 0.71, 0.70, 0.67),
    (0.59, 0.58, 0.58, 0.54, 0.51, 0.51),
)
_STIFFNESS = ((806, 724, 692, 705, 742, 810), (201, 197, 201, 212, 230, 252), (0, 0, 0, 0, 0, 0))
_ELASTIC_RESISTANCE = (30.2, 27.3, 26.2, 26.4, 27.4, 29.2)
_LONG_YIELD_LINE = (9.0, 9.3, 9.8, 10.3, 11.0, 12.0)
_REACTIONS = (  # A short edge's shares of load and resistance, then a long edge's.
    (
        (0.05, 0.06, 0.07, 0.08, 0.09, 0.10),
        (0.08, 0.09, 0.11, 0.12, 0.14, 0.15),
        (0.12, 0.12, 0.11, 0.11, 0.10, 0.10),
        (0.25, 0.23, 0.21, 0.19, 0.17, 0.15),
    ),
    (
        (0.04, 0.04, 0.05, 0.06, 0.06, 0.07),
        (0.09, 0.11, 0.13, 0.14, 0.16, 0.18),
        (0.09, 0.09, 0.08, 0.08, 0.08, 0.07),
        (0.28, 0.26, 0.24, 0.22, 0.20, 0.18),
    ),
    (
        (0.04, 0.05, 0.06, 0.07, 0.08, 0.09),
        (0.08, 0.10, 0.12, 0.13, 0.15, 0.16),
        (0.11, 0.10, 0.10, 0.10, 0.09, 0.09),
        (0.27, 0.25, 0.22, 0.20, 0.18, 0.16),
    ),
)


@dataclass(frozen=True)
class SlabFactors:
    """Biggs's factors, over the elastic, elasto-plastic and plastic ranges where there are three.

    With a and b the short and long spans and m the moment capacity per unit width, a range's spring
    is ``stiffness`` EI / a². The elastic range ends at ``elastic_resistance`` m, and the ultimate
    resistance is 2 m (12 + ``long_yield_line`` b / a). ``reactions`` holds the shares of load and
    of resistance on a short edge, then on a long one.
    """

    load_mass: tuple[float, ...]
    stiffness: tuple[float, ...]
    elastic_resistance: float
    long_yield_line: float
    reactions: tuple[tuple[tuple[float, float], ...], ...]


def fixed_slab_factors(aspect_ratio: float) -> SlabFactors:
    """Return Biggs's factors for a/b from 0.5 to 1, linear between his tabulated ratios."""
    if not 0.5 - 1e-9 <= aspect_ratio <= 1:
        raise InputError(
            f"short_span / long_span is {aspect_ratio:.3g}, and must be from 0.5 to 1. "
            + ("Swap the two spans." if aspect_ratio > 1 else "A narrower slab spans one way.")
        )

    def at(row: tuple[float, ...]) -> float:
        return float(np.interp(aspect_ratio, _ASPECT_RATIOS, row))

    return SlabFactors(
        load_mass=tuple(map(at, _LOAD_MASS)),
        stiffness=tuple(map(at, _STIFFNESS)),
        elastic_resistance=at(_ELASTIC_RESISTANCE),
        long_yield_line=at(_LONG_YIELD_LINE),
        reactions=tuple(((at(r[0]), at(r[1])), (at(r[2]), at(r[3]))) for r in _REACTIONS),
    )
