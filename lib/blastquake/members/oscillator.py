"""Biggs's undamped multi-range oscillator under a triangular pulse, solved without time steps."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from blastquake.arrays import Floats, broadcast, non_negative, positive
from blastquake.errors import InputError
from blastquake.members.oscillator_kernel import solve_samples
from blastquake.plausible import warn, warn_if_unusual
from blastquake.pool import default_jobs
from blastquake.summaries import summarised
from blastquake.units import KN

_BLOCK = 8192


@summarised({"mass": "kg", "stiffness": "N/m", "resistance": "N", "reactions": ""})
@dataclass(frozen=True)
class ResistanceRange:
    """One straight piece of a resistance curve. The first three fields may be arrays of samples.

    ``mass`` is the load-mass factor times the real mass (kg) and ``stiffness`` is the slope (N/m).
    The range ends at ``resistance`` (N); the last range, or one with no stiffness, never ends.
    ``reactions`` has a pair (α, β) per support, whose dynamic reaction is α load + β resistance.
    """

    mass: ArrayLike
    stiffness: ArrayLike
    resistance: ArrayLike
    reactions: tuple[tuple[float, float], ...] = ()


@summarised({"displacement": "m", "time": "s", "reactions": "N"})
@dataclass(frozen=True)
class PeakResponse:
    """The peak displacement (m), its time (s), and each support's largest reaction until then (N).

    ``reactions`` has one more axis than the others, the last, over the supports.
    """

    displacement: Floats
    time: Floats
    reactions: Floats


@summarised({"period": "s", "ranges": ""})
@dataclass(frozen=True)
class Oscillator:
    """A mass on a piecewise-linear spring: K_LM M y'' + R(y) = F(t), from rest, with no damping.

    The velocity is continuous where the effective mass changes from one range to the next.
    """

    ranges: tuple[ResistanceRange, ...]

    def __post_init__(self) -> None:
        if not self.ranges or len({len(piece.reactions) for piece in self.ranges}) > 1:
            raise InputError("An oscillator needs one or more ranges, each with the same supports.")
        positive("stiffness", self.ranges[0].stiffness)
        for piece in self.ranges:
            positive("mass", piece.mass)
            non_negative("stiffness", piece.stiffness)
            positive("resistance", piece.resistance)
            non_negative("A reaction's share", piece.reactions)

    @property
    def period(self) -> Floats:
        """The natural period in the first range, s."""
        return 2 * np.pi * np.sqrt(np.divide(self.ranges[0].mass, self.ranges[0].stiffness))

    def peak_response(
        self, peak_load: ArrayLike, duration: ArrayLike, jobs: int | None = None
    ) -> PeakResponse:
        """Return the response to a load that falls from ``peak_load`` (N) to 0 in ``duration`` (s).

        The solution is exact to rounding, from impulsive to quasi-static loading. It stops at the
        first peak, which is the largest because the load never rises. Arrays broadcast, and are
        solved in blocks on ``jobs`` threads (default: all cores). A single case is warned of if
        its values look like a mixture of units.
        """
        response = self.solve(peak_load, duration, jobs)
        if np.ndim(response.displacement) == 0:
            self._warn_of_mixed_units(np.asarray(peak_load).item(), float(response.displacement))
        return response

    def _warn_of_mixed_units(self, peak_load: float, peak: float) -> None:
        """Compare like with like, so that any consistent units pass."""
        resistance = np.asarray(self.ranges[0].resistance).item()
        stiffness = np.asarray(self.ranges[0].stiffness).item()
        if len(self.ranges) == 1:
            return
        warn_if_unusual("peak_load", peak_load, "N", (resistance / 300, np.inf), {"kN": KN})
        if (ductility := peak * stiffness / resistance) > 1000:
            warn(
                f"The peak is {ductility:.3g} times the yield displacement. Check for a resistance "
                "in kN, a mass in tonnes or a duration in ms, among values in N, kg and s."
            )

    def solve(
        self, peak_load: ArrayLike, duration: ArrayLike, jobs: int | None = None
    ) -> PeakResponse:
        """Return what ``peak_response`` does, with no warnings."""
        named = {
            "peak_load": non_negative("peak_load", peak_load),
            "duration": non_negative("duration", duration),
        }
        for number, piece in enumerate(self.ranges, 1):
            for name in ("mass", "stiffness", "resistance"):
                named[f"{name} {number}"] = np.asarray(getattr(piece, name), float)
        arrays = broadcast(**named)
        shape, size = arrays[0].shape, arrays[0].size
        columns = [array.reshape(-1) for array in arrays]
        supports = len(self.ranges[0].reactions)
        shares = np.array([piece.reactions for piece in self.ranges], float)
        shares = shares.reshape(len(self.ranges), supports, 2)
        displacement, time, reactions = np.zeros(size), np.zeros(size), np.zeros((size, supports))

        def solve(start: int) -> None:
            block = slice(start, start + _BLOCK)
            samples = np.array([column[block] for column in columns])
            solve_samples(samples, shares, displacement[block], time[block], reactions[block])

        if size <= _BLOCK:
            solve(0)
        else:
            with ThreadPoolExecutor(jobs or default_jobs()) as threads:
                list(threads.map(solve, range(0, size, _BLOCK)))
        return PeakResponse(
            displacement.reshape(shape)[()],
            time.reshape(shape)[()],
            reactions.reshape((*shape, supports)),
        )

    def resistance_at(self, displacement: ArrayLike) -> Floats:
        """Return the resistance on first loading to ``displacement`` (m), N."""
        return self._travel(displacement)[-1][3]

    def impulsive_limit(self, displacement: ArrayLike) -> Floats:
        """Return the instantaneous impulse whose peak is ``displacement`` (m), N s.

        Each range takes its strain energy E from the motion, so (I / m₁)² = Σ 2 E / m.
        """
        travel = self._travel(displacement)
        speed = np.sqrt(sum(length * (low + high) / mass for mass, length, low, high in travel))
        return np.multiply(self.ranges[0].mass, speed)

    def quasi_static_limit(self, displacement: ArrayLike) -> Floats:
        """Return the sudden, lasting load F whose peak is ``displacement`` (m), N.

        Its work balances the strain energy E, range by range: Σ (F Δy - E) / m = 0.
        """
        travel = self._travel(positive("displacement", displacement))
        energy = sum(length * (low + high) / 2 / mass for mass, length, low, high in travel)
        return np.divide(energy, sum(length / mass for mass, length, _, _ in travel))

    def _travel(self, displacement: ArrayLike) -> list[tuple[Floats, Floats, Floats, Floats]]:
        """Return each range's mass, the distance covered in it, and the resistance at its ends."""
        left = non_negative("displacement", displacement)
        low = np.zeros_like(left)
        travel = []
        for number, piece in enumerate(self.ranges, 1):
            stiffness = np.asarray(piece.stiffness, float)
            endless = (stiffness == 0) | (number == len(self.ranges))
            rise = np.maximum(np.subtract(piece.resistance, low), 0)
            room = rise / np.where(endless, 1, stiffness)
            length = np.where(endless, left, np.minimum(left, room))
            high = low + stiffness * length
            travel.append((np.asarray(piece.mass, float), length, low, high))
            left, low = left - length, high
        return travel


