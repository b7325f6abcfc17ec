"""Four airblast models behind one interface, each with its range of validity."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from numpy.typing import ArrayLike

from blastquake.arrays import Floats, broadcast, positive
from blastquake.errors import InputError, suggestion
from blastquake.loads import formulas
from blastquake.loads.pulses import Pulse, friedlander_decay, friedlander_pulse, triangular_pulse
from blastquake.plausible import warn_if_unusual
from blastquake.summaries import summarised
from blastquake.units import KPA, MM, MS

VALID_SCALED_DISTANCE = {
    "kingery-bulmash": (0.2, 40.0),
    "brode": (0.4, 10.0),
    "mills": (0.7, 40.0),
    "hao": (0.7, 40.0),
}
"""Each model's range of Z, m/kg^⅓. ``airblast`` says where each limit comes from."""

CLOSE_IN = 1.2
"""Scaled distance, m/kg^⅓, below which a blast is close-in (3 ft/lb^⅓ in UFC 3-340-02)."""

# A fit is a series of (largest Z, coefficients with the constant first). Times and impulses are
# per kg^⅓. Swisdak (1994): ln of the value, in kPa and ms, as a polynomial in ln Z.
_Fit = tuple[tuple[float, tuple[float, ...]], ...]
_ARRIVAL: _Fit = (
    (1.5, (-0.7604, 1.8058, 0.1257, -0.0437, -0.031, -0.00669)),
    (40, (-0.7137, 1.5732, 0.5561, -0.4213, 0.1054, -0.00929)),
)
_INCIDENT_PRESSURE: _Fit = (
    (2.9, (7.2106, -2.1069, -0.3229, 0.1117, 0.0685)),
    (23.8, (7.5938, -3.0523, 0.40977, 0.0261, -0.01267)),
    (40, (6.0536, -1.4066)),
)
_REFLECTED_PRESSURE: _Fit = (
    (2, (9.006, -2.6893, -0.6295, 0.1011, 0.29255, 0.13505, 0.019736)),
    (40, (8.8396, -1.733, -2.64, 2.293, -0.8232, 0.14247, -0.0099)),
)
_DURATION: _Fit = (
    (1.02, (0.5426, 3.2299, -1.5931, -5.9667, -4.0815, -0.9149)),
    (2.8, (0.544, 2.7082, -9.7354, 14.3425, -9.7791, 2.8535)),
    (40, (-2.4608, 7.1639, -5.6215, 2.2711, -0.44994, 0.03486)),
)
_INCIDENT_IMPULSE: _Fit = (
    (0.96, (5.522, 1.117, 0.6, -0.292, -0.087)),
    (2.38, (5.465, -0.308, -1.464, 1.362, -0.432)),
    (33.7, (5.2749, -0.4677, -0.2499, 0.0588, -0.00554)),
    (40, (5.9825, -1.062)),
)
_REFLECTED_IMPULSE: _Fit = ((40, (6.7853, -1.3466, 0.101, -0.01123)),)

# Hao, Li and Shi (2015), as quoted by Moarefzadeh (2017): the same form in common logarithms.
_HAO_PRESSURE: _Fit = ((40, (3.651, -3.018, 0.1967, 0.8873, -0.3795)),)
_HAO_PRESSURE_DEVIATION: _Fit = ((40, (3.03, -3.533, 0.4534, 0.3248, -0.07896)),)
_HAO_DURATION: _Fit = ((40, (-0.00307, 1.2186, -0.5207, -0.2835, 0.2132)),)
_HAO_DURATION_DEVIATION: _Fit = ((40, (-0.8433, 1.0982, -0.8127, 0.4214, -0.1046)),)


def _unless_zero(values: Floats) -> Floats | None:
    return values if np.any(values) else None


