"""Pressure histories: piecewise-linear pulses and the two usual idealised shapes."""

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from blastquake.arrays import Floats, finite, non_negative, positive
from blastquake.errors import InputError
from blastquake.plausible import warn_if_unusual
from blastquake.summaries import summarised
from blastquake.units import KPA, MPA, MS

_FRIEDLANDER_POINTS = 64
_USUAL_DURATIONS = (1e-6, 1.0)  # s; a thousand tonnes of TNT give 0.7 s at 4 km.
_USUAL_PEAKS = (2e3, 2e9)  # Pa; Kingery and Bulmash's curves end at 2.4 kPa and under 1 GPa.
_FAINTEST_PEAK = 20.0  # Pa, or 120 dB.


@summarised(
    {"peak": "Pa", "impulse": "Pa s", "start": "s", "end": "s", "points": lambda p: p.time.size}
)
@dataclass(frozen=True, eq=False)
class Pulse:
    """An overpressure in Pa, linear between strictly increasing times in s, and zero outside them.

    A first pressure other than zero is a shock front that arrives at ``time[0]``. A duration or
    a peak that no blast has, as when milliseconds or kilopascals are given, draws a warning.

    The impulse is the area under the points, here 100 kPa × 20 ms / 2:

    >>> import blastquake as bq
    >>> pulse = bq.Pulse(time=[0, 0.002, 0.02], pressure=[0, 100e3, 0])
    >>> print(f"{pulse.impulse:.0f} Pa s")
    1000 Pa s
    """

    time: Floats
    pressure: Floats

    def __post_init__(self) -> None:
        time = finite("A pulse's time", self.time).copy()
        pressure = finite("A pulse's pressure", self.pressure).copy()
        if time.ndim != 1 or time.shape != pressure.shape or time.size < 2:
            raise InputError(
                "A pulse needs two or more times and one pressure for each, "
                f"not shapes {time.shape} and {pressure.shape}."
            )
        backward = np.flatnonzero(np.diff(time) <= 0)
        if backward.size:
            raise InputError(
                f"A pulse's times must increase, but {time[backward[0] + 1]:g} s follows "
                f"{time[backward[0]]:g} s. Sort them and remove repeats."
            )
        for name, array in (("time", time), ("pressure", pressure)):
            array.setflags(write=False)
            object.__setattr__(self, name, array)
        _check_if_typed(self, depth=3)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Pulse)
            and np.array_equal(self.time, other.time)
            and np.array_equal(self.pressure, other.pressure)
        )

    @property
    def start(self) -> float:
        """The arrival time, s."""
        return float(self.time[0])

    @property
    def end(self) -> float:
        """The time after which the pressure is zero, s."""
        return float(self.time[-1])

    @property
    def peak(self) -> float:
        """The pressure of largest magnitude, with its sign, Pa."""
        return float(self.pressure[np.argmax(np.abs(self.pressure))])

    @property
    def impulse(self) -> float:
        """The net area under the pulse, Pa s."""
        return float(self.cumulative_impulse(self.end))

    def delayed(self, seconds: float) -> "Pulse":
        """Return the same pulse arriving ``seconds`` later."""
        return Pulse(self.time + seconds, self.pressure)

    def scaled(self, factor: float) -> "Pulse":
        """Return the pulse with every pressure multiplied by ``factor``."""
        return Pulse(self.time, self.pressure * factor)

    def pressure_at(self, time: ArrayLike) -> Floats:
        """Return the pressure at each time, Pa."""
        return np.interp(np.asarray(time, float), self.time, self.pressure, left=0.0, right=0.0)

    def cumulative_impulse(self, time: ArrayLike) -> Floats:
        """Return the exact area under the pulse up to each time, Pa s."""
        areas = np.diff(self.time) * (self.pressure[:-1] + self.pressure[1:]) / 2
        before = np.concatenate([[0.0], np.cumsum(areas)])
        until = np.clip(np.asarray(time, float), self.start, self.end)
        knot = np.searchsorted(self.time, until, side="right") - 1
        mean_pressure = (self.pressure[knot] + self.pressure_at(until)) / 2
        return before[knot] + mean_pressure * (until - self.time[knot])


