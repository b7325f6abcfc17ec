"""Pressure-impulse and mass-stand-off curves."""

import numpy as np
import pytest
from support.structures import SLAB

from blastquake.assess.pressure_impulse import mass_standoff_curve, pressure_impulse_curve
from blastquake.errors import InputError
from blastquake.loads.airblast import airblast
from blastquake.loads.pulses import triangular_pulse
from blastquake.members.column import SUPPORTS
from blastquake.members.column_response import column_blast_response, column_response


def assert_meets_asymptotes(curve):
    assert curve.impulse[0] == pytest.approx(float(curve.impulse_asymptote), rel=0.005)
    assert curve.pressure[-1] == pytest.approx(float(curve.pressure_asymptote), rel=0.01)


@pytest.mark.parametrize("ductility", [1, 5])
def test_asymptotes_of_a_simple_beam_by_hand(column, ductility):
    beam = column.with_axial_ratio(0)
    curve = pressure_impulse_curve(beam, ductility=ductility, points=5, strain_rate=False)
    resistance = 8 * beam.bilinear.plastic_moment / 3
    yielding = resistance * 5 * 3**3 / (384 * beam.bilinear.rigidity)
    elastic, plastic = 1 / 0.78, (ductility - 1) / 0.66
    force = resistance * (elastic / 2 + plastic) / (elastic + plastic)
    impulse = 0.78 * np.sqrt(918.75 * resistance * yielding * (elastic + 2 * plastic))
    assert curve.pressure_asymptote == pytest.approx(force / 1.05)
    assert curve.impulse_asymptote == pytest.approx(impulse / 1.05)
    assert_meets_asymptotes(curve)


@pytest.mark.parametrize("supports", SUPPORTS)
@pytest.mark.parametrize("degrees", [1, 10])
def test_a_loaded_column_meets_its_asymptotes(column, supports, degrees):
    member = column.with_axial_ratio(0.4, supports=supports, eccentricity=0.02)
    curve = pressure_impulse_curve(member, rotation_degrees=degrees, points=4, strain_rate=False)
    assert_meets_asymptotes(curve)
    assert ("topples" in curve.warnings) == (degrees == 10)


@pytest.mark.parametrize("limit", [{"rotation_degrees": 2}, {"ductility": 3}])
def test_the_slab_meets_its_asymptotes_and_its_limit(limit):
    curve = pressure_impulse_curve(SLAB, **limit)
    assert_meets_asymptotes(curve)
    reached = SLAB.response(curve.pressure.values, curve.duration.values).deflection
    assert reached == pytest.approx(float(curve.limit_deflection), rel=0.003)
    static = pressure_impulse_curve(SLAB, **limit, strain_rate=False)
    assert static.pressure_asymptote < curve.pressure_asymptote


def test_the_slabs_ductility_counts_from_the_equal_energy_yield():
    yielding = float(pressure_impulse_curve(SLAB, ductility=1, points=2).limit_deflection)
    path = np.linspace(0, 5 * yielding, 5001)
    resistance = SLAB.oscillator().resistance_at(path)
    assert np.trapezoid(resistance, path) == pytest.approx(4.5 * yielding * resistance[-1], 1e-5)


def test_every_point_brings_the_column_to_the_limit_and_not_past(column):
    curve = pressure_impulse_curve(column, rotation_degrees=1, points=8)
    for pressure, duration in zip(curve.pressure.values, curve.duration.values, strict=True):
        response = column_response(column, triangular_pulse(pressure, duration))
        assert 0.995 < response.rotation_degrees < 1.0001
    assert (curve.impulse > curve.impulse_asymptote).all()
    assert "shear" in curve.warnings


def test_standoffs_bring_each_member_to_the_limit(column):
    curve = mass_standoff_curve(column, [10, 1000], ductility=2)
    for mass, standoff in zip(curve.charge_mass.values, curve.standoff.values, strict=True):
        assert column_blast_response(column, mass, standoff).ductility == pytest.approx(2, 1e-3)
    assert curve.too_close.values.tolist() == [True, False]
    assert "too near" in curve.warnings
    blast = airblast(100, mass_standoff_curve(SLAB, 100, rotation_degrees=2).standoff.item())
    rotation = SLAB.response(blast.reflected_pressure, blast.equivalent_duration).support_rotation
    assert np.degrees(rotation) == pytest.approx(2, rel=1e-3)


def test_a_standoff_outside_the_airblast_model_is_not_invented(column):
    curve = mass_standoff_curve(column, [0.01, 100], rotation_degrees=2)
    assert np.isnan(curve.standoff.values).tolist() == [True, False]
    assert "outside the range" in curve.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "one limit"),
        ({"ductility": 2, "rotation_degrees": 2}, "one limit"),
        ({"ductility": -1}, "greater than zero"),
        ({"rotation_degrees": 20}, "ends at 12"),
        ({"rotation_degrees": 0.01}, "eccentric"),
        ({"ductility": 2, "points": 1}, "points"),
    ],
)
def test_bad_limits_are_refused(column, options, message):
    with pytest.raises(InputError, match=message):
        pressure_impulse_curve(column.replace(eccentricity=0.05), **options)


def test_bad_members_masses_and_models_are_refused(column):
    with pytest.raises(InputError, match="Column or a Slab"):
        pressure_impulse_curve("column.toml", ductility=2)
    with pytest.raises(InputError, match="charge_masses"):
        mass_standoff_curve(column, [], ductility=2)
    with pytest.raises(InputError, match="Did you mean 'brode'"):
        mass_standoff_curve(column, [10], ductility=2, model="brod")