@summarised(
    {
        "scaled_distance": "m/kg^⅓",
        "arrival_time": "s",
        "duration": "s",
        "incident_pressure": "Pa",
        "incident_impulse": "Pa s",
        "reflected_pressure": "Pa",
        "reflected_impulse": "Pa s",
        "equivalent_duration": "s",
        "pressure_variation": lambda wave: _unless_zero(wave.pressure_variation),
        "duration_variation": lambda wave: _unless_zero(wave.duration_variation),
    }
)
@dataclass(frozen=True)
class Airblast:
    """The positive phase of a blast wave. Each field has the inputs' broadcast shape.

    Pressures are peak overpressures in Pa, times are in s and impulses in Pa s. Reflection is at
    normal incidence on a large surface. The two ``variation`` fields are coefficients of variation,
    and are zero for every model but Hao's.
    """

    scaled_distance: Floats
    arrival_time: Floats
    duration: Floats
    incident_pressure: Floats
    incident_impulse: Floats
    reflected_pressure: Floats
    reflected_impulse: Floats
    pressure_variation: Floats
    duration_variation: Floats

    @property
    def equivalent_duration(self) -> Floats:
        """The duration of the triangle with the reflected peak and impulse, 2 I / P, s."""
        return 2 * self.reflected_impulse / self.reflected_pressure

    def pulse(self, shape: str = "triangular", *, reflected: bool = True) -> Pulse:
        """Return a single blast as a "triangular" or "friedlander" pulse that starts at time 0.

        Both keep the peak and the impulse. Use ``.delayed(blast.arrival_time)`` to count time from
        the detonation.
        """
        if np.ndim(self.duration):
            raise InputError("A pulse is one blast. Call airblast with one mass and one stand-off.")
        peak = float(self.reflected_pressure if reflected else self.incident_pressure)
        impulse = float(self.reflected_impulse if reflected else self.incident_impulse)
        if shape == "triangular":
            return triangular_pulse(peak, 2 * impulse / peak)
        if shape == "friedlander":
            duration = max(float(self.duration), 2 * impulse / peak)
            return friedlander_pulse(peak, duration, friedlander_decay(peak, duration, impulse))
        raise InputError(
            f"Unknown pulse shape '{shape}'. {suggestion(shape, ['triangular', 'friedlander'])}"
        )


def airblast(
    charge_mass: ArrayLike,
    standoff: ArrayLike,
    model: str = "kingery-bulmash",
    *,
    extrapolate: bool = False,
) -> Airblast:
    """Return the blast wave of ``charge_mass`` (kg of TNT) at ``standoff`` (m). Arrays broadcast.

    With Z = standoff / charge_mass^⅓, in m/kg^⅓, the models are:

    - "kingery-bulmash", Z from 0.2 to 40: a hemispherical surface burst, in Swisdak's (1994) fits.
    - "brode", 0.4 to 10: a free-air burst, so multiply the mass by 1.8 for one on the ground.
      Brode's own limit of 10 kPa ends the range.
    - "mills", 0.7 to 40.
    - "hao", 0.7 to 40: the mean and scatter of a triangular reflected pulse. Below 0.7 the
      pressure's coefficient of variation passes 0.3. The mean pressure is 0.5 to 0.7 of
      Kingery-Bulmash; the impulse is larger below Z = 5 (2.9 times at most), and 0.7 of it far out.

    Where a source gives no limit, the range is that over which its peak pressure stays within a
    factor of two of Kingery-Bulmash (Brode's with the 1.8). Brode and Mills give the incident peak
    alone: reflection is by Rankine-Hugoniot, and the times and the ratios of impulse to peak are
    Kingery-Bulmash's. Hao's incident peak is by Rankine-Hugoniot too, and the arrival time is
    Kingery-Bulmash's.

    A Z out of range raises InputError unless ``extrapolate`` is set. Fitted polynomials then go on
    as power laws tangent to their ends, and Hao's coefficients of variation keep their end values.

    A tonne of TNT at 30 m has Z = 3, where reflection nearly triples the incident peak:

    >>> import blastquake as bq
    >>> wave = bq.airblast(1000, 30)
    >>> print(f"{wave.incident_pressure / 1e3:.0f} and {wave.reflected_pressure / 1e3:.0f} kPa")
    116 and 331 kPa
    """
    if not isinstance(model, str) or model not in _MODELS:
        raise InputError(f"Unknown airblast model '{model}'. {suggestion(str(model), _MODELS)}")
    mass, distance = broadcast(
        charge_mass=positive("charge_mass", charge_mass), standoff=positive("standoff", standoff)
    )
    z = formulas.scaled_distance(mass, distance)
    low, high = VALID_SCALED_DISTANCE[model]
    outside = np.flatnonzero((z < low * (1 - 1e-9)) | (z > high * (1 + 1e-9)))
    if outside.size and not extrapolate:
        kg, metres = mass.flat[outside[0]], distance.flat[outside[0]]
        raise InputError(
            f"{kg:g} kg at {metres:g} m is a scaled distance of {metres / np.cbrt(kg):.3g} m/kg^⅓, "
            f"outside the range of the {model} model, {low:g} to {high:g}. Use a stand-off from "
            f"{low * np.cbrt(kg):.3g} to {high * np.cbrt(kg):.3g} m, or set extrapolate."
        )
    if z.ndim == 0:  # A sweep may well pass through unusual values.
        warn_if_unusual("charge_mass", float(mass), "kg", (0.0, 2e5), {"g": 1e-3})
        warn_if_unusual("charge_mass", float(mass), "kg", (0.05, math.inf), {"t": 1e3})
        warn_if_unusual("standoff", float(distance), "m", (0.0, 2500.0), {"mm": MM})
    return _MODELS[model](z, np.cbrt(mass))


