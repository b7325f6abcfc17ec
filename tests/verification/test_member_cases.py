"""The member check against the handbook's examples, plate theory and closed forms."""

import math

import numpy as np
import pytest
from support.paths import MEMBERS, TUTORIAL

import blastquake as bq
from blastquake.members.mechanism import mechanism
from blastquake.members.plates import plate_factors
from blastquake.members.working import Working
from blastquake.sections.capacity import stress_block
from blastquake.units import INCH, KIP, POUND_FORCE, PSI

WALL = bq.load_member(MEMBERS / "wall.toml")
SLAB = bq.load_member(MEMBERS / "ufc_4a1_wall.toml")


def example(name):
    pulse = bq.read_pressure_history(MEMBERS / f"{name[:7]}_pressure.csv")
    check = bq.check_member(MEMBERS / f"{name}.toml", pulse)
    return check, {rule.name: rule for rule in check.rules}


@pytest.mark.parametrize(
    ("name", "kips", "period", "inches"),
    [
        ("ufc_4a1_wall", 24.13e-3 * 144 * 180, 0.0161, 2.8 * 0.098),
        ("ufc_4a6_beam", 1.23679 * 240, 0.0253, 1.29),
        ("ufc_5a1_steel_beam", 70.7, 0.0328, 2.69),
    ],
)
def test_resistance_period_and_deflection_of_the_examples(name, kips, period, inches):
    check, _ = example(name)
    assert check.verdict == "pass"
    assert check.response.resistance / KIP == pytest.approx(kips, rel=0.03)
    assert check.response.period == pytest.approx(period, rel=0.03)
    assert check.response.peak_displacement / INCH == pytest.approx(inches, rel=0.05)


def test_the_shears_of_example_4a1():
    _, rules = example("ufc_4a1_wall")
    found = [rules[f"Diagonal tension, {way} support"].demand / PSI for way in ("short", "long")]
    assert found == pytest.approx([99.1, 91.0], rel=0.03)
    assert rules["Diagonal tension, long support"].capacity / PSI == pytest.approx(124.4, rel=1e-3)


def test_the_shears_ties_and_rebound_of_example_4a6():
    _, rules = example("ufc_4a6_beam")
    direct, ties, rebound = rules["Direct shear, support"], rules["Least ties"], rules["Rebound"]
    pounds = np.array([direct.demand, direct.capacity]) / POUND_FORCE
    assert pounds == pytest.approx([148_415, 386_694], rel=1e-3)
    assert rules["Diagonal tension, support"].demand / PSI == pytest.approx(235.2, rel=1e-3)
    assert ties.demand * 18 * 9 == pytest.approx(0.38, abs=0.005)
    assert rules["Tie spacing"].capacity / INCH == pytest.approx(13.56, rel=1e-3)
    assert rebound.capacity / POUND_FORCE / 240 == pytest.approx(932.4, rel=0.005)
    assert rebound.demand / POUND_FORCE / 240 == pytest.approx(618.4, rel=0.1)  # A chart's 0.50.


def test_the_shear_and_compactness_of_example_5a1():
    _, rules = example("ufc_5a1_steel_beam")
    assert rules["Shear"].demand / KIP == pytest.approx(35.4, rel=0.005)
    # The example takes a web of 12 in, where 5-23 asks for the 11.46 in between the flanges.
    assert rules["Shear"].capacity / KIP == pytest.approx(77.6 * 11.46 / 12, rel=0.005)
    assert rules["Compact web"][1:3] == pytest.approx((53.1, 68.7), rel=1e-3)
    assert rules["Compact flange"][1:3] == (8.5, 8.5)


