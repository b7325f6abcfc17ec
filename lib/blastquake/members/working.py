"""The steps of a calculation, kept so that a checker can follow it in SI or US units."""

import math
from typing import NamedTuple

from blastquake.errors import InputError, suggestion
from blastquake.summaries import four_digits, summarised
from blastquake.units import FOOT, INCH, KIP, KN, KPA, MM, MPA, MS, POUND, PSI

UNIT_SYSTEMS = ("SI", "US")

_DISPLAY = {  # Each kind of quantity: its unit's name and size in SI, then in US units.
    "": (("", 1.0), ("", 1.0)),
    "angle": (("deg", 1.0), ("deg", 1.0)),
    "time": (("ms", MS), ("ms", MS)),
    "length": (("mm", MM), ("in", INCH)),
    "distance": (("m", 1.0), ("ft", FOOT)),
    "area": (("mm²", MM**2), ("in²", INCH**2)),
    "modulus": (("cm³", 1e-6), ("in³", INCH**3)),
    "inertia": (("cm⁴", 1e-8), ("in⁴", INCH**4)),
    "mass": (("kg", 1.0), ("lb", POUND)),
    "line mass": (("kg/m", 1.0), ("lb/ft", POUND / FOOT)),
    "surface mass": (("kg/m²", 1.0), ("lb/ft²", POUND / FOOT**2)),
    "density": (("kg/m³", 1.0), ("lb/ft³", POUND / FOOT**3)),
    "force": (("kN", KN), ("kip", KIP)),
    "line load": (("kN/m", KN), ("kip/ft", KIP / FOOT)),
    "stiffness": (("kN/mm", KN / MM), ("kip/in", KIP / INCH)),
    "moment": (("kN m", KN), ("kip in", KIP * INCH)),
    "rigidity": (("kN m²", KN), ("kip in²", KIP * INCH**2)),
    "stress": (("MPa", MPA), ("psi", PSI)),
    "pressure": (("kPa", KPA), ("psi", PSI)),
    "impulse": (("kPa ms", KPA * MS), ("psi ms", PSI * MS)),
    "scaled distance": (("m/kg^⅓", 1.0), ("ft/lb^⅓", FOOT / POUND ** (1 / 3))),
}


@summarised({"symbol": "", "formula": "", "value": lambda s: shown(s.value, s.kind), "clause": ""})
class Step(NamedTuple):
    """One number: its symbol, how it is found, its value in SI, and its clause of UFC 3-340-02."""

    symbol: str
    formula: str
    value: float
    kind: str = ""
    clause: str = ""


class Working(list[Step]):
    """The steps so far."""

    def add(
        self, symbol: str, formula: str, value: float, kind: str = "", clause: str = ""
    ) -> float:
        """Record a step, and return its value."""
        self.append(Step(symbol, formula, float(value), kind, clause))
        return float(value)


def display_unit(kind: str, units: str = "SI") -> tuple[str, float]:
    """Return the name of the unit in which a kind of quantity is shown, and its size in SI."""
    if units not in UNIT_SYSTEMS:
        raise InputError(f"Unknown units '{units}'. {suggestion(str(units), UNIT_SYSTEMS)}")
    return _DISPLAY[kind][UNIT_SYSTEMS.index(units)]


def shown(value: float, kind: str = "", units: str = "SI") -> str:
    """Return an SI value to four digits in its display unit."""
    name, size = display_unit(kind, units)
    if not math.isfinite(value):
        return "unbounded"
    digits = four_digits(value / size)
    return f"{digits}°" if kind == "angle" else f"{digits} {name}".strip()
