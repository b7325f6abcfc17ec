"""Elastic response spectra."""

import cmath
import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from blastquake.errors import InputError
from blastquake.records.record import Record

if TYPE_CHECKING:
    import xarray as xr

# Sampling a sine 40 times a cycle finds its peak within 0.3%.
_POINTS_PER_CYCLE = 40
_MOST_SUBSTEPS = 40


def response_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> "xr.Dataset":
    """Return the elastic spectra over ``period`` (s), for a fraction of critical damping.

    The variables are ``displacement`` (m), ``pseudo_velocity`` (m/s) and ``pseudo_acceleration``
    (m/s²). The solution is exact for acceleration that is linear between samples. Peaks between
    samples, and in the free vibration after the record, count. Period zero gives the PGA.

    Each period T is an oscillator, u'' + 2 ζ ω u' + ω² u = -a(t) with ω = 2π / T. The three
    variables are the largest size of u, and ω and ω² times that. At resonance, a long sine of
    2 m/s² is magnified 1 / (2 ζ) = 10 times:

    >>> import blastquake as bq
    >>> import numpy as np
    >>> sine = bq.Record(2 * np.sin(2 * np.pi * np.arange(0, 40, 0.005)), dt=0.005)
    >>> bq.response_spectrum(sine, [0, 1]).pseudo_acceleration.round(1).values.tolist()
    [2.0, 20.0]
    """
    import xarray as xr  # Slow to import, and solver processes need only the records.

    period = np.atleast_1d(np.asarray(periods, dtype=np.float64))
    if period.ndim != 1:
        raise InputError("Give the periods as one list of numbers, in seconds.")
    acceleration = np.array([spectral_acceleration(record, value, damping) for value in period])
    per_radian = period / (2 * math.pi)
    return xr.Dataset(
        {
            "displacement": ("period", acceleration * per_radian**2, {"units": "m"}),
            "pseudo_velocity": ("period", acceleration * per_radian, {"units": "m/s"}),
            "pseudo_acceleration": ("period", acceleration, {"units": "m/s2"}),
        },
        coords={"period": ("period", period, {"units": "s"})},
        attrs={"record": record.name, "damping": damping},
    )


def spectral_acceleration(record: Record, period: float, damping: float = 0.05) -> float:
    """Return the pseudo-acceleration ω² max|u| (m/s²) at one period (s): Sa(T)."""
    from scipy.signal import lfilter

    if not 0 <= period < math.inf:
        raise InputError(f"A period must be zero or a positive number of seconds, not {period}.")
    if not 0 <= damping < 1:
        raise InputError(f"Damping is a fraction from 0 to below 1 (5% is 0.05), not {damping}.")
    if period == 0:
        return record.pga
    substeps = min(math.ceil(_POINTS_PER_CYCLE * record.dt / period), _MOST_SUBSTEPS)
    samples = np.arange(record.acceleration.size)
    ground = np.interp(
        np.arange(samples[-1] * substeps + 1) / substeps, samples, record.acceleration
    )

    # With the pole p = ω (-ζ + i √(1 - ζ²)), the oscillator is q' = p q - a and u = Im q / Im p.
    # Over a step h of linear ground motion, q advances by an exact first-order recurrence.
    frequency, step = 2 * math.pi / period, record.dt / substeps
    pole = frequency * complex(-damping, math.sqrt(1 - damping**2))
    growth = complex(np.expm1(pole * step))
    end_weight = (growth - pole * step) / (pole**2 * step)
    forcing = (end_weight - growth / pole) * ground[:-1] - end_weight * ground[1:]
    state = lfilter([1], [1, -1 - growth], forcing)

    to_next_peak = (math.acos(damping) - cmath.phase(state[-1])) % math.pi / pole.imag
    free_peak = abs((state[-1] * cmath.exp(pole * to_next_peak)).imag)
    return float(frequency**2 * max(np.abs(state.imag).max(), free_peak) / pole.imag)
