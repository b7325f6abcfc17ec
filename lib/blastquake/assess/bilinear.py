"""The bilinear idealisation of a pushover curve, and the damped oscillator that it defines."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from blastquake.arrays import Floats, finite
from blastquake.errors import InputError
from blastquake.summaries import summarised

_SECANT_SHARE = 0.6
_STRAIGHT = 1e-6


@summarised(
    dict.fromkeys(
        ("yield_displacement", "yield_force", "end_displacement", "end_force", "hardening"), ""
    )
)
@dataclass(frozen=True)
class Bilinear:
    """Two lines: from the origin to the yield point, and on to the end point."""

    yield_displacement: float
    yield_force: float
    end_displacement: float
    end_force: float

    @property
    def stiffness(self) -> float:
        """The slope of the first line."""
        return self.yield_force / self.yield_displacement

    @property
    def hardening(self) -> float:
        """The slope of the second line over that of the first; 1 if there is no second line."""
        length = self.end_displacement - self.yield_displacement
        return (self.end_force - self.yield_force) / length / self.stiffness if length else 1.0

    @property
    def area(self) -> float:
        """The area under both lines."""
        second = self.end_force * (self.end_displacement - self.yield_displacement)
        return (self.yield_force * self.end_displacement + second) / 2

    def response(
        self, load: ArrayLike, step: float, rayleigh: tuple[float, float] = (0.0, 0.0)
    ) -> Floats:
        """Return the displacements of a unit mass on this spring, from rest, under ``load``.

        Forces are per unit mass, and ``load`` is sampled every ``step`` seconds. The method is
        average acceleration, with kinematic hardening. Damping is ``rayleigh[0]`` plus
        ``rayleigh[1]`` times the last step's stiffness. A softening spring that loses all its
        strength has collapsed, and the displacements from then on are infinite.
        """
        spring = (self.stiffness, self.yield_force, self.hardening)
        return np.asarray(_integrate(finite("load", load), step, *spring, *rayleigh))


def bilinear_fit(displacement: ArrayLike, force: ArrayLike, end: float | None = None) -> Bilinear:
    """Idealise a curve that starts at the origin, up to the displacement ``end`` (default: all).

    As in FEMA 356, the area under the curve is kept, the first line cuts the curve at 60% of the
    yield force, and the second ends on the curve. If no yield point meets the 60% rule, it is put
    where the curve is farthest from its chord. A curve that does not soften becomes one line.
    """
    x, y = finite("displacement", displacement), finite("force", force)
    if x.ndim != 1 or x.shape != y.shape or x.size < 2 or x[0] or y[0] or y[1] <= 0:
        raise InputError("A curve needs two or more points, and must rise from (0, 0).")
    if (np.diff(x) <= 0).any():
        raise InputError("A curve's displacements must increase. Cut it where they turn back.")
    end = float(x[-1] if end is None else end)
    if not 0 < end <= x[-1]:
        raise InputError(f"The curve runs from 0 to {x[-1]:g}, and is not extended to {end:g}.")
    last = float(np.interp(end, x, y))
    x, y = np.append(x[x < end], end), np.append(y[x < end], last)
    area = float(np.diff(x) @ (y[1:] + y[:-1]) / 2)
    # Equal areas fix the height of the yield point above the chord.
    height = 2 * area / end - last
    if height <= _STRAIGHT * abs(last):
        return Bilinear(end, 2 * area / end, end, 2 * area / end)
    gap = y - last * x / end
    after = int(np.argmax(gap >= _SECANT_SHARE * height))
    pair = slice(after - 1, after + 1)
    corner = np.interp(_SECANT_SHARE * height, gap[pair], x[pair]) / _SECANT_SHARE if after else end
    if corner >= end:
        corner = x[gap.argmax()]
    return Bilinear(float(corner), float(height + last * corner / end), end, last)


@njit(cache=True)
def _integrate(
    load: Floats,
    step: float,
    stiffness: float,
    strength: float,
    hardening: float,
    on_mass: float,
    on_stiffness: float,
) -> Floats:
    history = np.zeros(load.size)
    slope, band = hardening * stiffness, (1 - hardening) * strength
    position, velocity, force, acceleration, tangent = 0.0, 0.0, 0.0, load[0], stiffness
    for index in range(1, load.size):
        damping = on_mass + on_stiffness * max(tangent, 0.0)
        inertia = 4 / step**2 + 2 * damping / step
        drive = load[index] + acceleration + (4 / step + damping) * velocity
        move, tangent = (drive - force) / (inertia + stiffness), stiffness
        force += stiffness * move
        excess = force - slope * (position + move)
        if abs(excess) > band:
            offset = np.sign(excess) * band
            move, tangent = (drive - offset - slope * position) / (inertia + slope), slope
            force = offset + slope * (position + move)
            if slope < 0 and force * offset <= 0:
                history[index:] = np.sign(offset) * np.inf
                break
        acceleration = 4 * (move / step - velocity) / step - acceleration
        velocity = 2 * move / step - velocity
        position += move
        history[index] = position
    return history