def uniform_standoff(charge_mass: ArrayLike, span: float) -> Floats:
    """Return the least stand-off (m) for a uniform load: not close-in, and one span or more."""
    return np.maximum(CLOSE_IN * np.cbrt(positive("charge_mass", charge_mass)), span)


def _evaluate(fit: _Fit, z: Floats, base: float = math.e, smallest: float = 0.2) -> Floats:
    """Return base^polynomial(log Z), continued beyond the fit's ends along its tangents."""
    inside = np.clip(z, smallest, fit[-1][0])
    x, beyond = np.log(inside) / np.log(base), np.log(z / inside) / np.log(base)
    exponent = np.select(
        [inside <= largest for largest, _ in fit],
        [polyval(x, terms) + polyval(x, polyder(terms)) * beyond for _, terms in fit],
    )
    return base**exponent


def _kingery_bulmash(z: Floats, cube_root: Floats) -> Airblast:
    return Airblast(
        scaled_distance=z,
        arrival_time=_evaluate(_ARRIVAL, z) * cube_root * MS,
        duration=_evaluate(_DURATION, z) * cube_root * MS,
        incident_pressure=_evaluate(_INCIDENT_PRESSURE, z) * KPA,
        incident_impulse=_evaluate(_INCIDENT_IMPULSE, z) * cube_root * KPA * MS,
        reflected_pressure=_evaluate(_REFLECTED_PRESSURE, z) * KPA,
        reflected_impulse=_evaluate(_REFLECTED_IMPULSE, z) * cube_root * KPA * MS,
        pressure_variation=0 * z,
        duration_variation=0 * z,
    )


def _from_incident_peak(incident: Floats, z: Floats, cube_root: Floats) -> Airblast:
    wave = _kingery_bulmash(z, cube_root)
    reflected = formulas.rankine_hugoniot_reflection(incident)
    return replace(
        wave,
        incident_pressure=incident,
        incident_impulse=wave.incident_impulse * incident / wave.incident_pressure,
        reflected_pressure=reflected,
        reflected_impulse=wave.reflected_impulse * reflected / wave.reflected_pressure,
    )


def _brode(z: Floats, cube_root: Floats) -> Airblast:
    incident = formulas.brode_pressure(z)
    if np.any(incident <= 0):
        raise InputError(
            "Brode's formula gives no overpressure beyond a scaled distance of 52 m/kg^⅓, "
            "so it cannot be extrapolated that far. Use the kingery-bulmash model."
        )
    return _from_incident_peak(incident, z, cube_root)


def _mills(z: Floats, cube_root: Floats) -> Airblast:
    return _from_incident_peak(formulas.mills_pressure(z), z, cube_root)


def _hao(z: Floats, cube_root: Floats) -> Airblast:
    low, high = VALID_SCALED_DISTANCE["hao"]
    inside = np.clip(z, low, high)

    def variation(deviation: _Fit, mean: _Fit) -> Floats:
        return _evaluate(deviation, inside, 10) / _evaluate(mean, inside, 10)

    reflected = _evaluate(_HAO_PRESSURE, z, 10, low) * KPA
    duration = _evaluate(_HAO_DURATION, z, 10, low) * cube_root * MS
    incident = formulas.rankine_hugoniot_incident(reflected)
    return Airblast(
        scaled_distance=z,
        arrival_time=_evaluate(_ARRIVAL, z) * cube_root * MS,
        duration=duration,
        incident_pressure=incident,
        incident_impulse=incident * duration / 2,
        reflected_pressure=reflected,
        reflected_impulse=reflected * duration / 2,
        pressure_variation=variation(_HAO_PRESSURE_DEVIATION, _HAO_PRESSURE),
        duration_variation=variation(_HAO_DURATION_DEVIATION, _HAO_DURATION),
    )


_MODELS: dict[str, Callable[[Floats, Floats], Airblast]] = {
    "kingery-bulmash": _kingery_bulmash,
    "brode": _brode,
    "mills": _mills,
    "hao": _hao,
}
