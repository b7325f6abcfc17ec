"""A column as OpenSees fibre beam-column elements: the reference for the equivalent oscillator.

The elements are displacement-based and corotational, with mass along the span and no damping.
Concrete is Concrete01 (Kent-Park) and steel is Steel01. Shear is checked, not modelled.
Strengths are raised by constant factors, from the strain rates of a first run of this same model.

Crushing gathers in one element, so a finer mesh would be ever more brittle. The concrete's falling
branch is therefore stretched by the section's depth over the element's length, which keeps the
energy of crushing over a hinge one depth long. Results past crushing rest on that choice.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy.ndimage import uniform_filter1d

from blastquake.arrays import Floats, non_negative
from blastquake.errors import InputError
from blastquake.loads.pulses import Pulse
from blastquake.members.column import SUPPORTS, Column
from blastquake.members.column_stepping import LARGEST_ROTATION
from blastquake.members.material_laws import (
    RESIDUAL_SHARE,
    concrete_strain_factor,
    concrete_strength_factor,
    cowper_symonds_factor,
)
from blastquake.opensees import load_opensees
from blastquake.pool import run_isolated
from blastquake.sections.column import ColumnSection
from blastquake.summaries import summarised

FIRST_GUESS = 1.0
"""Strain rate of the first run, 1/s. The factors vary so slowly that one correction is enough."""

CRUSHED_SHORTENING = 0.02
"""Shortening of the axis, over the span, at which the column has lost its axial load."""

_POINTS = 2  # Gauss points in each element
_FIXITY = {  # the column lies along x: axial, lateral and rotational restraint of base and top
    "simple": ((1, 1, 0), (0, 1, 0)),
    "fixed-pinned": ((1, 1, 1), (0, 1, 0)),
    "fixed-fixed": ((1, 1, 1), (0, 1, 1)),
    "cantilever": ((1, 1, 1), (0, 0, 0)),
}


@summarised(dict.fromkeys(("elements", "layers", "steps", "regularised"), ""))
class FibreMesh(NamedTuple):
    """How finely the model is cut, and whether crushing is regularised for the element's length.

    ``steps`` divide the column's period, or its period on simple supports if that is shorter.
    """

    elements: int = 24
    layers: int = 14
    steps: int = 250
    regularised: bool = True


@summarised({"concrete": "1/s", "steel": "1/s"})
class StrainRates(NamedTuple):
    """The strain rates that set the materials' strengths, 1/s."""

    concrete: float
    steel: float


@summarised({"status": "", "peak_displacement": "m", "strain_rates": ""})
@dataclass(frozen=True, eq=False)
class FibreResponse:
    """What the fibre model did.

    ``status`` is "collapsed" (past 12° of support rotation, or crushed under the axial load) or
    "not converged". Otherwise it is as the oscillator's: "excessive rotation", "spent", "shear
    failure" (by the static shear under the largest resistance) or "stable".
    ``peak_displacement`` (m) is the largest anywhere along the span: infinite after a collapse,
    and NaN without convergence.

    ``history`` holds ``deflection`` over
    ``time`` and ``height``, and over time the ``resistance`` and the larger ``support_shear``.
    The resistance is the uniform load that the support and mid-span moments would balance.
    """

    status: str
    peak_displacement: float
    strain_rates: StrainRates
    history: xr.Dataset

    @property
    def failed(self) -> bool:
        """Whether the column failed in any way that is checked, or the analysis did."""
        return self.status != "stable"

    def _alerts(self) -> list[str]:
        return [f"FAILED: {self.status}."] * self.failed


class _Run(NamedTuple):
    status: str
    time: Floats
    deflection: Floats
    forces: Floats  # resistance and support shear
    strains: Floats  # largest of concrete and bars at the peak, counted from the state at rest


def fibre_column_response(
    column: Column,
    pulse: Pulse,
    *,
    strain_rate: bool = True,
    duration: float = 0.0,
    mesh: FibreMesh = FibreMesh(),  # noqa: B008 - immutable
) -> FibreResponse:
    """Return the fibre model's response, past the rebound and ``duration`` (s), from a child."""
    return run_isolated(fibre_analysis, column, pulse, mesh, duration, strain_rate, timeout=900)


