"""The column against hand calculation, concreteproperties, OpenSees and beam-column theory."""

import numpy as np
import pytest
from scipy.optimize import brentq

from blastquake.loads.pulses import triangular_pulse
from blastquake.members.column_fibre import StrainRates, define_fibre_section
from blastquake.members.column_response import column_response
from blastquake.members.moment_curvature import moment_curvature
from blastquake.opensees import load_opensees
from blastquake.pool import run_isolated

ROW = 2 * np.pi * 25**2 / 4  # mm² of bars at 72.5 mm and at 277.5 mm from the compressed face


def nominal_moment(column, ratio):
    """Our moment, N m, when the face reaches the design codes' strain of 0.003."""
    curve = moment_curvature(column.section, ratio * column.section.axial_capacity)
    return np.interp(0.003, curve.face_strain, curve.moment)


def test_axial_capacity_of_equation_6(column):
    by_hand = 0.85 * 35 * (122_500 - 1963.5) + 400 * 1963.5
    assert column.section.axial_capacity == pytest.approx(by_hand, rel=1e-6)


@pytest.mark.parametrize("ratio", [0.0, 0.21, 0.4])
def test_moment_against_the_aci_stress_block(column, ratio):
    def forces(neutral_axis):
        block, depths = 0.8 * neutral_axis, np.array([72.5, 277.5])
        stress = np.clip(600 * (1 - depths / neutral_axis), -400, 400) - 29.75 * (depths < block)
        return np.r_[29.75 * 350 * block, ROW * stress], 175 - np.r_[block / 2, depths]

    load = ratio * column.section.axial_capacity
    by_hand = np.dot(*forces(brentq(lambda c: forces(c)[0].sum() - load, 10, 350))) / 1e3
    assert nominal_moment(column, ratio) == pytest.approx(by_hand, rel=0.03)


@pytest.mark.slow
def test_moment_against_concreteproperties(column):
    pytest.importorskip("concreteproperties")
    from concreteproperties import Concrete, ConcreteSection, SteelBar, add_bar_rectangular_array
    from concreteproperties import stress_strain_profile as profiles
    from sectionproperties.pre.library import rectangular_section

    strains = np.linspace(0, 0.002, 11)
    concrete = Concrete(
        name="unconfined Kent-Park",
        density=2.5e-6,
        stress_strain_profile=profiles.ConcreteLinear(elastic_modulus=35e3),
        ultimate_stress_strain_profile=profiles.ConcreteUltimateProfile(
            strains=[-0.001, *strains, 0.003],
            stresses=[0, *(35 * (1 - (1 - strains / 0.002) ** 2)), 35 * (1 - 0.4075)],
            compressive_strength=35,
        ),
        flexural_tensile_strength=0,
        colour="grey",
    )
    steel = SteelBar("bars", 7.85e-6, profiles.SteelHardening(400, 200e3, 0.12, 600), "black")
    geometry = add_bar_rectangular_array(
        rectangular_section(d=350, b=350, material=concrete),
        *(ROW / 2, steel, 2, 205, 2, 205),
        anchor=(72.5, 72.5),
    )
    theirs = ConcreteSection(geometry)
    unconfined = column.replace(section=column.section.replace(tie_spacing=2.0))
    for ratio in (0.0, 0.21, 0.4):
        result = theirs.ultimate_bending_capacity(n=ratio * column.section.axial_capacity)
        assert nominal_moment(unconfined, ratio) == pytest.approx(result.m_x / 1e3, rel=0.005)


def opensees_moments(section, axial_load, curvatures, rates):
    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node, fixity in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, *fixity)
    define_fibre_section(ops, section, 70, rates)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    for tag, kind, load in ((1, "Constant", (-axial_load, 0, 0)), (2, "Linear", (0, 0, 1.0))):
        ops.timeSeries(kind, tag)
        ops.pattern("Plain", tag, tag)
        ops.load(2, *map(float, load))
    ops.test("NormUnbalance", 1e-3, 50)
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    moments = [0.0]
    for step in np.diff(curvatures):
        ops.integrator("DisplacementControl", 2, 3, float(step) / 4)
        assert ops.analyze(4) == 0
        moments.append(ops.getLoadFactor(2))
    return np.array(moments)


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [0.0, 0.21, 0.4])
def test_moment_curvature_against_an_opensees_section(column, ratio):
    """OpenSees's fibres unload along their own path, while ours go back down the same curve."""
    load = ratio * column.section.axial_capacity
    ours = moment_curvature(column.section, load)
    theirs = run_isolated(
        opensees_moments, column.section, load, ours.curvature.values, StrainRates(0.0, 0.0)
    )
    assert np.abs(ours.moment - theirs).max() < 0.03 * theirs.max()
    assert ours.moment.max() == pytest.approx(theirs.max(), rel=0.005)


def exact_amplification(supports, share_of_euler):
    """Largest deflection under uniform load, from EI w'''' + N w'' = q, over that with no N."""
    effective = {"simple": 1, "fixed-pinned": 0.6992, "fixed-fixed": 0.5, "cantilever": 2}[supports]

    def deflection(share):
        k = np.pi / effective * np.sqrt(share)

        def terms(x, order):  # derivatives of sin kx, cos kx, x, 1 and the particular solution
            phase = k * x + order * np.pi / 2
            powers = [[x, 1, x**2 / 2], [1, 0, x], [0, 0, 1], [0, 0, 0]][order]
            sine, cosine = k**order * np.sin(phase), k**order * np.cos(phase)
            return np.array([sine, cosine, powers[0], powers[1], powers[2] / k**2])

        top = {
            "cantilever": [terms(1, 2), terms(1, 3) + k**2 * terms(1, 1)],
            "fixed-fixed": [terms(1, 0), terms(1, 1)],
        }.get(supports, [terms(1, 0), terms(1, 2)])
        ends = np.array([terms(0, 0), terms(0, 2 if supports == "simple" else 1), *top])
        weights = np.r_[np.linalg.solve(ends[:, :4], -ends[:, 4]), 1]
        return max(terms(x, 0) @ weights for x in np.linspace(0, 1, 201))

    return deflection(share_of_euler) / deflection(1e-4)


def test_the_exact_solution_is_timoshenkos():
    u = np.pi / 2 * np.sqrt(0.5)
    simple = 12 * (2 / np.cos(u) - 2 - u**2) / (5 * u**4)
    assert exact_amplification("simple", 0.5) == pytest.approx(simple, rel=1e-3)


@pytest.mark.parametrize(
    ("supports", "error"),
    [("simple", 0.027), ("fixed-pinned", -0.106), ("fixed-fixed", -0.146), ("cantilever", -0.261)],
)
def test_elastic_amplification_at_half_of_eulers_load(column, supports, error):
    """Close on simple supports. On the others the equivalent lateral load is unconservative."""
    length = np.pi * np.sqrt(0.5 * column.bilinear.rigidity / column.axial_load)
    short = column.replace(supports=supports)
    member = short.replace(span=length / short.constants.effective_length)
    pulse = triangular_pulse(100.0, 1000 * member.period)
    peaks = [column_response(member, pulse, p_delta=on).peak_displacement for on in (True, False)]
    amplification = peaks[0] / peaks[1]
    implied = {"simple": 9.6, "fixed-pinned": 185 / 8, "fixed-fixed": 48, "cantilever": 4}[supports]
    load = member.axial_load * member.span**2 / member.bilinear.rigidity
    assert amplification == pytest.approx(1 / (1 - load / implied), rel=0.001)
    exact = exact_amplification(supports, 0.5)
    assert amplification / exact - 1 == pytest.approx(error, abs=0.002)
