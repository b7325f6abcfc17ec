"""Fibre sections, in blocks: forces and flexibility from axial strain and curvature."""

from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from blastquake.frames.compiled import concrete, steel
from blastquake.frames.compiled.compiling import LANES, compiled, inlined, lanes
from blastquake.sections.fibres import Fibre
from blastquake.sections.materials import ConcreteLaw, Steel

# In the names of a symmetric matrix's terms, "a" is for axial and "b" for bending.
BLOCK = lanes(
    *("strain", "curvature", "accepted_strain", "accepted_curvature", "axial", "moment"),
    *("stiffness_aa", "stiffness_ab", "stiffness_bb", "elastic_aa", "elastic_ab", "elastic_bb"),
    *("flexibility_aa", "flexibility_ab", "flexibility_bb"),
)
_LEAST_SLOPE = 1e-9  # Of the modulus, so that a spent section still has a flexibility.


class Sections(NamedTuple):
    """All of a frame's sections. Section ``n`` is lane ``n % LANES`` of block ``n // LANES``.

    ``concrete`` and ``steel`` are by block and layer, and ``layers`` says how many of each a
    block uses. Spare fibres have no area.
    """

    blocks: NDArray
    concrete: NDArray
    steel: NDArray
    layers: NDArray


def pack(sections: Sequence[Sequence[Fibre]], elastic: bool) -> Sections:
    """Return unloaded sections made of these fibres. Elastic ones need only their stiffness."""
    sections = [*sections, *[sections[-1]] * (-len(sections) % LANES)]
    blocks = np.zeros(len(sections) // LANES, BLOCK)
    if elastic:
        for power, name in enumerate(("elastic_aa", "elastic_ab", "elastic_bb")):
            sums = [sum(f.law.modulus * f.area * (-f.y) ** power for f in s) for s in sections]
            blocks[name] = np.reshape(sums, (-1, LANES))
        sections = [[]] * len(sections)
    concrete_layers, concrete_count = _pack_layers(sections, ConcreteLaw, concrete)
    steel_layers, steel_count = _pack_layers(sections, Steel, steel)
    return Sections(blocks, concrete_layers, steel_layers, np.c_[concrete_count, steel_count])


def _pack_layers(
    sections: Sequence[Sequence[Fibre]], kind: type, material: ModuleType
) -> tuple[NDArray, NDArray]:
    # Most sections are the very same list as others, so each list is tabulated once.
    distinct = {id(each): each for each in sections}
    places = {key: place for place, key in enumerate(distinct)}
    by_lane = np.reshape([places[id(each)] for each in sections], (-1, LANES))
    chosen = [[f for f in each if isinstance(f.law, kind)] for each in distinct.values()]
    counts = np.array([len(fibres) for fibres in chosen])[by_lane].max(axis=1)
    layers = np.zeros((len(counts), counts.max()), material.LAYER)
    laws = {fibre.law for fibres in chosen for fibre in fibres}
    fields = {law: material.fields(law) for law in laws}
    if laws:
        spare = Fibre(0.0, 0.0, 0.0, next(iter(laws)))
        fibres = [f for each in chosen for f in [*each, *[spare] * (counts.max() - len(each))]]
        rows = [{"height": f.y, "area": f.area, **fields[f.law]} for f in fibres]
        for name in rows[0]:
            values = np.reshape([row[name] for row in rows], (len(chosen), -1))
            layers[name] = values[by_lane].transpose(0, 2, 1)
    return layers, counts


@inlined
def _fibre_strain(block: Any, layer: Any, lane: int) -> float:
    return block.strain[lane] - layer.height[lane] * block.curvature[lane]


@inlined
def _add_fibre(block: Any, layer: Any, lane: int, response: tuple, least_slope: float) -> None:
    stress, slope = response
    modulus, height = layer.modulus[lane], layer.height[lane]
    force = stress * layer.area[lane]
    stiffness = (max(slope, least_slope * modulus) + _LEAST_SLOPE * modulus) * layer.area[lane]
    block.axial[lane] += force
    block.moment[lane] -= force * height
    block.stiffness_aa[lane] += stiffness
    block.stiffness_ab[lane] -= stiffness * height
    block.stiffness_bb[lane] += stiffness * height * height


@compiled
def evaluate(sections: Sections, least_slope: float) -> None:
    """Find every section's forces and flexibility at its present strain and curvature.

    In the flexibility alone, no fibre's slope counts as less than ``least_slope`` times its
    modulus. That steers the iteration, and does not change what it converges to.
    """
    for index in range(len(sections.blocks)):
        block = sections.blocks[index]
        for lane in range(LANES):
            aa, ab, bb = block.elastic_aa[lane], block.elastic_ab[lane], block.elastic_bb[lane]
            block.axial[lane] = aa * block.strain[lane] + ab * block.curvature[lane]
            block.moment[lane] = ab * block.strain[lane] + bb * block.curvature[lane]
            block.stiffness_aa[lane], block.stiffness_ab[lane] = aa, ab
            block.stiffness_bb[lane] = bb
        for number in range(sections.layers[index, 0]):
            layer = sections.concrete[index, number]
            for lane in range(LANES):
                response = concrete.respond(layer, lane, _fibre_strain(block, layer, lane))
                _add_fibre(block, layer, lane, response, least_slope)
        for number in range(sections.layers[index, 1]):
            bars = sections.steel[index, number]
            for lane in range(LANES):
                response = steel.respond(bars, lane, _fibre_strain(block, bars, lane))
                _add_fibre(block, bars, lane, response, least_slope)
        for lane in range(LANES):
            aa, ab = block.stiffness_aa[lane], block.stiffness_ab[lane]
            bb = block.stiffness_bb[lane]
            inverse = 1 / (aa * bb - ab * ab)
            block.flexibility_aa[lane], block.flexibility_ab[lane] = bb * inverse, -ab * inverse
            block.flexibility_bb[lane] = aa * inverse


@compiled
def accept(sections: Sections) -> None:
    """Make the state that was last evaluated the one from which the next step starts."""
    for index in range(len(sections.blocks)):
        block = sections.blocks[index]
        for lane in range(LANES):
            block.accepted_strain[lane] = block.strain[lane]
            block.accepted_curvature[lane] = block.curvature[lane]
        for number in range(sections.layers[index, 0]):
            layer = sections.concrete[index, number]
            for lane in range(LANES):
                concrete.accept(layer, lane, _fibre_strain(block, layer, lane))
        for number in range(sections.layers[index, 1]):
            bars = sections.steel[index, number]
            for lane in range(LANES):
                steel.accept(bars, lane, _fibre_strain(block, bars, lane))


@compiled
def revert(sections: Sections) -> None:
    """Go back to the last accepted deformations. They must then be evaluated again."""
    for block in sections.blocks:
        for lane in range(LANES):
            block.strain[lane] = block.accepted_strain[lane]
            block.curvature[lane] = block.accepted_curvature[lane]