def define_fibre_section(
    ops: Any, section: ColumnSection, layers: int, rates: StrainRates, stretch: float = 1.0
) -> None:
    """Define OpenSees section 1; ``stretch`` lengthens the concrete's falling branch."""
    gain, delay = concrete_strength_factor(rates.concrete), concrete_strain_factor(rates.concrete)
    for tag, concrete in enumerate((section.cover_concrete, section.core_concrete), start=1):
        strength, strain = gain * concrete.strength, delay * concrete.peak_strain
        crushed = strain + stretch * (1 - RESIDUAL_SHARE) / concrete.slope
        ops.uniaxialMaterial(
            "Concrete01", tag, -strength, -strain, -RESIDUAL_SHARE * strength, -crushed
        )
    gain = cowper_symonds_factor(rates.steel)
    hardening = gain * section.hardening_modulus / section.steel_modulus
    ops.uniaxialMaterial("Steel01", 3, gain * section.steel_yield, section.steel_modulus, hardening)
    ops.section("Fiber", 1, "-noCentroid")
    for tag, material in enumerate((*section.concrete_layers(layers), section.bars), start=1):
        for height, area in zip(*material, strict=True):
            ops.fiber(float(height), 0.0, float(area), tag)


def fibre_analysis(
    column: Column, pulse: Pulse, mesh: FibreMesh, duration: float, strain_rate: bool
) -> FibreResponse:
    """Do the work of ``fibre_column_response`` in this process, which OpenSees may end."""
    if mesh.elements < 2 or mesh.elements % 2 or mesh.layers < 6 or mesh.steps < 20:
        raise InputError(
            f"{mesh} needs an even number of elements, 6 or more layers and 20 or more steps."
        )
    length = max(pulse.end - pulse.start, float(non_negative("duration", duration)))
    softness = column.constants.stiffness[0] / SUPPORTS["simple"].stiffness[0]
    step = column.period * min(softness, 1.0) ** 0.5 / mesh.steps
    if length > 1e6 * step:
        raise InputError(
            f"A load of {length:g} s is too long for the fibre model. Keep the {1e6 * step:.3g} s "
            "that hold the blast."
        )
    ops, rates = load_opensees(), StrainRates(0.0, 0.0)
    if strain_rate and _build(ops, column, mesh, StrainRates(FIRST_GUESS, FIRST_GUESS)):
        rates = _mean_rates(_shake(ops, column, pulse, step, pulse.end - pulse.start, turns=1))
    if _build(ops, column, mesh, rates):
        run = _shake(ops, column, pulse, step, length, turns=2)
    else:
        straight = np.zeros((1, mesh.elements + 1))
        run = _Run("not converged", np.zeros(1), straight, np.zeros((1, 2)), np.zeros(2))
    heights = np.linspace(0.0, column.span, mesh.elements + 1)
    history = xr.Dataset(
        {
            "deflection": (("time", "height"), run.deflection, {"units": "m"}),
            "resistance": ("time", run.forces[:, 0], {"units": "N"}),
            "support_shear": ("time", run.forces[:, 1], {"units": "N"}),
        },
        coords={
            "time": ("time", pulse.start + run.time, {"units": "s"}),
            "height": ("height", heights, {"units": "m"}),
        },
    )
    peaks = {"stable": float(np.abs(run.deflection).max()), "collapsed": np.inf}
    shear = column.constants.shear * float(np.abs(run.forces[:, 0]).max())
    failures = column.failures(peaks["stable"], shear) if run.status == "stable" else {}
    status = next(iter(failures), run.status)
    return FibreResponse(status, peaks.get(run.status, np.nan), rates, history)


