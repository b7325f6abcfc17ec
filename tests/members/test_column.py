"""The column's description, its structure file and its material laws."""

import numpy as np
import pytest
from support.paths import COLUMN_FILE

from blastquake.errors import InputError
from blastquake.members import material_laws as laws
from blastquake.members.column import load_column
from blastquake.members.moment_curvature import moment_curvature


def test_rate_factors_by_hand():
    assert laws.concrete_strength_factor(0.3) == pytest.approx(10 ** (4 * 0.014))
    assert laws.concrete_strength_factor(240.0) == pytest.approx(2.4)
    assert laws.concrete_strain_factor(0.3) == pytest.approx(10 ** (4 * 0.02))
    assert laws.cowper_symonds_factor(-40.4 / 32) == pytest.approx(1.5)
    assert laws.concrete_strength_factor(0.0) == laws.concrete_strain_factor(1e-6) == 1


@pytest.mark.parametrize(
    ("strain", "stress"), [(-0.001, 0), (0.001, 22.5), (0.002, 30), (0.007, 15), (0.05, 6)]
)
def test_kent_park_curve(strain, stress):
    assert laws.kent_park_stress(strain, 30.0, 0.002, 100.0) == pytest.approx(stress)


def test_confinement_by_hand(column):
    section = column.section
    assert section.tie_ratio == pytest.approx(4 * 240 * 78.54 / (250**2 * 200), rel=1e-4)
    assert section.core_concrete == pytest.approx((37.41e6, 0.002138, 81.35), rel=1e-3)
    assert section.cover_concrete == pytest.approx((35e6, 0.002, 407.5), rel=1e-3)
    assert section.crushing_strain == pytest.approx(0.01124, rel=1e-3)


def test_layers_fill_the_section_less_the_bars(column):
    section = column.section.replace(depth=0.6, side_bars=2, bars_per_face=3)
    cover, core = section.concrete_layers(20)
    assert section.bars.area.sum() == pytest.approx(10 * 490.87e-6, rel=1e-4)
    assert cover.area.sum() == pytest.approx(0.35 * 0.6 - 0.25 * 0.5)
    assert core.area.sum() == pytest.approx(0.25 * 0.5 - section.bars.area.sum())


def test_shear_capacity_by_hand(column):
    concrete = 0.17 * 35**0.5 * 350 * 277.5
    ties = 157.08 * 400 * 277.5 / 125
    section = column.section.replace(tie_spacing=0.125)
    assert section.shear_capacity() == pytest.approx(concrete + ties, rel=1e-4)
    assert section.shear_capacity(857.5e3) == pytest.approx(1.5 * concrete + ties, rel=1e-4)
    assert section.replace(tie_spacing=0.14).shear_capacity() == pytest.approx(concrete)
    strong = section.replace(tie_yield=690e6)
    assert strong.shear_capacity() == pytest.approx(concrete + ties * 420 / 400, rel=1e-4)


def test_equivalent_stiffness_of_the_handbook(column):
    """UFC 3-340-02 gives 307 EI/L³ and 160 EI/L³ for equal support and span moments."""
    for supports, factor in (("fixed-fixed", 307), ("fixed-pinned", 160), ("simple", 76.8)):
        member = column.replace(supports=supports)
        stiffness = member.range_ends[-1][1] / member.yield_displacement
        assert stiffness * 3**3 / member.bilinear.rigidity == pytest.approx(factor, rel=0.003)


@pytest.mark.parametrize("rate", [0.0, 5.0])
def test_the_bilinear_curve_keeps_the_area(column, rate):
    curve = moment_curvature(column.section, column.axial_load, rate)
    fine = np.linspace(0, float(curve.curvature[-1]), 2000)
    bilinear = np.minimum(float(curve.rigidity) * fine, float(curve.plastic_moment))
    area = float(curve.moment.integrate("curvature"))
    assert np.trapezoid(bilinear, fine) == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("919.5e3", "4400e3", "squash load of 4371 kN"),
        ("span = 3.0", "span = 13.0", "buckling load"),
        ("span = 3.0", "span = 3000", r"'span'.*unit is m"),
        ("span = 3.0", "span = 0.5", "too short"),
        ("919.5e3", "-919.5e3", r"'axial_load'.*unit is N"),
        ("eccentricity = 0.0", "eccentricity = 0.3", "yields the column"),
        ("bars_per_face = 2", "bars_per_face = 6", "bars do not fit.*width"),
        ("side_bars = 0", "side_bars = 4", "bars do not fit.*depth"),
        ("cover = 0.05", "cover = 50", "bars do not fit"),
        ("= 35e6", "= 35", r"'section.concrete_strength'.*unit is Pa"),
        ("= 600e6", "= 300e6", "below steel_yield"),
        ("tie_spacing", "tie_spaceing", "Did you mean 'tie_spacing'"),
        ('= "simple"', '= "pinned"', "fixed-pinned"),
    ],
)
def test_a_faulty_file_is_named_with_its_cause(tmp_path, old, new, message):
    path = tmp_path / "mine.toml"
    path.write_text(COLUMN_FILE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        load_column(path)


def test_a_cantilever_buckles_at_eulers_load_not_the_oscillators(column):
    """The equivalent lateral load alone would let this column stand, up to 4 EI/L²."""
    span = (3.0 * column.bilinear.rigidity / column.axial_load) ** 0.5
    with pytest.raises(InputError, match="buckling"):
        column.replace(supports="cantilever", span=span)


def test_axial_ratio(column):
    assert column.with_axial_ratio(0.4).axial_load == pytest.approx(0.4 * 4371.4e3, rel=1e-4)
    with pytest.raises(InputError, match="squash"):
        column.with_axial_ratio(1.0)
    with pytest.raises(InputError, match="squash"):
        moment_curvature(column.section, 5e6)
