"""Turns a frame into an OpenSees model. Use it only inside a child process."""

from itertools import count, islice, product
from math import hypot
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blastquake.errors import SolverError
from blastquake.frames.description import Frame, Modelling
from blastquake.frames.layout import (
    CRACK_SOFTENING,
    CRUSHED_UNLOADING,
    GRAVITY_STEPS,
    STEEL_CURVATURE,
    Array,
    Layout,
    Member,
    Strut,
    gravity_failure,
    lobatto,
)
from blastquake.frames.modes import rayleigh_coefficients
from blastquake.frames.stepping import Stepper
from blastquake.opensees import load_opensees
from blastquake.sections.materials import ConcreteLaw, Steel
from blastquake.units import GRAVITY

_FLOOR_LINK_STIFFNESS = 1e12
_RIGID = 1e20
_SPARE_MODES = 3
_UNBALANCE = 1e-5
"""The unbalanced force that a static fallback may leave, as a share of the weight."""


def define_material(ops: Any, tag: int, law: ConcreteLaw | Steel) -> None:
    """Define a law in OpenSees, as ``Steel02`` or ``Concrete02``."""
    if isinstance(law, Steel):
        steel = (law.yield_strength, law.modulus, law.hardening)
        ops.uniaxialMaterial("Steel02", tag, *steel, *STEEL_CURVATURE)
    else:
        peak = (-law.peak_stress, -law.peak_strain)
        residual = (-law.residual_stress, -law.residual_strain)
        tension = (law.tensile_strength, CRACK_SOFTENING * law.modulus)
        ops.uniaxialMaterial("Concrete02", tag, *peak, *residual, CRUSHED_UNLOADING, *tension)


def are_modes(eigenvalues: Array, shapes: Array, masses: Array) -> bool:
    """Tell whether eigenvalues are real numbers, and shapes orthonormal with respect to mass."""
    if not (np.isfinite(eigenvalues).all() and np.isfinite(shapes).all()):
        return False
    products = shapes * masses @ shapes.T
    return abs(eigenvalues).min() > 1e-12 and np.allclose(products, np.eye(len(shapes)), atol=1e-4)


def _orthonormal(shapes: Array, masses: Array) -> Array:
    roots = np.sqrt(np.maximum(masses, 1e-12 * masses.max()))
    return np.asarray(np.linalg.qr((shapes * roots).T).Q.T / roots)


