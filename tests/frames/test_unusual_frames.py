"""Frames in the wrong units, frames past the limits, and frames that once fooled a solver."""

import warnings

import numpy as np
import pytest
from support.paths import ROOT, TUTORIAL
from support.structures import one_bay

import blastquake as bq
from blastquake.frames.builder import are_modes

FRAME = bq.load_frame(TUTORIAL / "frame.toml")
SHAKE = bq.Record(np.sin(np.arange(20) / 3), 0.01)
WHOLE = bq.Modelling(three_dimensional=True)
solves = pytest.mark.slow


def with_storeys(**changes):
    return FRAME.replace(storeys=[storey.replace(**changes) for storey in FRAME.storeys])


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: with_storeys(gravity_load=750), "gravity_load.* 750 kN, give 750000"),
        (lambda: with_storeys(mass=53), "mass.* 53 tonnes, give 53000"),
        (lambda: with_storeys(gravity_load=0, mass=53), "53 tonnes"),
        (lambda: with_storeys(column_load=1800), "column_load.* 1800 kN"),
        (lambda: with_storeys(height=12), "12 ft, give 3.6576"),
        (lambda: FRAME.replace(bays=(24, 24)), "24 ft"),
        (lambda: FRAME.replace(damping_ratio=0.5), "0.5 %, give 0.005"),
        (lambda: bq.Stepping(collapse_drift=10), "10 %, give 0.1"),
        (lambda: bq.real_discount_rate(5, 0.02), "5 %, give 0.05"),
    ],
)
def test_a_value_in_another_unit_gets_one_warning_that_names_it(call, advice):
    with pytest.warns(bq.InputWarning, match=advice) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def test_no_shipped_frame_gets_a_warning():
    files = [*ROOT.glob("data/structures/*.toml"), *ROOT.glob("examples/**/*.toml")]
    with warnings.catch_warnings(action="error"):
        frames = [bq.load_frame(file) for file in files if "[[storeys]]" in file.read_text("utf-8")]
    assert len(frames) >= 12


@solves
def test_analyses_doubt_their_own_arguments(tmp_path):
    with pytest.warns(bq.InputWarning, match=r"too long for a frame whose first period is 0\.462"):
        bq.response_history(FRAME, SHAKE, stepping=bq.Stepping(step=0.05))
    with pytest.warns(bq.InputWarning, match="9.8 m/s², give 0.999"):
        ida = bq.incremental_dynamic_analysis(FRAME, SHAKE, [1, 9.8], tmp_path, check_runs=0)
    with pytest.warns(bq.InputWarning, match="2 %, give 0.02"):
        bq.fit_fragility(bq.drift_curves(ida), 2.0)
    with pytest.warns(bq.InputWarning, match="150 mm, give 0.15"):
        bq.pushover(FRAME, 150, steps=1, modelling=bq.Modelling(elastic=True, p_delta=False))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"storeys": FRAME.storeys * 250}, "'storeys' has 500 entries, and the limit is 100"),
        ({"bays": (6.0,) * 51}, "'bays' has 51 entries, and the limit is 50"),
    ],
)
def test_a_frame_past_the_limits_is_refused(changes, message):
    with pytest.raises(bq.InputError, match=message):
        FRAME.replace(**changes)


@solves
@pytest.mark.filterwarnings("ignore::blastquake.errors.InputWarning")
def test_a_model_too_large_for_opensees_is_refused():
    with pytest.raises(bq.InputError, match="OpenSees holds 10,000"):
        bq.modal_analysis(FRAME.replace(transverse_bays=(6.0,)), 1, WHOLE.replace(layers=90))
    with pytest.raises(bq.InputError, match="members, and the limit is 10,000"):
        bq.modal_analysis(FRAME.replace(bays=(6.0,) * 50, transverse_bays=(6.0,) * 50), 1, WHOLE)


@solves
def test_the_first_mode_of_a_square_building_does_not_depend_on_how_many_are_asked_for():
    building = FRAME.replace(transverse_bays=(6.0, 6.0))
    periods = [bq.modal_analysis(building, n, WHOLE)["period"][0].item() for n in (1, 2, 6)]
    assert periods == pytest.approx([periods[-1]] * 3, rel=1e-6)
    assert periods[0] == pytest.approx(bq.modal_analysis(building, 1)["period"].item(), rel=0.03)


