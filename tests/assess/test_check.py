"""The verdict on a member, and its charts."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.paths import MEMBERS, STRUCTURES, TUTORIAL

import blastquake as bq
from blastquake.study import sheet

WALL = bq.load_member(MEMBERS / "wall.toml")
BEAM = bq.load_member(MEMBERS / "ufc_4a6_beam.toml")
GIRT = bq.load_member(MEMBERS / "ufc_5a1_steel_beam.toml")
SLAB = bq.load_member(MEMBERS / "ufc_4a1_wall.toml")
COLUMN = bq.load_member(TUTORIAL / "column.toml")
FAR = {"charge_mass": 100, "standoff": 30}


def with_section(member, **changes):
    return member.replace(section=member.section.replace(**changes))


def failures(member, *pulse, **options):
    check = bq.check_member(member, *(bq.triangular_pulse(*p) for p in pulse), **options)
    return [rule.name for rule in check.rules if rule.failed]


def rule(check, name):
    return next(rule for rule in check.rules if rule.name.startswith(name))


def test_a_wall_passes_then_fails_and_keeps_its_deflection():
    far, near = (bq.check_member(WALL, charge_mass=500, standoff=r) for r in (40, 12))
    assert (far.verdict, far.reasons, near.verdict) == ("pass", [], "fail")
    assert near.reasons[0].startswith("Support rotation")
    assert 4 < near.response.rotation_degrees < 45
    assert {"spall", "breach"} < set(far.not_checked)


@pytest.mark.parametrize(("charge", "standoff"), [(100, 5), (0.1, 3), (1000, 1)])
def test_a_close_in_charge_is_outside_the_scope(charge, standoff):
    check = bq.check_member(WALL, charge_mass=charge, standoff=standoff)
    assert check.verdict == "outside scope"
    assert json.loads(json.dumps(check.summary(), allow_nan=False))["verdict"] == "outside scope"


def test_so_is_the_pressure_that_only_a_close_in_charge_gives():
    assert bq.check_member(WALL, bq.airblast(1, 1).pulse()).verdict == "outside scope"


def test_one_layer_of_bars_fails_on_rebound_and_the_handbook_never_permits_it():
    single = with_section(WALL.replace(supports="simple"), layers=WALL.section.layers[1:])
    assert failures(single, **FAR) == ["Rebound", "Compression steel, span"]
    slight = {"charge_mass": 1, "standoff": 30}
    assert failures(single, **slight) == ["Compression steel, span"]  # 4-17.3
    waived = bq.check_member(single, **slight, method="best-estimate")
    assert waived.verdict == "pass"
    assert "Compression steel" in waived.notes_in("SI")[0]


def test_ties_beyond_half_the_depth_fail_and_carry_nothing():
    wide = with_section(BEAM, tie_spacing="14 in", tie_diameter="0.75 in")
    assert failures(wide, (5e4, 0.06)) == ["Diagonal tension, support", "Tie spacing"]
    untied = with_section(BEAM, tie_spacing=None, tie_diameter=None)
    assert "Least ties" in failures(untied, (2e4, 0.06))


def test_strong_ties_count_for_no_more_than_the_handbooks():
    usual, strong = (
        rule(bq.check_member(with_section(BEAM, tie_yield=fy), **FAR), "Diagonal").capacity
        for fy in ("66 ksi", "100 ksi")
    )
    assert strong == pytest.approx(usual)


def test_equipment_allows_more_only_with_ties_and_equal_steel():
    tied = with_section(WALL, tie_diameter=0.008, tie_spacing=0.075, tie_legs=5)
    members = (WALL, tied, tied.replace(element="beam"), tied.replace(axial_load=2e5), BEAM, GIRT)
    checks = (bq.check_member(member, **FAR, protection="equipment") for member in members)
    assert [rule(check, "Support").capacity for check in checks] == [2, 6, 4, 2, 2, 12]


def test_past_two_degrees_the_section_is_crushed_and_needs_diagonal_bars():
    tied = with_section(WALL, tie_diameter=0.008, tie_spacing=0.075, tie_legs=5)
    load = {"charge_mass": 300, "standoff": 14, "protection": "equipment"}
    check = bq.check_member(tied, **load)
    moment = 565.5e-6 * (585e6 + (1.05 * 575e6 - 585e6) / 4) * 0.16
    assert check.response.resistance == pytest.approx(12 * moment / 3.5, rel=1e-3)
    assert failures(tied, **load) == ["Direct shear, fixed end"]
    assert failures(tied.replace(diagonal_bar_area="565 mm2"), **load) == []
    assert "Support rotation" in failures(tied, **load | {"protection": "people"})
    sparse = with_section(tied, tie_legs=2, tie_diameter=0.014).replace(diagonal_bar_area=1e-3)
    assert failures(sparse, **load) == ["A stirrup at each bar"]  # 4-18.4, item 4


def test_too_little_steel_is_not_cured_by_a_load_that_crushes_the_section():
    rows = [row.replace(diameter=0.0095) for row in WALL.section.layers]
    ties = {"tie_diameter": 0.008, "tie_spacing": 0.075, "tie_legs": 5}
    light = with_section(WALL.replace(supports="simple"), layers=rows, **ties)
    for standoff in (40, 10):
        check = bq.check_member(light, charge_mass=100, standoff=standoff, protection="equipment")
        assert [rule.name for rule in check.rules if rule.failed] == ["Least steel, span"]
    assert check.response.rotation_degrees > 2


def test_a_two_way_slab_has_at_most_four_times_the_steel_one_way():
    heavy = [row.replace(spacing="2.5 in") for row in SLAB.section.layers]
    check = bq.check_member(with_section(SLAB, layers=heavy), **FAR)
    assert rule(check, "Steel each way")[1:3] == pytest.approx((12 / 2.5, 4))
    assert check.verdict == "fail"


@pytest.mark.parametrize("method", ["ufc", "best-estimate"])
def test_a_heavily_loaded_column_is_spent_short_of_two_degrees(method):
    column = COLUMN.replace(supports="simple", axial_load=4.2e6, loaded_width=2)
    check = bq.check_member(column, bq.triangular_pulse(6e5, 0.004), method=method)
    assert rule(check, "Support").met
    assert rule(check, "Hinge spent").failed


def test_a_frames_column_is_checked_as_a_member():
    frame = bq.load_frame(TUTORIAL / "frame.toml")
    section = frame.sections[frame.storeys[0].column].member_section(frame.materials)
    column = bq.OneWayMember(section=section, span=3, supports="fixed-fixed", axial_load=5e5)
    assert bq.check_member(column, **FAR).verdict == "pass"


def test_steel_must_be_compact_braced_and_stable():
    thin = with_section(GIRT, steel_yield="50 ksi")
    assert failures(thin, (3e4, 0.04)) == ["Compact flange"]
    unbraced = GIRT.replace(unbraced_length=None)
    assert failures(unbraced, (3e4, 0.04)) == ["Lateral bracing (unbraced_length)"]
    box = {"shape": "box", "width": 0.2, "depth": 0.2, "flange_thickness": 0.01}
    box = bq.SteelShape(**box, web_thickness=0.01, steel_yield=355e6)
    assert failures(unbraced.replace(section=box), (3e4, 0.04)) == []
    assert "Slenderness" in failures(unbraced.replace(axial_load=1e5), (3e3, 0.04))


def test_ductile_steel_takes_its_whole_plastic_modulus():
    check = bq.check_member(GIRT, bq.triangular_pulse(8e4, 0.04), protection="equipment")
    moment = 1.1 * 1.29 * 36 * 37.2 * 112.985
    assert check.response.resistance == pytest.approx(8 * moment / GIRT.span, rel=1e-4)
    assert check.verdict == "pass"


def test_a_larger_load_never_passes_steel_that_a_smaller_one_failed():
    failed = [bool(failures(GIRT, (pressure, 0.2))) for pressure in np.linspace(3.6e4, 4.2e4, 60)]
    assert failed == sorted(failed)
    assert set(failed) == {False, True}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ufc", "best-estimate"])
def test_the_fibre_model_survives_the_largest_load_that_passes(method):
    column = bq.load_column(TUTORIAL / "column.toml")
    section = column.section.replace(tie_spacing=0.09)
    column = column.with_axial_ratio(
        0.6, section=section, supports="simple", span=5, loaded_width=2
    )
    standoff = bq.mass_standoff_curve(column, 300, method=method).standoff.item()
    pulse, mesh = bq.airblast(300, standoff).pulse(), bq.FibreMesh(12, 10, 120)
    assert not bq.fibre_column_response(column, pulse, mesh=mesh).failed


def test_a_static_load_must_be_carried_at_static_strength():
    resistance = bq.check_member(WALL, **FAR).response.resistance / WALL.span
    heavy = WALL.replace(static_load=0.9 * resistance)
    assert "Static load" in failures(heavy, charge_mass=0.1, standoff=15)
    with pytest.raises(bq.InputError, match="cannot stand"):
        bq.check_member(WALL.replace(static_load=1.1 * resistance), **FAR)


def test_the_released_slab_answers_a_pulse_in_the_same_form():
    path = STRUCTURES / "slab_moarefzadeh.toml"
    response = bq.member_response(path, bq.friedlander_pulse(2e5, 0.01, 1.5))
    assert response.member.section.tension_area == pytest.approx(0.01 * 0.15)
    assert set(response.history) == {"pressure", "displacement", "velocity", "resistance"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "one load"),
        ({"charge_mass": 5}, "one load"),
        ({"charge_mass": "5 m", "standoff": 9}, "'charge_mass'.*wrong dimension"),
        ({**FAR, "method": "UFC2"}, "Unknown method"),
        ({**FAR, "protection": "peple"}, "Did you mean 'people'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bq.InputError, match=message):
        bq.check_member(WALL, **options)


def test_a_name_stays_text_on_the_sheet():
    from blastquake.study.pages import markdown_html

    named = WALL.replace(name="<b>![x](http://a.b/c.png) $x$ *y*")
    page = markdown_html(sheet.verdict(bq.check_member(named, **FAR), "US"))
    assert "&lt;b&gt;![x](http://a.b/c.png) $x$ *y*" in page


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ufc", "best-estimate"])
@pytest.mark.parametrize("member", [WALL, BEAM, GIRT, SLAB], ids=lambda member: member.name)
def test_the_charts_lie_where_the_verdict_turns(member, method):
    curve = bq.pressure_impulse_curve(member, points=3, method=method)
    for pulse in zip(curve.pressure.values[1:], curve.duration.values[1:], strict=True):
        assert not failures(member, pulse, method=method)
        assert failures(member, (1.001 * pulse[0], pulse[1]), method=method)
    least = bq.mass_standoff_curve(member, 500, method=method).standoff.item()
    checks = (
        bq.check_member(member, charge_mass=500, standoff=share * least, method=method)
        for share in (1, 0.999)
    )
    assert [check.verdict for check in checks] == ["pass", "fail"]


def test_a_chart_for_a_chosen_limit_meets_its_asymptotes_and_marks_failures():
    curve = bq.pressure_impulse_curve(WALL.replace(static_load=5e3), rotation_degrees=3, points=2)
    assert curve.impulse[0] == pytest.approx(float(curve.impulse_asymptote), rel=0.005)
    assert curve.pressure[-1] == pytest.approx(float(curve.pressure_asymptote), rel=0.02)
    assert (curve.status == "Support rotation").all()


def test_a_member_that_always_fails_has_no_safe_load():
    curve = bq.pressure_impulse_curve(with_section(BEAM, tie_spacing=0.5), points=2)
    assert curve.pressure.isnull().all()
    assert curve.failed.all()
    assert (curve.shear_pressure < curve.bending_pressure).all()
    assert "Tie spacing" in curve.warnings


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::blastquake.InputWarning")
@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    supports=st.sampled_from(["simple", "fixed-pinned", "fixed-fixed", "cantilever"]),
    rows=st.lists(st.tuples(st.integers(1, 12), st.floats(0.15, 0.85)), min_size=1, max_size=3),
    depth=st.floats(0.2, 0.8),
    strength=st.floats(15e6, 150e6),
    tied=st.booleans(),
    axial=st.sampled_from([0, 0.1, 0.5, 0.9]),
    pressures=st.lists(st.floats(-2e5, 1e6), min_size=2, max_size=5),
    method=st.sampled_from(["ufc", "best-estimate"]),
    protection=st.sampled_from(["people", "equipment"]),
)
def test_any_member_gets_a_verdict_and_a_pass_is_within_its_limits(
    supports, rows, depth, strength, tied, axial, pressures, method, protection
):
    layers = [{"bars": bars, "diameter": 0.02, "depth": at * depth} for bars, at in rows]
    ties = {"tie_diameter": 0.01, "tie_spacing": 0.08, "tie_legs": 4} if tied else {}
    pulse = bq.Pulse(0.003 * np.arange(len(pressures)), np.array(pressures))
    try:
        member = with_section(WALL, depth=depth, concrete_strength=strength, layers=layers, **ties)
        member = member.replace(supports=supports, axial_load=axial * 0.85 * strength * depth)
        check = bq.check_member(member, pulse, method=method, protection=protection)
    except bq.InputError:
        assume(False)
    assert not np.isnan([rule.ratio for rule in check.rules]).any()
    assert json.dumps(check.summary(), allow_nan=False)
    if check.verdict == "pass":
        assert check.response.rotation_degrees <= (2.001 if protection == "people" else 6.001)
