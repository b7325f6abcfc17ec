"""Stress-strain and strain-rate laws of a column's concrete and bars. Compression is positive."""

from numba import njit

STATIC_RATE = 30e-6
"""Strain rate of a standard cylinder test, 1/s. Slower straining changes nothing."""

RESIDUAL_SHARE = 0.2
"""Share of its peak stress that crushed Kent-Park concrete keeps."""


@njit(cache=True)
def concrete_strength_factor(strain_rate: float) -> float:
    """Return the CEB dynamic increase of compressive strength at a strain rate in 1/s.

    With r the rate over 30e-6 /s, it is r^0.014 up to 30 /s and 0.012 r^(1/3) above.
    """
    ratio = max(abs(strain_rate) / STATIC_RATE, 1.0)
    return float(ratio**0.014 if abs(strain_rate) <= 30.0 else 0.012 * ratio ** (1 / 3))


@njit(cache=True)
def concrete_strain_factor(strain_rate: float) -> float:
    """Return the CEB dynamic increase of the strain at peak stress, r^0.02."""
    return float(max(abs(strain_rate) / STATIC_RATE, 1.0) ** 0.02)


@njit(cache=True)
def cowper_symonds_factor(strain_rate: float) -> float:
    """Return the dynamic increase of mild steel's strength, 1 + (rate / 40.4 per s)^(1/5)."""
    return float(1.0 + (abs(strain_rate) / 40.4) ** 0.2)


@njit(cache=True, error_model="numpy")
def kent_park_stress(strain: float, strength: float, peak_strain: float, slope: float) -> float:
    """Return the stress of Kent-Park concrete, in the unit of ``strength``.

    A parabola rises to the peak. The stress then falls by ``slope`` times the strength per unit
    strain, to a fifth of the strength. There is no tension.
    """
    ratio = max(strain, 0.0) / peak_strain
    falling = max(1.0 - slope * (strain - peak_strain), RESIDUAL_SHARE)
    return strength * (ratio * (2.0 - ratio) if strain <= peak_strain else falling)


@njit(cache=True)
def bilinear_stress(strain: float, strength: float, modulus: float, hardening: float) -> float:
    """Return the stress of steel that hardens linearly, with both moduli in Pa."""
    size = min(modulus * abs(strain), strength + hardening * (abs(strain) - strength / modulus))
    return size if strain >= 0.0 else -size
