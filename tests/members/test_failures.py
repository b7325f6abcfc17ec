"""Every failure that is checked is reported as one, and a slip of units draws a warning."""

import numpy as np
import pytest
from support.paths import STRUCTURES, TUTORIAL

import blastquake as bq
from blastquake.structure_file import load_description

COLUMN = bq.load_column(TUTORIAL / "column.toml")
SLAB = load_description(STRUCTURES / "slab_moarefzadeh.toml", bq.Slab)

pytestmark = pytest.mark.filterwarnings("error::blastquake.InputWarning")


def test_a_clad_column_is_spent_and_keeps_its_deflection():
    section = COLUMN.section.replace(width=0.4, depth=0.6, bars_per_face=4, bar_diameter=0.025)
    section = section.replace(tie_diameter=0.01, tie_legs=2, tie_spacing=0.15)
    column = bq.Column(
        section=section, span=4.2, supports="fixed-pinned", axial_load=1.8e6, loaded_width=6
    )
    response = bq.column_blast_response(column, 100, 12)
    assert (response.status, response.failures) == ("spent", ("spent", "shear failure"))
    assert response.failed
    assert column.displacement_capacity < response.peak_displacement < 0.1
    assert "FAILED: spent, shear failure. Peak deflection" in str(response)


def test_shear_alone_is_a_failure_and_wide_ties_are_named():
    assert not bq.column_blast_response(COLUMN, 100, 8).failed
    wide = COLUMN.replace(section=COLUMN.section.replace(tie_spacing=0.2))
    response = bq.column_blast_response(wide, 100, 8)
    assert (response.status, response.failed) == ("shear failure", True)
    assert "beyond d/2" in response.warnings[-1]


def test_a_tied_member_fails_at_four_degrees_and_its_chart_says_so():
    beam = COLUMN.replace(supports="simple", axial_load=0)
    under, over = (
        bq.pressure_impulse_curve(beam, rotation_degrees=degrees, points=3)
        for degrees in (3.9, 4.1)
    )
    assert "excessive rotation" not in under.status
    assert (over.status == "excessive rotation").all()
    assert over.failed.all()
    assert "past 4°" in over.warnings


def test_a_deflection_past_twelve_degrees_is_kept():
    beam = COLUMN.replace(supports="simple", axial_load=0)
    response = bq.column_response(beam, bq.triangular_pulse(3e7, 0.002), strain_rate=False)
    resistance = beam.range_ends[0][1]
    elastic = bq.ResistanceRange(0.78 * beam.mass, beam.stiffnesses[0], resistance)
    exact = bq.Oscillator((elastic, bq.ResistanceRange(0.66 * beam.mass, 0.0, resistance)))
    peak = exact.peak_response(3e7 * beam.loaded_area, 0.002).displacement
    assert response.rotation_degrees > 12
    assert response.peak_displacement == pytest.approx(peak, rel=0.01)


def test_the_capacity_is_bounded_by_two_published_models_by_hand():
    """Three legs of 12 mm at 100 mm; ν = 1200 / (450² × 0.030) = 0.1975; arm 1.7 m."""
    found, (first_yield, _) = COLUMN.spending_deflections, COLUMN.range_ends[0]
    volume = 6 * 358 * 113.1 / (370**2 * 100)
    rotation = 0.019 * (1 + 1.65 * volume * 500 / 30) / (1 + 1.797 * 0.1975)
    rotation *= 1 + 0.012 * 1700 / 450 + 0.072 * 20 * 500 / 450
    assert found["bar buckling"] == pytest.approx(first_yield + 1.7 * rotation, rel=1e-3)
    stress = COLUMN.range_ends[-1][1] / 2 / (450 * 388)
    drift = 0.03 + 4 * 339.3 / 45_000 - stress / (40 * 30**0.5) - 0.1975 / 40
    assert found["shear after yield"] == pytest.approx(1.7 * drift, rel=1e-3)
    assert COLUMN.displacement_capacity == min(found.values())


@pytest.mark.slow
def test_the_fibre_model_reports_the_same_failures():
    wide = COLUMN.replace(section=COLUMN.section.replace(tie_spacing=0.3))
    response = bq.fibre_column_response(wide, bq.airblast(100, 8).pulse())
    assert (response.status, response.failed) == ("shear failure", True)
    assert np.isfinite(response.peak_displacement)


def test_a_slab_and_its_chart_report_rotation_and_shear():
    response = SLAB.response([2e4, 3e6, 3e5], [0.005, 1e-4, 0.1])
    assert response.status.tolist() == ["stable", "shear failure", "excessive rotation"]
    assert response.failed.tolist() == [False, True, True]
    chart = bq.mass_standoff_curve(SLAB, [100, 1000], rotation_degrees=3)
    assert chart.failed.all()
    assert "past 2°" in chart.warnings


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: COLUMN.replace(axial_load=1800), "If you meant 1800 kN"),
        (lambda: COLUMN.replace(axial_load=0, span=20), "span is 20 m"),
        (lambda: COLUMN.replace(loaded_width=20), "loaded_width is 20 m"),
        (lambda: COLUMN.replace(loaded_width=0.2), "less than the section's own"),
        (lambda: COLUMN.replace(axial_load=0, eccentricity=25), "eccentricity is 25 m"),
        (lambda: COLUMN.section.replace(cover=0.002), "cover is 0.002 m"),
        (lambda: SLAB.replace(short_span=4000, long_span=5000, thickness=150), "4000 mm"),
        (lambda: SLAB.replace(steel_ratio=1e-4), "steel_ratio"),
        (lambda: SLAB.response(150, 0.005), "150 kPa"),
        (lambda: SLAB.response(2e4, 5), "5 ms"),
        (lambda: bq.peak_displacement(1e3, 1e8, 5e5, 800, 0.005), "800 kN"),
        (lambda: bq.peak_displacement(1e3, 1e8, 500, 8e5, 0.005), "resistance in kN"),
        (lambda: bq.airblast(500_000, 100), "500000 g"),
        (lambda: bq.airblast(100, 15_000, extrapolate=True), "15000 mm"),
    ],
)
def test_a_slip_of_units_is_named(slip, advice):
    with pytest.warns(bq.InputWarning) as caught:
        slip()
    assert advice in " ".join(str(warning.message) for warning in caught)
