"""Plan measures of a storey's torsion, from its members' stiffnesses and its masses.

A position is an (x, y) pair in m, and a stiffness a pair (along x, along y) in N/m. Arrays of
them have one row for each column, wall or frame line.
"""

import numpy as np
from numpy.typing import ArrayLike

from blastquake.arrays import Floats, finite, non_negative, positive
from blastquake.errors import InputError


def centre_of_mass(positions: ArrayLike, masses: ArrayLike) -> Floats:
    """Return (Σ m x, Σ m y) / Σ m, in m, for point masses in kg."""
    points, weights = _weighted(positions, "masses", masses, ())
    return np.asarray(weights @ points / weights.sum())


def centre_of_rigidity(positions: ArrayLike, stiffnesses: ArrayLike) -> Floats:
    """Return (Σ Ky x / Σ Ky, Σ Kx y / Σ Kx), in m: a force through it does not twist the storey."""
    points, weights = _weighted(positions, "stiffnesses", stiffnesses, (2,))
    return np.asarray(np.average(points, axis=0, weights=weights[:, ::-1]))


def eccentricity(positions: ArrayLike, stiffnesses: ArrayLike, mass_centre: ArrayLike) -> Floats:
    """Return the centre of rigidity less the centre of mass, (ex, ey) in m."""
    centre = finite("mass_centre", mass_centre)
    if centre.shape != (2,):
        raise InputError("mass_centre must be one (x, y) pair, in m.")
    return centre_of_rigidity(positions, stiffnesses) - centre


def torsional_stiffness(positions: ArrayLike, stiffnesses: ArrayLike) -> float:
    """Return Kθ = Σ Kx (y - yr)² + Ky (x - xr)², in N m/rad, about the centre of rigidity.

    The members' own resistance to twist is left out.
    """
    points, weights = _weighted(positions, "stiffnesses", stiffnesses, (2,))
    arms = points - centre_of_rigidity(points, weights)
    return float((weights[:, ::-1] * arms**2).sum())


def torsional_radii(positions: ArrayLike, stiffnesses: ArrayLike) -> Floats:
    """Return (rx, ry) = (√(Kθ / Σ Ky), √(Kθ / Σ Kx)), in m.

    A storey is torsionally flexible if one is smaller than its radius of gyration.
    """
    points, weights = _weighted(positions, "stiffnesses", stiffnesses, (2,))
    return np.asarray(np.sqrt(torsional_stiffness(points, weights) / weights.sum(axis=0)[::-1]))


def radius_of_gyration(positions: ArrayLike, masses: ArrayLike) -> float:
    """Return √(Σ m d² / Σ m), in m, with d each point mass's distance from the centre of mass."""
    points, weights = _weighted(positions, "masses", masses, ())
    squares = ((points - centre_of_mass(points, weights)) ** 2).sum(axis=1)
    return float(np.sqrt(weights @ squares / weights.sum()))


def perimeter_torsional_stiffness(
    stiffness_x: float, stiffness_y: float, spacing_x: float, spacing_y: float
) -> float:
    """Return Kx B²/2 + Ky D²/2, in N m/rad, for a plan with two equal frames each way.

    Each stiffness (N/m) is that of one frame. ``spacing_x`` (B, m) is the distance between the
    two frames that resist x, so it is measured along y; ``spacing_y`` (D) likewise.
    """
    stiffnesses = non_negative("A stiffness", [stiffness_x, stiffness_y])
    return float(stiffnesses @ positive("A spacing", [spacing_x, spacing_y]) ** 2 / 2)


def kiran_torsion_angle(blast_angle: ArrayLike, height: float, standoff: float) -> Floats:
    """Return arctan(α / (0.01 H R)), in rad, after Kiran and Noroozinejad Farsangi (2021).

    α is the blast's angle in plan, H a height and R the stand-off. The formula is not
    dimensionally consistent, so its value depends on the units given, and it holds neither the
    load nor the stiffness. It is for comparison, never for design. The pushover study has its
    own copy, and this one stays for programs written against an earlier release.
    """
    lengths = positive("height", height) * positive("standoff", standoff)
    return np.arctan(finite("blast_angle", blast_angle) / (0.01 * lengths))


def _weighted(
    positions: ArrayLike, name: str, values: ArrayLike, each: tuple[int, ...]
) -> tuple[Floats, Floats]:
    points, weights = finite("positions", positions), non_negative(name, values)
    if points.ndim != 2 or points.shape[1] != 2 or weights.shape != (len(points), *each):
        raise InputError(
            f"Give positions as rows of (x, y), and {name} as one {'pair' if each else 'number'} "
            f"for each row, not the shapes {points.shape} and {weights.shape}."
        )
    if not np.all(weights.sum(axis=0) > 0):
        raise InputError(f"The {name} add up to zero{' in one direction' if each else ''}.")
    return points, weights
