"""Operations that turn one accelerogram into another."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from blastquake.errors import InputError
from blastquake.records.amplitudes import LARGEST_PEAK, target_factor
from blastquake.records.measures import check_fractions
from blastquake.records.record import Record
from blastquake.records.spectra import spectral_acceleration

# SciPy's signal package is imported where it is used: it takes a second, and every solver
# process imports this module.

_MOST_SAMPLES = 50_000_000
_ALIAS_ATTENUATION = 80.0  # dB
_PASS_BAND = 0.8  # of the new Nyquist frequency


def trim_by_arias(record: Record, start: float = 0.001, end: float = 0.995) -> Record:
    """Return the shortest run of samples that spans two fractions of the Arias intensity."""
    check_fractions(start, end)
    if record.pga == 0:
        return record
    squares = record.acceleration**2
    energy = np.concatenate([[0.0], np.cumsum(squares[1:] + squares[:-1])])
    first = int(np.searchsorted(energy, start * energy[-1], side="right")) - 1
    last = int(np.searchsorted(energy, end * energy[-1], side="left"))
    return replace(record, acceleration=record.acceleration[first : last + 1])


def trim(record: Record, start: float = 0.0, end: float | None = None) -> Record:
    """Return the samples from ``start`` to ``end`` (s), with time starting again at zero."""
    stop = record.duration if end is None else min(end, record.duration)
    if not 0 <= start < stop:
        raise InputError(
            f"Give times with 0 <= start < end, within the record's {record.duration:g} s, "
            f"not {start} and {end}."
        )
    first, last = math.ceil(start / record.dt - 1e-9), math.floor(stop / record.dt + 1e-9)
    return replace(record, acceleration=record.acceleration[first : last + 1])


def scale_to_pga(record: Record, pga: float, units: str | None = None) -> Record:
    """Return the record scaled to a peak ground acceleration.

    ``pga`` is in ``units``, such as "g" or "m/s2". With none it is in m/s², and a value that looks
    like g or cm/s² draws a warning.

    >>> import blastquake as bq
    >>> record = bq.scale_to_pga(bq.p695_record("KOBE/NIS090"), 0.3, units="g")
    >>> print(f"{record.pga:.3f} m/s²")
    2.942 m/s²
    """
    return _scaled_to(record, record.pga, pga * target_factor("The target pga", pga, units))


def scale_to_spectral_acceleration(
    record: Record, target: float, period: float, damping: float = 0.05, units: str | None = None
) -> Record:
    """Return the record scaled to a pseudo-acceleration at a period (s).

    ``target`` is in ``units``, or else in m/s², as for :func:`scale_to_pga`.
    """
    target = target * target_factor("The target", target, units, largest=2 * LARGEST_PEAK)
    return _scaled_to(record, spectral_acceleration(record, period, damping), target)


def _scaled_to(record: Record, present: float, target: float) -> Record:
    if not 0 < target < math.inf:
        raise InputError(f"The target must be a positive acceleration, not {target}.")
    if present == 0:
        raise InputError(f"{record.name or 'The record'} is all zeros, and cannot be scaled.")
    return record.scaled(target / present)


def correct_baseline(record: Record, degree: int = 1) -> Record:
    """Subtract the least-squares polynomial from the acceleration: 0 its mean, 1 its trend."""
    if degree not in range(min(record.acceleration.size, 11)):
        raise InputError(
            f"The degree must be a whole number from 0 to 10, and less than the number of "
            f"samples, not {degree}."
        )
    baseline = np.polynomial.Legendre.fit(record.time, record.acceleration, int(degree))
    return replace(record, acceleration=record.acceleration - baseline(record.time))


def bandpass(record: Record, low: float = 0.0, high: float | None = None, order: int = 4) -> Record:
    """Keep the frequencies from ``low`` to ``high`` (Hz), with no shift of phase.

    A Butterworth filter of this order runs forward and backward at each corner, where the gain
    is therefore one half. A ``low`` of zero, or a ``high`` of None or at least the Nyquist
    frequency, leaves that side open. The ground is taken as still before and after the record.
    The result keeps the record's length, so the tails of a low cut are lost, and its integrated
    displacement may drift.
    """
    from scipy.signal import butter, sosfiltfilt

    nyquist = 0.5 / record.dt
    high = math.inf if high is None else high
    if not (0 <= low < high and low < nyquist):
        raise InputError(
            f"Give corners with 0 <= low < high, and low under the Nyquist frequency of "
            f"{nyquist:g} Hz, not {low} and {high}."
        )
    if order not in range(1, 21):
        raise InputError(f"The filter's order must be a whole number from 1 to 20, not {order}.")
    values = record.acceleration
    for corner, kind in ((low, "highpass"), (high, "lowpass")):
        if 0 < corner < nyquist:
            pad = _sample_count(1.5 * order / corner, record.dt)
            sections = butter(int(order), corner / nyquist, kind, output="sos")
            values = sosfiltfilt(sections, np.pad(values, pad), padtype=None)[pad:-pad]
    return replace(record, acceleration=values)


def resample(record: Record, dt: float) -> Record:
    """Return the record at another time step (s), over the whole steps that fit in it.

    A shorter step interpolates linearly, as the solvers do. For a longer one, a zero-phase
    filter first removes what would alias: it passes 80% of the new Nyquist frequency unchanged.
    """
    if not 0 < dt <= record.duration:
        raise InputError(
            f"The new step must be positive and within the record's {record.duration:g} s, "
            f"not {dt}."
        )
    if math.isclose(dt, record.dt, rel_tol=1e-9):
        return record
    time = np.arange(_sample_count(record.duration, dt)) * dt
    if dt < record.dt:
        return replace(
            record, acceleration=np.interp(time, record.time, record.acceleration), dt=dt
        )

    from scipy.interpolate import CubicSpline
    from scipy.signal import fftconvolve, firwin, kaiserord

    nyquist = record.dt / dt  # as a fraction of the present one
    length, beta = kaiserord(_ALIAS_ATTENUATION, (1 - _PASS_BAND) * nyquist)
    taps = firwin(length | 1, (1 + _PASS_BAND) / 2 * nyquist, window=("kaiser", beta))
    smooth = fftconvolve(record.acceleration, taps, mode="same")
    return replace(record, acceleration=CubicSpline(record.time, smooth)(time), dt=dt)


def join_records(records: Sequence[Record], rest: float = 0.0) -> Record:
    """Return the records one after another, at the shortest of their steps.

    ``rest`` (s) of still ground, to the nearest step, lies between the last sample of one and
    the first of the next; it is never less than one step.
    """
    if not records:
        raise InputError("Give at least one record to join.")
    if not 0 <= rest < math.inf:
        raise InputError(f"The rest must be zero or a positive number of seconds, not {rest}.")
    dt = min(record.dt for record in records)
    gap = np.zeros(max(_sample_count(rest + dt / 2, dt) - 2, 0))
    parts = [part for record in records for part in (gap, resample(record, dt).acceleration)]
    name = " + ".join(record.name for record in records if record.name)
    return Record(np.concatenate(parts[1:]), dt, name, "m/s2")


def _sample_count(duration: float, dt: float) -> int:
    """Return the number of samples from time zero to ``duration``."""
    if duration / dt > _MOST_SAMPLES:
        raise InputError(
            f"{duration:g} s at a step of {dt:g} s is over {_MOST_SAMPLES:,} samples. "
            "Check that times are in seconds and frequencies in hertz."
        )
    return math.floor(duration / dt + 1e-9) + 1
