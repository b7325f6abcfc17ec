"""The OpenSees fibre column."""

import numpy as np
import pytest

from blastquake.errors import InputError
from blastquake.loads.airblast import airblast
from blastquake.loads.pulses import Pulse, triangular_pulse
from blastquake.members.column_fibre import FibreMesh, fibre_column_response

pytestmark = pytest.mark.slow
BLAST = airblast(35, 4).pulse()


def tangent_rigidity(column):
    """Uncracked, with the parabola's slope at the axial strain."""
    modulus = 35e9 * np.sqrt(1 - column.axial_load / (35e6 * 0.35**2 * 1.08))
    return modulus * 0.35**4 / 12 + (200e9 - modulus) * 1963.5e-6 * 0.1025**2


def test_a_small_impulse_gives_the_modal_solution(column):
    member, impulse = column.with_axial_ratio(0.05), 5.0
    response = fibre_column_response(
        member, triangular_pulse(2e6 * impulse, 1e-6), strain_rate=False
    )
    rigidity, mass = tangent_rigidity(member), member.mass / 3
    odd = np.arange(1, 40, 2)[:, None]
    wave = odd * np.pi / 3
    frequency = np.sqrt((rigidity * wave**4 - member.axial_load * wave**2) / mass)
    modes = 4 * 0.35 * impulse / (odd * np.pi * mass * frequency) * np.sin(odd * np.pi / 2)
    exact = (modes * np.sin(frequency * response.history.time.values)).sum(axis=0)
    assert response.peak_displacement == pytest.approx(exact.max(), rel=0.03)


@pytest.mark.parametrize(
    ("supports", "shear"),
    [("simple", 0.5), ("fixed-pinned", 0.625), ("fixed-fixed", 0.5), ("cantilever", 1.0)],
)
def test_a_slow_load_is_balanced_by_resistance_and_shear(column, supports, shear):
    member = column.with_axial_ratio(0.02, supports=supports)
    rise = 5 * member.period
    pulse = Pulse(np.array([0, rise]), np.array([0, 1e3]))
    response = fibre_column_response(member, pulse, strain_rate=False, mesh=FibreMesh(24, 14, 30))
    state = response.history.interp(time=0.95 * rise)
    assert state.resistance == pytest.approx(0.95 * 1050, rel=0.04)
    assert state.support_shear == pytest.approx(0.95 * 1050 * shear, rel=0.07)


@pytest.mark.parametrize(("supports", "lever"), [("simple", 0.5), ("cantilever", 1.0)])
def test_eccentricity_follows_the_secant_formula(column, supports, lever):
    member = column.with_axial_ratio(0.05, supports=supports, eccentricity=0.02)
    response = fibre_column_response(member, triangular_pulse(0.0, 0.001), strain_rate=False)
    angle = lever * 3 * np.sqrt(member.axial_load / tangent_rigidity(member))
    at_rest = response.history.deflection[0].max()
    assert at_rest == pytest.approx(0.02 * (1 / np.cos(angle) - 1), rel=0.03)


@pytest.mark.parametrize(("supports", "ratio"), [("simple", 0.0), ("fixed-fixed", 0.4)])
def test_the_default_mesh_and_step_are_converged(column, supports, ratio):
    member = column.with_axial_ratio(ratio, supports=supports)
    usual = fibre_column_response(member, BLAST)
    fine = fibre_column_response(member, BLAST, mesh=FibreMesh(48, 28, 500))
    assert usual.peak_displacement == pytest.approx(fine.peak_displacement, rel=0.02)


def test_the_rates_are_those_of_its_own_motion(column):
    response = fibre_column_response(column, BLAST)
    middle = response.history.deflection.sel(height=1.5)
    curvature_rate = float(np.pi**2 / 9 * middle.max() / middle.idxmax())
    lever = 0.175 + 0.1025
    assert 0.7 < sum(response.strain_rates) / (curvature_rate * lever) < 2.5
    static = fibre_column_response(column, BLAST, strain_rate=False)
    assert static.peak_displacement > response.peak_displacement


def test_collapse_is_not_a_number_of_millimetres(column):
    response = fibre_column_response(column.with_axial_ratio(0.4), BLAST.scaled(6))
    assert (response.status, response.peak_displacement) == ("collapsed", np.inf)


def test_an_odd_mesh_is_refused(column):
    with pytest.raises(InputError, match="even number"):
        fibre_column_response(column, BLAST, mesh=FibreMesh(elements=7))