@pytest.mark.parametrize("aspect", [1.0, 1.25, 2.0, 4.0])
def test_a_simply_supported_plate_against_naviers_series(aspect):
    m, n = np.meshgrid(*[np.arange(1, 200, 2)] * 2)
    terms = (-1) ** ((m + n) // 2 - 1) / (m * n * (m**2 + (n / aspect) ** 2) ** 2)
    assert plate_factors(aspect, ()).deflection == pytest.approx(16 * terms.sum() / np.pi**6, 1e-4)


def test_a_fixed_plate_against_example_4a1_and_a_fixed_strip():
    charted = plate_factors(1.25, ("short", "long"))
    found = charted.deflection, charted.moments["long"], charted.moments["short"]
    assert found == pytest.approx((0.0018, 0.056, 0.068), rel=0.03)
    strip = plate_factors(4.0, ("short", "long"))
    assert (strip.deflection, strip.moments["short"]) == pytest.approx((1 / 384, 1 / 12), rel=0.005)


@pytest.mark.parametrize("short_moment", [0.2, 1.0, 5.0])
def test_a_slab_lies_just_under_johansens_yield_lines(short_moment):
    """The handbook counts two thirds of the moment in the corners, and so finds a little less."""
    slab = SLAB.replace(supports="simple")
    curve = mechanism(slab, {"short span": short_moment, "long span": 1.0}, 1.0, Working())
    a, b = sorted([slab.short_span / math.sqrt(short_moment), slab.long_span])
    johansen = 24 / (a * (math.sqrt(3 + (a / b) ** 2) - a / b)) ** 2 / slab.section.width
    assert 0.83 < curve.resistance / slab.loaded_area / johansen < 0.92


@pytest.mark.parametrize(
    ("supports", "first", "second"),
    [
        ("fixed-fixed", 24, 8 / 0.5**4),
        ("fixed-pinned", 128 / 9, 1 / (0.625**4 / 8 + 0.625**3 / 16)),
    ],
)
def test_a_weak_span_hinges_first_and_leaves_cantilevers(supports, first, second):
    curve = mechanism(
        WALL.replace(supports=supports), {"span": 1.0, "support": 4.0}, 1.0, Working()
    )
    assert curve.ranges[0].resistance * WALL.span == pytest.approx(first)
    assert curve.ranges[1].stiffness * WALL.span**3 == pytest.approx(second, rel=1e-3)


def test_the_stress_block_under_axial_load_by_hand():
    """With the neutral axis at 200 mm, the far bars yield and the near ones are at 420 MPa."""
    layers = [{"bars": 3, "diameter": 0.02, "depth": depth} for depth in (0.06, 0.44)]
    section = WALL.section.replace(width=0.4, depth=0.5, layers=layers)
    block, near, far = 0.85 * 25e6 * 0.4 * 0.17, 942.5e-6 * (420e6 - 21.25e6), 942.5e-6 * 500e6
    found = stress_block(section, 25e6, 500e6, block + near - far)
    assert found.moment == pytest.approx(block * 0.165 + (near + far) * 0.19, rel=1e-4)


@pytest.mark.parametrize("share", [0.0, 0.3, -0.3])
def test_a_static_load_and_added_mass_by_the_energy_of_an_impulse(share):
    """The static load takes its share of the resistance, and starts the spring from there."""
    member = WALL.replace(supports="simple", added_mass=400)
    bare = bq.member_response(member, bq.triangular_pulse(0.0, 1e-3))
    resistance, stiffness = bare.resistance, bare.system.spring.ranges[0].stiffness
    member = member.replace(static_load=share * resistance / member.span)
    response = bq.member_response(member, bq.triangular_pulse(2e8, 1e-5))
    energy, spare = (1000 * 3.5) ** 2 / (2 * 0.72 * 1025 * 3.5), (1 - share) * resistance
    travel = energy / spare + spare / (2 * stiffness)
    assert response.peak_displacement == pytest.approx(
        share * resistance / stiffness + travel, 2e-3
    )


@pytest.mark.parametrize("supports", ["simple", "fixed-pinned", "fixed-fixed", "cantilever"])
def test_the_best_estimate_of_a_column_is_its_own_oscillator(supports):
    column = bq.load_column(TUTORIAL / "column.toml")
    column, pulse = (
        column.replace(supports=supports, eccentricity=0.02),
        bq.airblast(300, 9).pulse(),
    )
    response = bq.member_response(column, pulse, method="best-estimate")
    expected = bq.column_response(column, pulse).peak_displacement
    assert response.peak_displacement == pytest.approx(expected, rel=1e-6)