class Model(Layout):
    """A frame in OpenSees, standing under its gravity load at time zero.

    In three dimensions the floor is rigid in its plane, but holds each frame line at one joint
    only, unless the modelling asks for ``rigid_floors``.

    The layout's ``joints`` are node tags, and ``columns[storey, line, position]`` element tags.
    """

    def __init__(self, frame: Frame, modelling: Modelling) -> None:
        super().__init__(frame, modelling)
        self.tags = count(self.joints.size + 1)
        self._materials: dict[ConcreteLaw | Steel, int] = {}
        self._integrations: dict[tuple[str, bool, float, float], int] = {}

        self.ops: Any = load_opensees()
        self.ops.wipe()
        self.ops.model("basic", "-ndm", 3 if self.spatial else 2, "-ndf", 6 if self.spatial else 3)
        self._add_joints()
        self.floor_nodes = self._add_rigid_floors() if self.spatial else []
        self.elements = [self._element(member) for member in self.members]
        self.columns = np.array(self.elements)[self.column_members]
        self._apply_gravity()
        if self.struts:
            self.bare_damping = rayleigh_coefficients(self)
        for strut in self.struts:
            self._add_strut(strut)

    def _add_joints(self) -> None:
        levels = [0.0, *self.frame.floor_levels]
        dofs = (1, 2) if self.spatial else (1,)
        self._mass_dofs = list(product(self.joints[1:].ravel().tolist(), dofs))
        for (level, line, position), node in np.ndenumerate(self.joints):
            across = [float(self.y[line])] if self.spatial else []
            self.ops.node(int(node), float(self.x[position]), *across, float(levels[level]))
            if level == 0:
                turn = int(self.frame.base == "fixed")
                self.ops.fix(
                    int(node), *((1, 1, 1, turn, turn, 1) if self.spatial else (1, 1, turn))
                )
            else:
                mass = float(self.joint_masses[level - 1, line, position])
                self.ops.mass(int(node), *[mass] * len(dofs), *[0.0] * (4 if self.spatial else 2))
        if self.modelling.rigid_floors and not self.spatial:
            for first, *others in self.joints[1:, 0].tolist():
                for node in others:
                    self.ops.equalDOF(first, node, 1)

    def _add_rigid_floors(self) -> list[int]:
        ops, link, centres = self.ops, next(self.tags), []
        ops.uniaxialMaterial("Elastic", link, _FLOOR_LINK_STIFFNESS)
        for joints, level in zip(self.joints[1:], self.frame.floor_levels, strict=True):
            centre = next(self.tags)
            ops.node(centre, *self.centre_of_mass, float(level))
            ops.fix(centre, 0, 0, 1, 1, 1, 0)
            held = {1: joints[:, len(self.x) // 2], 2: joints[len(self.y) // 2, :]}
            if self.modelling.rigid_floors:
                held = dict.fromkeys(held, joints.ravel())
            for direction, nodes in held.items():
                for joint in nodes.tolist():
                    anchor = next(self.tags)
                    ops.node(anchor, *ops.nodeCoord(joint))
                    ops.fix(anchor, 0, 0, 1, 1, 1, 0)
                    ops.rigidDiaphragm(3, centre, anchor)
                    tag = next(self.tags)
                    ops.element("zeroLength", tag, anchor, joint, "-mat", link, "-dir", direction)
            centres.append(centre)
        return centres

    def _material(self, law: ConcreteLaw | Steel) -> int:
        if law not in self._materials:
            tag = self._materials[law] = next(self.tags)
            if self.modelling.elastic:
                self.ops.uniaxialMaterial("Elastic", tag, law.modulus)
            else:
                define_material(self.ops, tag, law)
        return self._materials[law]

    def _integration(self, member: Member) -> int:
        kind = (member.section, member.axis == "z", round(member.length, 6), member.end_flexibility)
        if kind not in self._integrations:
            section, materials = self.frame.sections[member.section], self.frame.materials
            torsion = ["-GJ", section.torsional_stiffness(materials)] if self.spatial else []
            fibres = self.fibres(member)
            laws = [self._material(fibre.law) for fibre in fibres]
            tag = self._integrations[kind] = next(self.tags)
            self.ops.section("Fiber", tag, *torsion)
            for fibre, law in zip(fibres, laws, strict=True):
                self.ops.fiber(fibre.y, fibre.z, fibre.area, law)
            if member.end_flexibility:
                self._integrate_with_springs(tag, member)
            else:
                self.ops.beamIntegration("Lobatto", tag, tag, self.modelling.integration_points)
        return self._integrations[kind]

    def _integrate_with_springs(self, section: int, member: Member) -> None:
        """Add a point at each end whose elastic section bends as much as the spring turns."""
        spring, rigidity = next(self.tags), member.length / member.end_flexibility
        others = (member.length / member.cross_flexibility, 1.0, _RIGID) if self.spatial else ()
        self.ops.section("Elastic", spring, 1.0, _RIGID, rigidity, *others)
        places, weights = lobatto(self.modelling.integration_points).T.tolist()
        sections = [spring, *[section] * len(places), spring]
        rule = (*sections, 0.0, *places, 1.0, 1.0, *weights, 1.0)
        self.ops.beamIntegration("UserDefined", section, len(sections), *rule)

    def _add_strut(self, strut: Strut) -> None:
        ops, (law, strained, probe, tag) = self.ops, islice(self.tags, 4)
        define_material(ops, law, strut.law)
        # Whether a new truss counts the settlement so far depends on the version, so ask one.
        ops.element("Truss", probe, *strut.ends, strut.area, law)
        settled = ops.eleResponse(probe, "deformations")[0] / hypot(*strut.vector)
        ops.remove("element", probe)
        ops.uniaxialMaterial("InitStrainMaterial", strained, law, strut.initial_strain - settled)
        ops.element("Truss", tag, *strut.ends, strut.area, strained)

    def _element(self, member: Member) -> int:
        integration, tag = self._integration(member), next(self.tags)
        geometry = "PDelta" if member.axis == "z" and self.modelling.p_delta else "Linear"
        plane = (1.0, 0.0, 0.0) if member.axis == "y" else (0.0, -1.0, 0.0)
        arguments: list[str | float] = list(plane) if self.spatial else []
        if any(member.offsets):
            axis = np.eye(3 if self.spatial else 2)[int(member.axis == "y")]
            ends = [member.offsets[0], -member.offsets[1]]
            arguments += ["-jntOffset", *np.outer(ends, axis).ravel().tolist()]
        self.ops.geomTransf(geometry, tag, *arguments)
        limits = ("-iter", self.modelling.element_iterations, self.modelling.element_tolerance)
        self.ops.element("forceBeamColumn", tag, *member.ends, tag, integration, *limits)
        return tag

    def _apply_gravity(self) -> None:
        ops = self.ops
        self.new_pattern("Linear")
        for tag, member in zip(self.elements, self.members, strict=True):
            if member.axis != "z":
                across = (-member.gravity, *[0.0] * self.spatial)
                ops.eleLoad("-ele", tag, "-type", "-beamUniform", *across)
        loads = self.joint_loads.ravel().tolist()
        for node, force in zip(self.joints[1:].ravel().tolist(), loads, strict=True):
            ops.load(node, *((0, 0, -force, 0, 0, 0) if self.spatial else (0, -force, 0)))
        stepper = self.start_analysis("Static", ("LoadControl", 1 / GRAVITY_STEPS), 1e-8)

        def attempt(fraction: float) -> bool:
            ops.integrator("LoadControl", fraction / GRAVITY_STEPS)
            return bool(ops.analyze(1) == 0)

        if not all(stepper.advance(attempt) for _ in range(GRAVITY_STEPS)):
            raise SolverError(gravity_failure(ops.getTime()))
        ops.loadConst("-time", 0.0)

    def start_analysis(self, kind: str, integrator: tuple[Any, ...], tolerance: float) -> Stepper:
        """Replace the analysis with a ``Static`` or ``Transient`` one, and return its stepper."""
        self.ops.wipeAnalysis()
        self.ops.constraints("Transformation" if self.spatial else "Plain")
        self.ops.numberer("RCM")
        self.ops.system("UmfPack" if self.spatial else "ProfileSPD")
        weight = GRAVITY * float(self.floor_inertia[:, 0].sum())
        stepper = Stepper(self.ops, tolerance, _UNBALANCE * weight if kind == "Static" else None)
        self.ops.integrator(*integrator)
        self.ops.analysis(kind)
        return stepper

    def new_pattern(self, *series: Any) -> int:
        """Open a load pattern on a new time series, for the loads that follow; return its tag."""
        tag = next(self.tags)
        self.ops.timeSeries(series[0], tag, *series[1:])
        self.ops.pattern("Plain", tag, tag)
        return tag

    def load_floors(self, forces: ArrayLike) -> None:
        """Add floor forces (N, N m) to the open pattern, spread over the joints like inertia."""
        nodal = self.joint_forces(forces)
        for node, force in zip(self.joints[1:].ravel().tolist(), nodal.tolist(), strict=True):
            self.ops.load(node, *force, *[0.0] * (4 if self.spatial else 2))

    def floors(self, nodal: Any) -> Array:
        """Return the floor coordinates of ``nodal(node, dof)``, such as ``ops.nodeDisp``."""
        return self.floor_motion(np.array([nodal(node, dof) for node, dof in self._mass_dofs]))

    def joint_modes(self, modes: int) -> tuple[Array, Array]:
        """Return the lowest eigenvalues and shapes, checked, as :class:`Layout` describes.

        ARPACK can report success without converging, most of all when the next mode is close to
        the last one asked for. So spare modes are asked for, and more until all are sound.
        """
        masses = np.repeat(self.joint_masses, 2 if self.spatial else 1)
        spare = _SPARE_MODES
        while True:
            # The iterative solver needs about twice as many masses as modes.
            direct = 2 * (modes + spare) + 8 > min(self.joint_masses.size, self.mode_count)
            asked = ("-fullGenLapack", modes) if direct else ("-genBandArpack", modes + spare)
            eigenvalues = np.array(self.ops.eigen(*asked))
            shapes = np.array(
                [
                    [self.ops.nodeEigenvector(node, mode, dof) for node, dof in self._mass_dofs]
                    for mode in range(1, len(eigenvalues) + 1)
                ]
            )
            if direct:  # Its shapes have any size, and those of equal periods any angle.
                shapes = _orthonormal(shapes, masses)
            if are_modes(eigenvalues, shapes, masses):
                return eigenvalues[:modes], shapes[:modes]
            if direct:
                raise SolverError("OpenSees found no sound modes. Check the masses and sections.")
            spare *= 3

    def column_states(self) -> Array:
        """Return each column's tension, end moments and end rotations from its chord, along x."""
        ask, tags = self.ops.eleResponse, self.columns.ravel().tolist()
        return np.array([ask(n, "basicForce")[:3] + ask(n, "basicDeformation")[1:3] for n in tags])

    def base_reactions(self, *flag: str) -> Array:
        """Return the forces on the supports, summed: along x, along y, and the moments about y.

        The last is the sum of the columns' own base moments, without the axial couple.
        """
        self.ops.reactions(*flag)
        total = np.sum([self.ops.nodeReaction(n) for n in self.joints[0].ravel().tolist()], axis=0)
        return -total[[0, 1, 4]] if self.spatial else np.array([-total[0], 0.0, total[2]])