def warn_if_no_blast(pulse: Pulse, name: str = "The pulse", unit_stated: bool = False) -> None:
    """Warn of a duration or a peak that no blast has, and name the likely unit.

    Where a file states a unit such as kPa, a weak peak is likelier a distant blast than a slip.
    """
    if pulse.peak == 0:
        return
    # The quiet stretches before and after a measured wave do not count.
    loud = np.abs(pulse.pressure) >= 0.02 * abs(pulse.peak)
    duration = float(np.diff(pulse.time)[loud[:-1] | loud[1:]].sum())
    if duration > (pulse.end - pulse.start) / 2:
        duration = pulse.end - pulse.start
    slips = {"ms": MS} if duration < 1e3 else {"µs": 1e-6}
    warn_if_unusual(f"{name}'s duration", duration, "s", _USUAL_DURATIONS, slips)
    slips = {"kPa": KPA} if abs(pulse.peak) >= 2 else {"MPa": MPA}
    usual = (_FAINTEST_PEAK, _USUAL_PEAKS[1]) if unit_stated else _USUAL_PEAKS
    warn_if_unusual(f"{name}'s peak", pulse.peak, "Pa", usual, slips)


def _check_if_typed(pulse: Pulse, depth: int = 2) -> Pulse:
    """Check a pulse if the code ``depth`` calls up is the user's.

    The library's own pulses are in SI, and its searches go far beyond any blast on purpose.
    """
    if not sys._getframe(depth).f_globals.get("__name__", "").startswith("blastquake."):
        warn_if_no_blast(pulse)
    return pulse


def triangular_pulse(peak: float, duration: float, arrival: float = 0.0) -> Pulse:
    """Return a jump to ``peak`` (Pa) at ``arrival`` (s) that falls to zero in ``duration`` (s).

    Its impulse is half the peak times the duration.

    >>> import blastquake as bq
    >>> print(bq.triangular_pulse(200e3, 0.01))
    Pulse
      peak     200 kPa
      impulse  1000 kPa ms
      start    0 s
      end      10 ms
      points   2
    """
    positive("duration", duration)
    return _check_if_typed(Pulse(np.array([arrival, arrival + duration]), np.array([peak, 0.0])))


def friedlander_pressure(time: ArrayLike, peak: float, duration: float, decay: float) -> Floats:
    """Return P (1 - t/td) exp(-decay t/td) at times t (s) after arrival, suction phase included."""
    phase = finite("time", time) / positive("duration", duration)
    return np.where(phase < 0, 0.0, peak * (1 - phase) * np.exp(-decay * np.abs(phase)))[()]


def friedlander_pulse(peak: float, duration: float, decay: float, arrival: float = 0.0) -> Pulse:
    """Return the positive phase of Friedlander's wave; ``peak`` in Pa, times in s.

    The points crowd where the curve bends, so the impulse is right to 0.1% for any decay.

    The pressure is P (1 - t/td) exp(-b t/td), where td is the ``duration`` and b the ``decay``,
    which is 0 or more. For b = 1 the impulse is P td / e:

    >>> import blastquake as bq
    >>> print(f"{bq.friedlander_pulse(100e3, 0.01, decay=1).impulse:.0f} Pa s")
    368 Pa s
    """
    if non_negative("decay", decay) == 0:
        return _check_if_typed(triangular_pulse(peak, duration, arrival))
    even = np.linspace(0, 1, _FRIEDLANDER_POINTS, endpoint=False)
    phase = -3 / decay * np.log1p(even * np.expm1(-decay / 3))
    # One more point far down the tail keeps the last chord from adding area when decay is large.
    tail = min(phase[-1] + 10 / decay, (phase[-1] + 1) / 2)
    time = duration * np.append(phase, [tail, 1.0])
    pressure = friedlander_pressure(time, peak, duration, decay)
    return _check_if_typed(Pulse(arrival + time, pressure))


def friedlander_decay(peak: float, duration: float, impulse: float) -> float:
    """Return the decay b at which P td (b - 1 + exp(-b)) / b² equals ``impulse`` (Pa s)."""
    fullness = float(
        positive("impulse", impulse) / (positive("peak", peak) * positive("duration", duration))
    )
    if fullness > 0.5 + 1e-9:
        raise InputError(
            f"An impulse of {impulse:g} Pa s is more than a decaying wave of {peak:g} Pa and "
            f"{duration:g} s can hold. Use a triangular pulse of duration 2 I / P."
        )
    if fullness > 0.5 - 1e-6:
        return 0.0
    return float(brentq(lambda b: (b + np.expm1(-b)) / b**2 - fullness, 1e-6, 2 / fullness))