def _build(ops: Any, column: Column, mesh: FibreMesh, rates: StrainRates) -> bool:
    """Build the model, with node 0 at the base, and tell whether it settled under its load."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    top = mesh.elements
    for node in range(top + 1):
        mass = column.mass / top * (0.5 if node in (0, top) else 1.0)
        ops.node(node, column.span * node / top, 0.0, "-mass", mass, mass, 0.0)
    for node, fixity in zip((0, top), _FIXITY[column.supports], strict=True):
        ops.fix(node, *fixity)
    stretch = max(column.section.depth * top / column.span, 1.0) if mesh.regularised else 1.0
    define_fibre_section(ops, column.section, mesh.layers, rates, stretch)
    ops.geomTransf("Corotational", 1)
    ops.beamIntegration("Legendre", 1, 1, _POINTS)
    for element in range(top):
        ops.element("dispBeamColumn", element, element, element + 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    moment = column.axial_load * column.eccentricity
    ops.load(0, 0.0, 0.0, moment)
    ops.load(top, -column.axial_load, 0.0, moment if column.supports == "cantilever" else -moment)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    settled = ops.analyze(10) == 0
    ops.loadConst("-time", 0.0)
    return bool(settled)


def _apply_pulse(ops: Any, column: Column, pulse: Pulse, step: float, nodes: int) -> None:
    """Load each step with the mean pressure round it, so that the whole impulse is delivered."""
    edges = pulse.start + step * (np.arange((pulse.end - pulse.start) // step + 3) + 1.5)
    means = np.diff(pulse.cumulative_impulse(edges), prepend=0.0) / step
    ops.timeSeries("Path", 2, "-dt", step, "-values", 0.0, *means.tolist())
    ops.pattern("Plain", 2, 2)
    for node in range(nodes):
        share = 0.5 if node in (0, nodes - 1) else 1.0
        ops.load(node, 0.0, share * column.loaded_area / (nodes - 1), 0.0)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-7, 20)
    ops.algorithm("Newton")
    ops.integrator("HHT", 0.8)  # damps the chatter of cracks that open and close
    ops.analysis("Transient")


def _advance(ops: Any, step: float, halvings: int = 6) -> bool:
    """Take one converged step, in halves if need be."""
    if ops.analyze(1, step) == 0:
        return True
    return halvings > 0 and all(_advance(ops, step / 2, halvings - 1) for _ in range(2))


def _shake(ops: Any, column: Column, pulse: Pulse, step: float, length: float, turns: int) -> _Run:
    """Step until the mean deflection has turned ``turns`` times after the time ``length``."""
    nodes = len(ops.getNodeTags())
    _apply_pulse(ops, column, pulse, step, nodes)
    at_rest = _face_strains(ops, column, nodes - 1)
    shapes, forces = [_deflection(ops, nodes)], [_forces(ops, column, nodes - 1)]
    status, strains = "stable", np.zeros(2)
    rest = extreme = shapes[0].mean()
    direction, furthest, unread = 1.0, 0.0, False
    while turns and (len(shapes) - 1) * step < length + 30 * column.period:
        if not _advance(ops, step):
            status = "not converged"
            break
        shapes.append(_deflection(ops, nodes))
        forces.append(_forces(ops, column, nodes - 1))
        crushed = -ops.nodeDisp(nodes - 1, 1) > CRUSHED_SHORTENING * column.span
        if crushed or np.abs(shapes[-1]).max() > column.arm * np.tan(LARGEST_ROTATION):
            status = "collapsed"
            break
        mean = shapes[-1].mean()
        if abs(mean - rest) > furthest:
            furthest, unread = abs(mean - rest), True
        elif unread:
            strains, unread = (_face_strains(ops, column, nodes - 1) - at_rest).max(axis=1), False
        # A turn counts once the column has come back by 2%: higher modes make smaller ones.
        if direction * (mean - extreme) > 0:
            extreme = mean
        elif abs(mean - extreme) >= 0.02 * furthest:
            direction, extreme = -direction, mean
            turns -= (len(shapes) - 1) * step >= length
    if unread:
        strains = (_face_strains(ops, column, nodes - 1) - at_rest).max(axis=1)
    time = np.linspace(0.0, step * (len(shapes) - 1), len(shapes))
    return _Run(status, time, np.array(shapes), np.array(forces), strains)


def _deflection(ops: Any, nodes: int) -> Floats:
    return np.array([ops.nodeDisp(node, 2) for node in range(nodes)])


def _forces(ops: Any, column: Column, elements: int) -> tuple[float, float]:
    base, middle, top = (ops.eleForce(element) for element in (0, elements // 2, elements - 1))
    if column.supports == "cantilever":
        return -2 * base[2] / column.span, abs(base[1])
    held = np.array([-base[2], top[5]]) @ [fixity[2] for fixity in _FIXITY[column.supports]]
    return 8 * (middle[2] + held / 2) / column.span, max(abs(base[1]), abs(top[4]))


def _face_strains(ops: Any, column: Column, elements: int) -> Floats:
    """Return the concrete's compression and the bars' largest strain, along the span.

    Each is a mean over one section depth, as the strain at a single point depends on the mesh.
    """
    states = np.array(
        [
            [ops.sectionDeformation(element, point)[:2] for point in range(1, _POINTS + 1)]
            for element in range(elements)
        ]
    )
    means = states.mean(axis=1).repeat(20, axis=0)
    window = round(column.section.depth / column.span * len(means))
    stretch, curvature = uniform_filter1d(means, max(window, 1), axis=0).T
    concrete = np.abs(curvature) * column.section.depth / 2 - stretch
    return np.array([concrete, np.abs(curvature) * column.section.bars.height[-1] + stretch])


def _mean_rates(run: _Run) -> StrainRates:
    """Return the strains at the peak over the time of rise, as timed from 10% to 90% of it."""
    travel = np.maximum.accumulate(np.abs((run.deflection - run.deflection[0]).mean(axis=1)))
    early, late = np.interp(np.array([0.1, 0.9]) * travel[-1], travel, run.time)
    if late <= early:
        return StrainRates(0.0, 0.0)
    return StrainRates(*(0.8 * np.maximum(run.strains, 0.0) / (late - early)).tolist())
