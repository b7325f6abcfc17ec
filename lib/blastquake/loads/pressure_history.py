"""A measured pressure history, read from a file."""

import os

import numpy as np

from blastquake.arrays import Floats, non_negative
from blastquake.loads.pulses import Pulse, warn_if_no_blast
from blastquake.plausible import warn, warn_if_unusual
from blastquake.tables.history import History, parse_history
from blastquake.tables.workbook import read_table_text
from blastquake.units import ATMOSPHERE, KPA, PSI

_AIR_PRESSURES = (70e3, 110e3)  # Pa: from about 3000 m up, to below sea level.
_LARGEST_END = 0.1  # Of the peak. An exponential decay that is cut there loses 10% of its impulse.


def read_pressure_history(
    path: str | os.PathLike[str],
    *,
    units: str | None = None,
    time_units: str | None = None,
    column: str | int | None = None,
    dt: float | None = None,
    ambient: float | None = None,
    scale: float | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    stale_header: bool = False,
) -> Pulse:
    """Return the overpressure (above ambient) in a table or an LS-DYNA curve, as a pulse.

    A header such as ``time (ms), pressure (kPa)`` states the units; otherwise give ``units`` and
    ``time_units``, as none is ever guessed. ``column`` (a label, or a number from 1) picks one
    gauge of several, and ``dt`` (s) stands in for a time column. Steps may be uneven, a repeated
    time marks a jump, and suction is kept. The pressure is zero after the last row, so a file
    that ends above a tenth of its peak draws a warning.

    ``ambient`` (Pa) is subtracted from absolute pressures. Without it, one standard atmosphere is
    subtracted if the file calls them absolute, with a warning. ``scale`` multiplies the samples,
    in place of any factor in the header. ``encoding`` names a code page, such as "cp1256", and
    ``sheet`` a sheet of a workbook. ``stale_header`` reads samples that no longer fit the header's
    count, step or peak.

    This file holds a triangle of 7.2 psi and 60.7 ms, which comes back in Pa and s:

    >>> import blastquake as bq
    >>> file = bq.project_root() / "examples/members/ufc_4a6_pressure.csv"
    >>> pulse = bq.read_pressure_history(file)
    >>> print(f"{pulse.peak:.0f} Pa until {pulse.end:.4f} s")
    49642 Pa until 0.0607 s
    """
    text = read_table_text(path, encoding, sheet)
    history = parse_history(
        text, str(path), "pressure", units, time_units, column, dt, scale, stale_header
    )
    time = history.time
    # A pulse's times must rise, so a jump becomes a ramp too short to change the impulse.
    repeats = np.arange(time.size) - np.searchsorted(time, time)
    smallest_step = np.diff(np.unique(time)).min()
    nudge = max(1e-6 * smallest_step / time.size, 4 * np.spacing(np.abs(time).max()))
    pulse = Pulse(time + repeats * nudge, _overpressure(history, ambient, str(path)))
    warn_if_no_blast(pulse, f"{path}: the pulse", unit_stated=history.converted and not units)
    level_unknown = ambient is None and not history.absolute
    if not (level_unknown and _warn_if_absolute(pulse.pressure, str(path))):
        _warn_if_cut_short(pulse, str(path))
    return pulse


def _warn_if_cut_short(pulse: Pulse, source: str) -> None:
    last = pulse.pressure[-1]
    if pulse.peak and (share := last / pulse.peak) > _LARGEST_END:
        warn(
            f"{source} ends at {last / KPA:.4g} kPa, which is {share:.0%} of its peak, so it may "
            "be cut short. The load is taken as zero from there, which is unsafe if it goes on. "
            "If it does stop there, add a last row with a pressure of zero."
        )


def _overpressure(history: History, ambient: float | None, source: str) -> Floats:
    pressure = history.values
    if ambient is not None:
        level = ATMOSPHERE if ambient is True else float(non_negative("ambient", ambient))
        slips = {"kPa": KPA, "bar": 1e5, "psi": PSI}
        warn_if_unusual("ambient", level, "Pa", (_AIR_PRESSURES[0] / 2, 2 * ATMOSPHERE), slips)
        return pressure - level
    if history.absolute and pressure.min() <= 0:
        warn(
            f"{source} calls its pressure absolute, but it falls to zero or below, as only an "
            "overpressure does. Nothing is subtracted; ambient=0 says that this is right."
        )
        return pressure
    if history.absolute:
        warn(
            f"{source} calls its pressure absolute, so {ATMOSPHERE:g} Pa is subtracted. Give the "
            "site's own air pressure in Pa with the option ambient, or 0 to subtract nothing."
        )
        return pressure - ATMOSPHERE
    return pressure


def _warn_if_absolute(pressure: Floats, source: str) -> bool:
    """Warn if the pressure seems to include that of the still air, and return whether it does."""
    low, high = _AIR_PRESSURES
    first, last = pressure[0], pressure[-1]
    # An overpressure may well start at 100 kPa, but it then falls to zero.
    starts = low <= first <= high and pressure.min() > 0.05 * first
    if starts or (low <= last <= high and pressure.min() > 0):
        end, level = ("starts", first) if starts else ("ends", last)
        warn(
            f"{source}: the pressure {end} at {level / KPA:.4g} kPa, near one atmosphere, so it "
            f"may be absolute. If so, subtract it with ambient={level:.0f} (Pa); if not, ambient=0."
        )
        return True
    return False
