"""What an engine is given for a response history, and what it gives back."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Integral
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from blastquake.errors import InputError
from blastquake.frames.description import Frame, Modelling
from blastquake.frames.layout import Array
from blastquake.frames.time_grid import Stepping, cell_means, ground_integral
from blastquake.loads.pulses import Pulse
from blastquake.plausible import warn_if_unusual
from blastquake.records import Record
from blastquake.summaries import summarised
from blastquake.units import MM

FORCE_UNITS = {
    "base_shear": "N",
    "base_shear_y": "N",
    "base_moment": "N m",
    "base_shear_with_damping": "N",
    "corner_displacement": "m",
    "corner_rotation": "rad",
}


@summarised({"storey": "", "width": "m", "on": "", "direction": "", "offset": "m", "pulse": ""})
@dataclass(frozen=True)
class StoreyPulse:
    """A pressure pulse on ``width`` metres of one storey's face; the ground storey is 1.

    ``on="floors"`` gives half of the force to the floor above and half to the one below.
    ``on="columns"`` spreads it along the columns at x = 0. They have no mass of their own and
    bend statically, so use it only for a load that leaves them elastic: past that, they yield at
    the peak pressure however short the pulse, and the result depends on the step.
    In three dimensions a load on floors may act along y, and ``offset`` (m) is its distance from
    the centre of mass, measured along the other axis.
    """

    storey: int
    pulse: Pulse
    width: float
    on: Literal["floors", "columns"] = "floors"
    direction: Literal["x", "y"] = "x"
    offset: float = 0.0

    def check(self, frame: Frame, modelling: Modelling) -> None:
        """Raise InputError unless this load can act on that model."""
        if not isinstance(self.pulse, Pulse):
            raise InputError(
                "A StoreyPulse needs a Pulse, such as triangular_pulse(peak, duration)."
            )
        if not isinstance(self.storey, Integral) or not 1 <= self.storey <= len(frame.storeys):
            raise InputError(f"A pulse is on storey {self.storey}; use 1 to {len(frame.storeys)}.")
        if not 0 < self.width < np.inf or self.pulse.start < 0:
            raise InputError("A pulse needs a positive width (m) and must not start before time 0.")
        if self.on not in ("floors", "columns") or self.direction not in ("x", "y"):
            raise InputError("A pulse acts on 'floors' or 'columns', along 'x' or 'y'.")
        warn_if_unusual("A pulse's width", self.width, "m", (0.0, 300.0), {"mm": MM})
        skew = self.direction == "y" or self.offset
        if skew and (self.on == "columns" or not modelling.three_dimensional):
            raise InputError("A pulse along y or off centre must act on the floors of a 3-D model.")

    def floor_forces(self, frame: Frame) -> Array:
        """Return, per Pa, each floor's force along x and y (N) and its torque (N m)."""
        action = (1.0, 0.0, -self.offset) if self.direction == "x" else (0.0, 1.0, self.offset)
        half = self.width * frame.storeys[self.storey - 1].height / 2
        floors = np.zeros((len(frame.storeys), 3))
        floors[max(self.storey - 2, 0) : self.storey] = half * np.array(action)
        return floors


@dataclass(frozen=True, eq=False)
class Problem:
    """A frame and its loads at the instants ``times`` (s). ``forces`` asks for base forces too."""

    frame: Frame
    modelling: Modelling
    stepping: Stepping
    times: Array
    ground_motion: Record | None
    pulses: Sequence[StoreyPulse]
    forces: bool

    @cached_property
    def ground(self) -> Array | None:
        """The ground's acceleration at each instant, m/s²."""
        if self.ground_motion is None:
            return None
        return cell_means(self.times, partial(ground_integral, self.ground_motion))

    @cached_property
    def pressures(self) -> list[Array]:
        """Each pulse's pressure at each instant, Pa."""
        return [cell_means(self.times, load.pulse.cumulative_impulse) for load in self.pulses]

    @cached_property
    def span_loads(self) -> Array | None:
        """The load along each column at each instant (N/m, along its depth), if there is any."""
        if all(load.on == "floors" for load in self.pulses):
            return None
        lines = self.frame.frame_lines if self.modelling.three_dimensional else 1
        loads = np.zeros(
            (len(self.times), len(self.frame.storeys), lines, len(self.frame.bays) + 1)
        )
        for load, pressure in zip(self.pulses, self.pressures, strict=True):
            if load.on == "columns":
                loads[:, load.storey - 1, :, 0] -= pressure[:, None] * load.width / lines
        return loads.reshape(len(self.times), -1)

    @property
    def step_scales(self) -> Array:
        """The factor on each step's tolerance, which is under 1 for steps shorter than usual."""
        return np.clip((np.diff(self.times) / self.stepping.step).round(3), 1e-3, 1.0)

    @cached_property
    def _to_drift(self) -> Array:
        storeys = len(self.frame.storeys)
        return (np.eye(storeys) - np.eye(storeys, k=-1)) / self.frame.storey_heights[:, None]

    def has_collapsed(self, floors: Array) -> NDArray[np.bool_]:
        """Tell, for each set of floor coordinates, whether a storey is at the collapse drift."""
        drift = np.abs(self._to_drift @ floors[..., :2]).max(axis=(-2, -1))
        return np.asarray(drift >= self.stepping.collapse_drift)


@dataclass(frozen=True, eq=False)
class Solution:
    """An engine's answer, with a row for each instant that it reached.

    ``floors`` are floor coordinates, and ``observed`` has the columns of ``FORCE_UNITS``. Both are
    changes from the state under gravity. ``failure`` is by storey, as ``failure_ratios`` gives
    it. ``damping`` holds Rayleigh's two factors.
    """

    engine: str
    status: str
    floors: Array
    observed: Array | None
    failure: Array
    fallbacks: Counter[str] = field(default_factory=Counter)
    damping: tuple[float, float] = (np.nan, np.nan)
    cpu_seconds: float = 0.0
    period: float = np.nan
    loaded_column_yields: bool = False
    message: str = ""