def peak_displacement(
    mass: ArrayLike,
    stiffness: ArrayLike,
    resistance: ArrayLike,
    peak_load: ArrayLike,
    duration: ArrayLike,
) -> Floats:
    """Return the peak of an undamped elastic-plastic oscillator under a triangular pulse.

    ``mass`` is the effective mass (kg), ``stiffness`` is in N/m and ``resistance`` is the yield
    force (N). The load jumps to ``peak_load`` (N) and falls to zero in ``duration`` (s). The result
    is in m; any other consistent units serve as well. Arrays broadcast.

    The equation is m y'' + R(y) = F(t), with R = k y up to the resistance. A sudden load that lasts
    takes an elastic spring to twice its static deflection, which here is 1 mm:

    >>> import blastquake as bq
    >>> peak = bq.peak_displacement(1000, 1e7, resistance=1e5, peak_load=1e4, duration=100)
    >>> print(f"{peak * 1e3:.2f} mm")
    2.00 mm
    """
    broadcast(
        mass=positive("mass", mass),
        stiffness=positive("stiffness", stiffness),
        resistance=positive("resistance", resistance),
        peak_load=non_negative("peak_load", peak_load),
        duration=non_negative("duration", duration),
    )
    ranges = ResistanceRange(mass, stiffness, resistance), ResistanceRange(mass, 0.0, resistance)
    return Oscillator(ranges).peak_response(peak_load, duration).displacement