@solves
def test_two_modes_of_one_period_lie_along_the_axes():
    building = FRAME.replace(transverse_bays=(6.0, 6.0))
    modes = bq.modal_analysis(building, 2, WHOLE.replace(elastic=True, layers=8))
    assert modes["mass_share"].sel(direction=["x", "y"]).min("direction").max() < 1e-6


def test_modes_that_did_not_converge_are_known():
    masses, shapes = np.array([4.0, 1.0]), np.array([[0.5, 0.0], [0.0, 1.0]])
    assert are_modes(np.array([-3.0, 800.0]), shapes, masses)
    assert not are_modes(np.array([4.6e-310, 800.0]), shapes, masses)
    assert not are_modes(np.array([3.0, 800.0]), shapes[[0, 0]], masses)


@solves
def test_damping_finds_the_x_modes_of_a_building_that_is_much_stiffer_along_x():
    wall = FRAME.sections["column"].replace(width=0.3, depth=1.0)
    building = FRAME.replace(
        transverse_bays=(6.0,),
        sections={**FRAME.sections, "column": wall},
        storeys=FRAME.storeys[:1] * 6,
    )
    whole = WHOLE.replace(elastic=True)
    history = bq.response_history(building, SHAKE, duration=0.01, modelling=whole)
    on_mass, on_stiffness = history.rayleigh_coefficients
    planar = bq.modal_analysis(building, 3, bq.Modelling(elastic=True))["period"].sel(mode=[1, 3])
    frequencies = 2 * np.pi / planar.to_numpy()
    ratios = (on_mass / frequencies + on_stiffness * frequencies) / 2
    assert ratios == pytest.approx([0.05, 0.05], rel=0.03)


@solves
def test_a_pushover_that_fails_at_the_usual_steps_refines_them_itself():
    """Two of the short column 4D13RS, tested by Ohue and others (1985), under a stiff beam."""
    column = {"width": 0.2, "depth": 0.2, "cover": 0.0125, "top_bars": 4, "bottom_bars": 4}
    bars = {"bar_diameter": 0.013, "tie_diameter": 0.0055, "tie_spacing": 0.05}
    beam = {"width": 2, "depth": 3, "flange_thickness": 0.3, "web_thickness": 0.3}
    materials = {
        "concrete": {"kind": "concrete", "strength": 29.9e6},
        "steel": {"kind": "steel", "yield_strength": 370e6},
    }
    section = {"kind": "rc", **column, **bars, "tie_yield_strength": 316e6}
    storey = {"height": 0.8, "column_load": 183e3, "mass": 1e4}
    frame = one_bay(10.0, materials, section, beam, storey)
    curves = [bq.pushover(frame, target) for target in (0.02731, 0.03, 0.035, 0.04)]
    assert [(curve.status, curve.sizes["step"]) for curve in curves] == [("completed", 101)] * 4
    assert max(curve.refinement for curve in curves) > 1
    fine = bq.pushover(frame, 0.04, steps=1000)["base_shear"]
    assert curves[-1]["base_shear"].to_numpy() == pytest.approx(fine[::10].to_numpy(), rel=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bq.modal_analysis("no such frame.toml"), "no such frame"),
        (lambda: bq.pushover({"bays": [6]}, 0.1), "Frame or the path"),
        (lambda: bq.pushover(FRAME, 0.1, steps=2.5), "whole number"),
        (lambda: bq.response_history(FRAME, np.zeros(9)), "must be a Record"),
        (lambda: bq.response_history(FRAME, None, bq.triangular_pulse(1e5, 0.01)), "StoreyPulse"),
        (lambda: bq.incremental_dynamic_analysis(FRAME, "a.AT2", [1], "s"), "read_records"),
        (lambda: bq.incremental_dynamic_analysis(FRAME, SHAKE, [1], "s", job=1), "mean 'jobs'"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, message):
    with pytest.raises(bq.InputError, match=message):
        call()
