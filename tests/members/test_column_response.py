"""The column's equivalent oscillator."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from blastquake.errors import InputError
from blastquake.loads.airblast import airblast
from blastquake.loads.pulses import Pulse, triangular_pulse
from blastquake.members.column import SUPPORTS
from blastquake.members.column_response import column_blast_response, column_response
from blastquake.members.column_stepping import column_oscillator, energy_limits
from blastquake.members.moment_curvature import moment_curvature
from blastquake.members.oscillator import Oscillator, ResistanceRange

BLAST = airblast(35, 3.5).pulse()


def imbalance(response):
    energy = response.energy
    left = energy.pressure + energy.axial - energy.kinetic - energy.internal - energy.mass_change
    return float(abs(left).max() / energy.pressure.max())


@pytest.mark.parametrize("supports", SUPPORTS)
@pytest.mark.parametrize("duration", [1e-6, 0.002, 0.05])
def test_without_either_effect_it_is_the_exact_oscillator(column, supports, duration):
    member = column.replace(supports=supports)
    resistances = [resistance for _, resistance in member.range_ends]
    ranges = zip(
        np.array(member.constants.load_mass) * member.mass,
        [*member.stiffnesses, 0.0],
        [*resistances, resistances[-1]],
        strict=True,
    )
    load = resistances[-1] + 2 * 3500 / duration
    exact = Oscillator(tuple(ResistanceRange(*r) for r in ranges)).peak_response(load, duration)
    pulse = triangular_pulse(load / member.loaded_area, duration)
    response = column_response(member, pulse, p_delta=False, strain_rate=False)
    assert response.ductility > 1.5
    assert response.peak_displacement == pytest.approx(exact.displacement, rel=0.003)
    assert response.time_of_peak == pytest.approx(exact.time, rel=0.01)


def test_p_delta_and_strain_rate_against_an_adaptive_integrator(column):
    """The plastic phase of a simple span, from the state just after its hinge has formed."""
    member = column.replace(eccentricity=0.02)
    response = column_response(member, BLAST.scaled(2.0))
    history = response.history
    start = history.isel(time=int((history.effective_mass < 0.7 * member.mass).argmax("time")) + 9)

    def motion(_, state):
        rate = abs(state[1]) / (1.5 * (0.08 * 1.5 + 0.022 * 0.025 * 400))
        moment = float(moment_curvature(member.section, member.axial_load, rate).plastic_moment)
        return state[1], 8 * (member.axial_load * (state[0] + 0.02) - moment) / 3 / (0.66 * 918.75)

    def stopped(_, state):
        return state[1]

    stopped.terminal = True
    state = [float(start.displacement), float(start.velocity)]
    solution = solve_ivp(motion, (0, 1), state, events=stopped, rtol=1e-5, atol=1e-8)
    assert response.peak_displacement == pytest.approx(solution.y[0, -1], rel=0.002)


@pytest.mark.parametrize("supports", SUPPORTS)
def test_interpolating_over_the_rate_matches_recomputing_the_section(column, supports):
    member = column.replace(supports=supports)
    quick = column_response(member, BLAST)
    slow = column_response(member, BLAST, recompute_section=True)
    assert 0 < abs(quick.peak_displacement / slow.peak_displacement - 1) < 1e-3


def test_strength_follows_the_rate_down_to_the_peak(column):
    response = column_response(column, BLAST)
    moment = response.history.plastic_moment / column.bilinear.plastic_moment
    assert moment.max() > 1.2
    assert moment.sel(time=response.time_of_peak) < 1.1
    static = column_response(column, BLAST, strain_rate=False)
    upright = column_response(column, BLAST, p_delta=False)
    assert upright.peak_displacement < response.peak_displacement < static.peak_displacement


def test_rebound_is_elastic_about_the_permanent_set(column):
    response = column_response(column, BLAST, p_delta=False, strain_rate=False)
    swing = response.peak_displacement - response.rebound_displacement
    assert swing == pytest.approx(2 * column.yield_displacement, rel=1e-3)


def test_suction_yields_the_column_backwards(column):
    forward = column_response(column, BLAST)
    backward = column_response(column, BLAST.scaled(-1))
    assert backward.history.displacement.min() == pytest.approx(-forward.peak_displacement)


def test_a_late_second_pulse_and_a_clock_time_are_not_missed(column):
    time = np.array([0, 0.001, 0.3, 0.3 + 1e-7, 0.3 + BLAST.end])
    late = Pulse(86_400 + time, np.array([1e3, 0, 0, BLAST.peak, 0]))
    expected = column_response(column, BLAST)
    response = column_response(column, late)
    assert response.peak_displacement == pytest.approx(expected.peak_displacement, rel=0.003)
    assert response.time_of_peak - 86_400.3 == pytest.approx(expected.time_of_peak, rel=0.02)


def test_no_load_leaves_the_column_at_rest(column):
    member = column.replace(eccentricity=0.05)
    response = column_response(member, triangular_pulse(0.0, 0.01))
    assert response.history.displacement.values == pytest.approx(member.initial_displacement)


def test_instability_begins_where_the_net_resistance_has_no_energy_left(column):
    member = column.with_axial_ratio(0.4)
    stiffness, softening = member.stiffnesses[0], 8 * member.axial_load / 3
    yielding, resistance = member.range_ends[0]
    elastic = (stiffness - softening) * yielding**2 / 2
    plastic = (resistance - softening * yielding) ** 2 / (2 * softening)
    impulse = 0.78 * (2 * member.mass * (elastic / 0.78 + plastic / 0.66)) ** 0.5 / 1.05
    assert energy_limits(column_oscillator(member), 0.3)[1] == pytest.approx(impulse, rel=1e-4)
    below, above = (
        column_response(member, triangular_pulse(2e5 * share * impulse, 1e-5), strain_rate=False)
        for share in (0.995, 1.005)
    )
    assert (below.status, above.status) == ("excessive rotation", "unstable")
    assert np.isfinite(below.peak_displacement)
    assert above.failed
    assert above.peak_displacement == np.inf
    assert "FAILED: unstable" in str(above)


def test_a_beam_cannot_bend_without_end(column):
    response = column_response(column.with_axial_ratio(0), BLAST.scaled(20))
    assert response.status == "excessive rotation"


def test_cladding_collects_load(column):
    clad = column_response(column.replace(loaded_width=0.7), BLAST)
    doubled = column_response(column, BLAST.scaled(2))
    assert clad.peak_displacement == pytest.approx(doubled.peak_displacement)


def test_warnings(column):
    assert column_blast_response(column, 10, 6).warnings == ()
    assert "shear" in column_blast_response(column, 35, 4).warnings[0]
    assert "spent" in str(column_blast_response(column.with_axial_ratio(0.4), 100, 5.7))
    assert "too close" in column_blast_response(column, 100, 5).warnings[-1]
    assert "too close" in column_blast_response(column, 1, 2).warnings[-1]


def test_support_shear_is_half_the_resistance_of_a_simple_span(column):
    response = column_response(column, BLAST, strain_rate=False)
    assert response.support_shear == pytest.approx(4 * column.bilinear.plastic_moment / 3)


@pytest.mark.parametrize(("supports", "shear"), [("simple", 0.5), ("cantilever", 1.0)])
def test_dynamic_reaction_from_the_inertia_of_the_static_shape(column, supports, shear):
    """Moments about the centre of the inertia forces, between a support and the crest."""
    x = np.linspace(0, 1, 1001)
    shape = x**4 - 4 * x**3 + (8 * x if supports == "simple" else 6 * x**2)
    of_resistance = shear * 0.5 / np.average(x, weights=shape)
    member = column.with_axial_ratio(0, supports=supports)
    sudden = column_response(member, triangular_pulse(1e7, 1e-5))
    assert sudden.dynamic_reaction == pytest.approx((shear - of_resistance) * 1.05e7, abs=5e4)
    lasting = column_response(member, triangular_pulse(1e4, 10.0))
    assert lasting.dynamic_reaction == pytest.approx((shear + of_resistance) * 1.05e4, rel=0.01)


def test_bad_loads_are_refused(column):
    with pytest.raises(InputError, match="must be a Pulse"):
        column_response(column, airblast(35, 4))
    with pytest.raises(InputError, match="time unit"):
        column_response(column, triangular_pulse(1e3, 5000.0))


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    supports=st.sampled_from(list(SUPPORTS)),
    ratio=st.floats(0, 0.95),
    depth=st.floats(0.3, 0.9),
    side_bars=st.integers(0, 1),
    strength=st.floats(15e6, 90e6),
    eccentricity=st.floats(0, 0.03),
    pressures=st.lists(st.floats(-2e5, 3e6), min_size=1, max_size=6),
)
def test_energy_balances_for_any_column_and_load(
    column, supports, ratio, depth, side_bars, strength, eccentricity, pressures
):
    section = column.section.replace(depth=depth, side_bars=side_bars, concrete_strength=strength)
    try:
        member = column.with_axial_ratio(
            ratio, section=section, supports=supports, eccentricity=eccentricity
        )
    except InputError:
        assume(False)
    pulse = Pulse(0.002 * np.arange(len(pressures) + 1), np.array([1e6, *pressures]))
    assert imbalance(column_response(member, pulse)) < 0.002
    assert member.bilinear.plastic_moments.min() >= 0.999 * member.bilinear.plastic_moment
