"""A value in a few words, with its unit in the size that an engineer would write."""

import math
from collections import Counter
from numbers import Real
from typing import Any

import numpy as np

from blastquake.units import GRAVITY, KN, KPA, MM, MPA, MS

_MOST_LISTED = 8

# For each SI unit: the magnitude up to which another unit is used, its name, and its size in SI.
_SIZES = {
    "m": [(1.0, "mm", MM)],
    "m²": [(0.1, "mm²", MM**2)],
    "m³": [(0.1, "cm³", 1e-6)],
    "m⁴": [(0.1, "cm⁴", 1e-8)],
    "s": [(0.1, "ms", MS)],
    "Pa": [(1e3, "Pa", 1.0), (1e6, "kPa", KPA), (1e10, "MPa", MPA), (math.inf, "GPa", 1e9)],
    "Pa s": [(math.inf, "kPa ms", KPA * MS)],
    "N": [(1e3, "N", 1.0), (math.inf, "kN", KN)],
    "N m": [(1e3, "N m", 1.0), (math.inf, "kN m", KN)],
    "N m²": [(math.inf, "kN m²", KN)],
    "N/m": [(1e3, "N/m", 1.0), (1e6, "kN/m", KN), (math.inf, "kN/mm", KN / MM)],
    "m/s²": [(math.inf, "g", GRAVITY)],
    "rad": [(math.inf, "°", math.pi / 180)],
}


def sized(value: Any, unit: str = "") -> str:
    """Return a value, given in an SI ``unit``, as text. An array gives only its size and range."""
    if isinstance(value, np.ndarray):
        return _array(value, unit) if value.size != 1 else sized(value.item(), unit)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return _numbers([value], unit)
    if not isinstance(value, list | tuple):
        return " ".join(str(value).split())
    if not all(isinstance(item, Real) for item in value):
        return "; ".join(sized(item, unit) for item in value)
    return _numbers(value, unit) if len(value) <= _MOST_LISTED else _array(np.array(value), unit)


def _array(values: np.ndarray, unit: str) -> str:
    if values.dtype.kind not in "iuf":
        counts = Counter(sized(item) for item in values.ravel().tolist())
        return ", ".join(f"{count} {word}" for word, count in counts.most_common())
    known = values[np.isfinite(values)]
    parts = [f"{' × '.join(map(str, values.shape))} values"]
    if known.size:
        parts.append(_numbers(sorted({known.min(), known.max()}), unit, " to "))
    others = Counter(map(four_digits, values[~np.isfinite(values)].tolist()))
    return ", ".join([*parts, *(f"{count} {word}" for word, count in others.items())])


def _numbers(values: Any, unit: str, between: str = ", ") -> str:
    """Write numbers in the one size of their unit that suits the largest."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=None)
    sizes = (pair for limit, *pair in _SIZES.get(unit, ()) if largest and largest < limit)
    name: Any
    name, size = next(sizes, ("" if unit == "-" else unit, 1.0))
    words = [four_digits(value if size == 1 else value / size) for value in values]
    if largest is None:
        return between.join(dict.fromkeys(words))
    text = between.join(words)
    return f"{text}°" if name == "°" else f"{text} {name}".strip()


def four_digits(value: float) -> str:
    """Return a count in full, and any other number to four significant digits."""
    if isinstance(value, int | np.integer):
        return str(value)
    if not math.isfinite(value):
        return "not defined" if math.isnan(value) else "unbounded"
    rounded = float(f"{value:.4g}") + 0.0
    return f"{rounded:,.0f}" if 1e4 <= abs(rounded) < 1e12 else f"{rounded:g}"
