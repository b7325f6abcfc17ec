"""An evenly sampled accelerogram."""

import math
from dataclasses import InitVar, dataclass, replace

import numpy as np
from numpy.typing import NDArray

from blastquake.errors import InputError
from blastquake.plausible import warn_if_unusual
from blastquake.records.amplitudes import factor_to_si
from blastquake.summaries import summarised
from blastquake.units import MS

_USUAL_STEPS = (0.0, 0.5)  # s
_PEAK_LIKE_G = 1.0


@summarised(
    {"name": "", "pga": "m/s²", "duration": "s", "dt": "s", "points": lambda r: r.acceleration.size}
)
@dataclass(frozen=True, eq=False)
class Record:
    """Ground acceleration (m/s²) at equal steps of ``dt`` (s), starting at time zero.

    The samples are a read-only copy: every operation returns a new record. ``units``, such
    as "g" or "cm/s2", converts the samples that are given. Without it they are m/s², and a peak
    that looks like another unit draws a warning.

    >>> import blastquake as bq
    >>> record = bq.Record([0, 0.5, -0.25, 0], dt=0.01, units="g")
    >>> print(f"{record.pga:.2f} m/s² in {record.duration:.2f} s")
    4.90 m/s² in 0.03 s
    """

    acceleration: NDArray[np.float64]
    dt: float
    name: str = ""
    units: InitVar[str | None] = None  # Not a field, which would change the keys of stored runs.

    def __post_init__(self, units: str | None) -> None:
        """Check the step and the samples, and freeze a copy of them."""
        label = self.name or "The record"
        try:
            samples, dt = np.array(self.acceleration, dtype=np.float64), float(self.dt)
        except (TypeError, ValueError):
            raise InputError(f"{label} needs numbers for its acceleration and dt.") from None
        if samples.ndim != 1 or samples.size < 2:
            raise InputError(
                f"{label} needs one series of at least 2 samples, not the shape {samples.shape}."
            )
        if not np.isfinite(samples).all():
            raise InputError(
                f"{label} has NaN or infinity at sample {np.argmin(np.isfinite(samples)) + 1}. "
                "Fill or cut the gap."
            )
        if not 0 < dt < math.inf:
            raise InputError(f"{label} needs a positive time step dt in seconds, not {dt:g}.")
        warn_if_unusual(f"{label}'s time step dt", dt, "s", _USUAL_STEPS, {"ms": MS})
        peak = float(np.abs(samples).max())
        samples *= factor_to_si(f"{label}'s peak", peak, units, _PEAK_LIKE_G)
        samples.flags.writeable = False
        object.__setattr__(self, "acceleration", samples)
        object.__setattr__(self, "dt", dt)
        object.__setattr__(self, "units", "m/s2")  # Which dataclasses.replace passes on.

    @property
    def time(self) -> NDArray[np.float64]:
        """The time of each sample, s."""
        return np.arange(self.acceleration.size, dtype=np.float64) * self.dt

    @property
    def duration(self) -> float:
        """The time of the last sample, s."""
        return (self.acceleration.size - 1) * self.dt

    @property
    def pga(self) -> float:
        """The peak absolute ground acceleration, m/s²."""
        return float(np.abs(self.acceleration).max())

    def scaled(self, factor: float) -> "Record":
        """Return the record times ``factor``; a negative factor reverses its direction."""
        if not math.isfinite(factor):
            raise InputError(f"The scale factor must be a finite number, not {factor}.")
        return replace(self, acceleration=self.acceleration * factor)
