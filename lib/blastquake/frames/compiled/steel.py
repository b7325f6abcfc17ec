"""Steel under cycles, by Menegotto and Pinto's curve as Filippou, Popov and Bertero (1983) use it.

OpenSees calls it ``Steel02``. Each branch starts where the strain last reversed. It follows the
elastic slope E toward its corner, where that slope meets the hardening line of slope b E:

    σ* = b ε* + (1 - b) ε* / (1 + |ε*|^R)^(1/R),

with σ* and ε* running from 0 at the reversal to 1 at the corner. R falls as ξ grows, which is the
distance, in yield strains, from the corner to the furthest strain yet reached in that direction.
"""

from typing import Any

from blastquake.frames.compiled.compiling import exp, inlined, lanes, log
from blastquake.frames.layout import STEEL_CURVATURE
from blastquake.sections.materials import Steel

_BRANCH = ("direction", "start_strain", "start_stress", "span", "exponent")
_MEMORY = ("strain", "stress", "longest", "shortest", "trial_stress")
LAYER = lanes(
    "height",
    "area",
    "modulus",
    "hardening",
    "yield_strain",
    *_BRANCH,
    "reverse_span",
    "reverse_exponent",
    *_MEMORY,
)
"""One fibre of each section in a block: its law, its branch, and the one that a reversal starts."""


def fields(law: Steel) -> dict[str, float]:
    """Return the fields of an unloaded fibre, other than those that are zero."""
    yield_strain = law.yield_strength / law.modulus
    return {
        "modulus": law.modulus,
        "hardening": law.hardening,
        "direction": 1.0,
        **dict.fromkeys(("yield_strain", "span", "longest"), yield_strain),
        **dict.fromkeys(("reverse_span", "shortest"), -yield_strain),
        **dict.fromkeys(("exponent", "reverse_exponent"), STEEL_CURVATURE[0]),
    }


@inlined
def _branch(layer: Any, lane: int, strain: float) -> tuple[float, float, float, float, float]:
    """Return the fields in ``_BRANCH`` of the branch that leads to a strain.

    Weights of 0 and 1 make the choice, as the compiler cannot vectorise one between two fields.
    """
    new = 1.0 if layer.direction[lane] * (strain - layer.strain[lane]) < 0 else 0.0
    old = 1 - new
    return (
        (old - new) * layer.direction[lane],
        old * layer.start_strain[lane] + new * layer.strain[lane],
        old * layer.start_stress[lane] + new * layer.stress[lane],
        old * layer.span[lane] + new * layer.reverse_span[lane],
        old * layer.exponent[lane] + new * layer.reverse_exponent[lane],
    )


@inlined
def respond(layer: Any, lane: int, strain: float) -> tuple[float, float]:
    """Return the stress (Pa) and its slope at a strain reached from the last accepted one."""
    _, start_strain, start_stress, span, exponent = _branch(layer, lane, strain)
    modulus, hardening = layer.modulus[lane], layer.hardening[lane]
    travel = strain - start_strain
    power = 1 + exp(exponent * log(min(max(abs(travel / span), 1e-12), 1e12)))
    rounding = (1 - hardening) * exp(-log(power) / exponent)
    stress = start_stress + modulus * travel * (hardening + rounding)
    layer.trial_stress[lane] = stress
    return stress, modulus * (hardening + rounding / power)


@inlined
def accept(layer: Any, lane: int, strain: float) -> None:
    """Remember the strain last given to :func:`respond`, and prepare for a reversal from it."""
    direction, start_strain, start_stress, span, exponent = _branch(layer, lane, strain)
    layer.direction[lane], layer.span[lane], layer.exponent[lane] = direction, span, exponent
    layer.start_strain[lane], layer.start_stress[lane] = start_strain, start_stress
    stress, hardening = layer.trial_stress[lane], layer.hardening[lane]
    layer.strain[lane], layer.stress[lane] = strain, stress
    longest, shortest = max(layer.longest[lane], strain), min(layer.shortest[lane], strain)
    layer.longest[lane], layer.shortest[lane] = longest, shortest

    yield_strain = layer.yield_strain[lane]
    above_hardening = (stress / layer.modulus[lane] - hardening * strain) / (1 - hardening)
    reverse_span = -direction * yield_strain - above_hardening
    furthest = shortest if direction > 0 else longest
    excursion = abs(furthest - strain - reverse_span) / yield_strain
    initial, loss, half_way = STEEL_CURVATURE
    layer.reverse_span[lane] = reverse_span
    layer.reverse_exponent[lane] = initial * (1 - loss * excursion / (half_way + excursion))
