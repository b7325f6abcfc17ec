"""Concrete under cycles, by the rules of Yassin (1994) that OpenSees calls ``Concrete02``.

Tension is positive. The envelope in compression is a parabola, a falling line and a constant.
From the worst strain so far, a reloading line points at a fixed focus on the initial tangent, and
meets zero stress at the ``opening`` strain. Inside the envelope the stress moves elastically
between that line and one of half its slope. Beyond the opening the concrete is in tension: it is
elastic up to cracking, softens along a line, and unloads toward the opening.
"""

from typing import Any

from blastquake.frames.compiled.compiling import inlined, lanes
from blastquake.frames.layout import CRACK_SOFTENING, CRUSHED_UNLOADING
from blastquake.sections.materials import ConcreteLaw

_LAW = ("modulus", "bend", "peak_stress", "fall", "residual_stress", "tension", "focus")
_MEMORY = ("strain", "stress", "worst", "reloading", "opening", "crack_secant")
LAYER = lanes("height", "area", *_LAW, *_MEMORY)
"""One fibre of each section in a block, with its law and its state at the last accepted step."""


def fields(law: ConcreteLaw) -> dict[str, float]:
    """Return the fields of an unloaded fibre, other than those that are zero."""
    crushed_slope = CRUSHED_UNLOADING * law.modulus
    focus = crushed_slope * law.residual_strain - law.residual_stress
    return {
        "modulus": law.modulus,
        "bend": -1 / law.peak_strain,
        "peak_stress": -law.peak_stress,
        "fall": (law.peak_stress - law.residual_stress)
        / (1 - law.residual_strain / law.peak_strain),
        "residual_stress": -law.residual_stress,
        "tension": law.tensile_strength * (1 + CRACK_SOFTENING),
        "focus": focus / (law.modulus - crushed_slope),
        "reloading": law.modulus,
        "crack_secant": law.modulus,
    }


@inlined
def _choose(condition: bool, first: tuple, second: tuple) -> tuple[float, float]:
    """Pick a stress and its slope. Both are computed first, so the loop has no branch."""
    return (first[0] if condition else second[0]), (first[1] if condition else second[1])


@inlined
def _larger(first: tuple, second: tuple) -> tuple[float, float]:
    return _choose(first[0] > second[0], first, second)


@inlined
def _smaller(first: tuple, second: tuple) -> tuple[float, float]:
    return _choose(first[0] < second[0], first, second)


@inlined
def respond(layer: Any, lane: int, strain: float) -> tuple[float, float]:
    """Return the stress (Pa) and its slope at a strain reached from the last accepted one."""
    modulus, peak, fall = layer.modulus[lane], layer.peak_stress[lane], layer.fall[lane]
    ratio = strain * layer.bend[lane]  # Over the strain at the peak.
    rising = (peak * ratio * (2 - ratio), modulus * (1 - ratio))
    falling = (peak - fall * (ratio - 1), -fall * layer.bend[lane])
    envelope = _choose(ratio <= 1, rising, _smaller(falling, (layer.residual_stress[lane], 0.0)))

    stretch, slope = strain - layer.opening[lane], layer.reloading[lane]
    elastic = (layer.stress[lane] + modulus * (strain - layer.strain[lane]), modulus)
    inside = _smaller(_larger(elastic, (slope * stretch, slope)), (slope * stretch / 2, slope / 2))

    softening, secant = CRACK_SOFTENING * modulus, layer.crack_secant[lane]
    cracking = _larger((layer.tension[lane] - softening * stretch, -softening), (0.0, 0.0))
    tension = _smaller(cracking, (secant * stretch, secant))
    return _choose(strain < layer.worst[lane], envelope, _choose(stretch <= 0, inside, tension))


@inlined
def accept(layer: Any, lane: int, strain: float) -> None:
    """Remember a converged strain, and the slopes along which the fibre will unload from it."""
    stress = respond(layer, lane, strain)[0]
    modulus, focus = layer.modulus[lane], layer.focus[lane]
    worst, reloading, opening = layer.worst[lane], layer.reloading[lane], layer.opening[lane]
    slope = (stress - modulus * focus) / (strain - focus)
    crushing, stretch = strain < worst, strain - opening
    secant, old_secant = stress / stretch, layer.crack_secant[lane]
    layer.worst[lane] = strain if crushing else worst
    layer.reloading[lane] = slope if crushing else reloading
    layer.opening[lane] = strain - stress / slope if crushing else opening
    layer.crack_secant[lane] = secant if stretch > 0 else old_secant
    layer.strain[lane], layer.stress[lane] = strain, stress
