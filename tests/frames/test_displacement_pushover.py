"""Modal pushover that imposes displacements, against eigenvalues and against imposed forces."""

import numpy as np
import pytest
from support.paths import STRUCTURES
from support.structures import with_weak_ground_storey

from blastquake.assess.pushover_demand import Loading, modal_pushover_analysis
from blastquake.errors import InputError
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.history import StoreyPulse
from blastquake.frames.modal_pushover import modal_pushover
from blastquake.loads.pulses import triangular_pulse

FRAME = load_frame(STRUCTURES / "rc_mrf_8.toml")
FRAME = FRAME.replace(storeys=FRAME.storeys[:3], bays=FRAME.bays[:2])
SOFT = with_weak_ground_storey(FRAME, side=0.35, bar_diameter=0.014)


@pytest.mark.slow
@pytest.mark.parametrize("spatial", [False, True])
def test_an_elastic_mode_is_held_by_its_inertia_forces(spatial):
    frame = FRAME.replace(transverse_bays=[5.0], mass_eccentricity=[0.6, 0.3]) if spatial else FRAME
    modelling = Modelling(elastic=True, three_dimensional=spatial)
    options = {"adaptive": True, "control": "displacement", "drift_limit": 0.001}
    for curve in modal_pushover(frame, 3, modelling=modelling, **options):
        assert curve.end == "drift limit"
        moved = curve.work_coordinate[-1] * curve.shape
        forces = (2 * np.pi / curve.period) ** 2 * curve.inertia * moved  # K φ = ω² M φ
        assert curve.displacement[-1] == pytest.approx(moved, abs=0.01 * abs(moved).max())
        assert curve.forces[-1] == pytest.approx(forces, abs=0.01 * abs(forces).max())


@pytest.mark.slow
def test_a_fixed_shape_hides_a_weak_storey_and_an_adaptive_one_finds_it():
    fixed, adaptive = (
        modal_pushover(SOFT, 1, adaptive=way, control="displacement", drift_limit=0.02)[0]
        for way in (False, True)
    )
    assert fixed.end == adaptive.end == "drift limit"
    shapes = [curve.displacement[-1] / curve.roof_coordinate[-1] for curve in (fixed, adaptive)]
    assert shapes[0] == pytest.approx(fixed.shape, abs=0.01)
    assert fixed.shape[0, 0] < 0.65
    assert shapes[1][0, 0] > 0.75  # A mechanism in the ground storey tends to 1.


@pytest.mark.slow
def test_in_small_steps_imposed_displacements_and_forces_follow_one_path():
    # A move along a tangent mode needs the forces K φ = ω² M φ, which the other control adds.
    pushed, moved = (
        modal_pushover(FRAME, 2, adaptive=True, control=control, drift_limit=0.01, growth=0.05)
        for control in ("force", "displacement")
    )
    for one, other in zip(pushed, moved, strict=True):
        assert one.resistance[-1] / one.work_coordinate[-1] < 0.6 * (2 * np.pi / one.period) ** 2
        shared = other.work_coordinate <= one.work_coordinate[-1]
        expected = np.interp(other.work_coordinate[shared], one.work_coordinate, one.resistance)
        assert other.resistance[shared] == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
def test_elastic_demands_do_not_depend_on_the_control():
    blast = Loading(pulses=[StoreyPulse(n, triangular_pulse(5e4, 0.02), 6.1) for n in (1, 2, 3)])
    pushed, moved = (
        modal_pushover_analysis(FRAME, blast, control=control, modelling=Modelling(elastic=True))
        for control in ("force", "displacement")
    )
    assert moved.drift.values == pytest.approx(pushed.drift.values, rel=0.01)


def test_an_unknown_control_is_refused():
    with pytest.raises(InputError, match="Did you mean 'displacement'"):
        modal_pushover(FRAME, control="displacements")
