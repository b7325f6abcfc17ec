"""Intensity measures of an accelerogram. Integrals use the trapezoidal rule, from rest."""

import math

import numpy as np
from numpy.typing import NDArray

from blastquake.errors import InputError
from blastquake.records.amplitudes import factor_to_si
from blastquake.records.record import Record
from blastquake.units import GRAVITY

_THRESHOLD = 0.05 * GRAVITY


def ground_velocity(record: Record) -> NDArray[np.float64]:
    """Return the ground's velocity at each sample, m/s, with no baseline correction."""
    return _running_integral(record.acceleration, record.dt)


def ground_displacement(record: Record) -> NDArray[np.float64]:
    """Return the ground's displacement at each sample, m, with no baseline correction."""
    return _running_integral(ground_velocity(record), record.dt)


def pgv(record: Record) -> float:
    """Return the peak absolute ground velocity, m/s."""
    return float(np.abs(ground_velocity(record)).max())


def cumulative_arias(record: Record) -> NDArray[np.float64]:
    """Return the Arias intensity reached at each sample, π / (2 g) ∫ a² dt, in m/s."""
    return math.pi / (2 * GRAVITY) * _running_integral(record.acceleration**2, record.dt)


def arias_intensity(record: Record) -> float:
    """Return the Arias intensity of the whole record, m/s.

    It is π / (2 g) times the integral of a² over time. For 1 g during 2 s, that is π g:

    >>> import blastquake as bq
    >>> print(f"{bq.arias_intensity(bq.Record([1, 1, 1, 1, 1], 0.5, units='g')):.2f} m/s")
    30.81 m/s
    """
    return float(cumulative_arias(record)[-1])


def check_fractions(start: float, end: float) -> None:
    """Refuse two fractions of the Arias intensity that do not bound a part of a record."""
    if not 0 <= start < end <= 1:
        raise InputError(f"Give fractions with 0 <= start < end <= 1, not {start} and {end}.")


def significant_interval(
    record: Record, start: float = 0.05, end: float = 0.95
) -> tuple[float, float]:
    """Return the times (s) at which two fractions of the Arias intensity are reached."""
    check_fractions(start, end)
    arias = cumulative_arias(record)
    if arias[-1] == 0:
        return 0.0, 0.0

    def crossing(level: float, after: int) -> float:
        share = (level - arias[after - 1]) / (arias[after] - arias[after - 1])
        return float((after - 1 + share) * record.dt)

    low, high = start * arias[-1], end * arias[-1]
    return (
        crossing(low, int(np.searchsorted(arias, low, side="right"))),
        crossing(high, int(np.searchsorted(arias, high, side="left"))),
    )


def significant_duration(record: Record, start: float = 0.05, end: float = 0.95) -> float:
    """Return the time (s) between two fractions of the Arias intensity (Trifunac and Brady)."""
    first, last = significant_interval(record, start, end)
    return last - first


def bracketed_interval(
    record: Record, threshold: float = _THRESHOLD, units: str | None = None
) -> tuple[float, float]:
    """Return the times (s) of the first and last samples that reach ``threshold``.

    Both are zero if no sample does. A threshold that is given is in ``units``, or else in m/s².
    The default is 0.05 g.
    """
    if not 0 < threshold < math.inf:
        raise InputError(f"The threshold must be a positive acceleration, not {threshold}.")
    if threshold is not _THRESHOLD:
        # A threshold in g is a round number; a share of a weak record's peak is not.
        like_g = 0.21 if threshold == round(threshold, 3) else 0.0
        threshold = threshold * factor_to_si("The threshold", threshold, units, like_g, GRAVITY)
    strong = np.flatnonzero(np.abs(record.acceleration) >= threshold)
    if strong.size == 0:
        return 0.0, 0.0
    return float(strong[0] * record.dt), float(strong[-1] * record.dt)


def bracketed_duration(
    record: Record, threshold: float = _THRESHOLD, units: str | None = None
) -> float:
    """Return the time (s) from the first to the last sample of :func:`bracketed_interval`."""
    first, last = bracketed_interval(record, threshold, units)
    return last - first


def _running_integral(values: NDArray[np.float64], dt: float) -> NDArray[np.float64]:
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (dt / 2)])
