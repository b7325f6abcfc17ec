"""Targets and combinations, on curves whose answers are known in closed form."""

import numpy as np
import pytest
from support.paths import STRUCTURES

from blastquake.assess.pushover_demand import (
    Loading,
    modal_pushover_analysis,
    push_to_targets,
    pushover_demand,
)
from blastquake.errors import InputError
from blastquake.frames.description import load_frame
from blastquake.frames.history import StoreyPulse
from blastquake.frames.modal_pushover import ModalCurve, modal_pushover
from blastquake.loads.pulses import triangular_pulse

FRAME = load_frame(STRUCTURES / "rc_mrf_4.toml")
SHAPE = np.array([[0.0], [0.0], [1.0], [1.0]])
ALONG = np.array([0, 0.005, 0.01, 0.03, 0.06, 0.1])


def plastic_curve(mode=1, end="drift limit", roof=ALONG):
    """An undamped mode of 2 kg and 10 rad/s that yields at 0.01 m and ends at 0.1 m."""
    displacement = ALONG[:, None, None] * SHAPE
    displacement[:, -1, 0], displacement[:, -2, 0] = roof, 2 * ALONG - roof
    forces = np.minimum(100 * ALONG, 1)[:, None, None] * SHAPE
    vibration = (mode, 0.2 * np.pi, SHAPE, np.ones((4, 1)), (0.0, 0.0))
    return ModalCurve(FRAME, *vibration, displacement, forces, 0 * ALONG, 0 * ALONG, end)


def kick(velocity):
    """An impulse on the top storey, 3 m high, that starts the mode at this velocity."""
    pulse = triangular_pulse(2 * velocity / 3 / 5e-4, 1e-3, arrival=0.01)
    return Loading(pulses=[StoreyPulse(4, pulse, 1.0)])


@pytest.mark.parametrize(("velocity", "peak"), [(0, 0), (0.02, 0.002), (0.08, 0.008), (0.3, 0.05)])
def test_the_target_balances_the_kinetic_energy(velocity, peak):
    result = pushover_demand([plastic_curve()], kick(velocity))
    assert result.status == "completed"
    assert result.displacement.values == pytest.approx([0, 0, peak, peak], rel=1e-3)
    assert result.drift.values == pytest.approx([0, 0, peak / 3, 0], rel=1e-3)


def test_several_waves_give_the_geometric_mean():
    result = pushover_demand([plastic_curve()], [kick(0.02), kick(0.08)])
    assert result.target.item() == pytest.approx(0.004, rel=1e-3)


@pytest.mark.parametrize(
    ("rule", "factor"), [("srss", 3**0.5), ("nrl", 1 + 2**0.5), ("absolute", 3), ("synchronous", 3)]
)
def test_three_equal_modes_combine_by_the_rule(rule, factor):
    result = pushover_demand([plastic_curve(n) for n in (1, 2, 3)], kick(0.3), combination=rule)
    assert result.displacement[-1] == pytest.approx(0.05 * factor, rel=1e-3)


def test_a_mode_whose_roof_reverses_is_measured_by_work():
    curve = plastic_curve(roof=np.array([0, 0.005, 0.01, 0.005, 0.0, -0.01]))
    assert pushover_demand([curve], kick(0.08)).coordinate.item() == "roof"
    result = pushover_demand([curve], kick(0.3))
    assert result.coordinate.item() == "work"
    assert result.target.item() == pytest.approx(0.05, rel=1e-3)
    assert result.secant_ratio.item() == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize("rule", ["srss", "nrl", "absolute", "synchronous"])
@pytest.mark.parametrize(
    ("end", "status"),
    [
        ("drift limit", "beyond capacity"),
        ("not converged", "not converged"),
        ("stopped", "curve too short"),
    ],
)
def test_a_target_past_the_curve_is_never_extrapolated(rule, end, status):
    # The curve absorbs the energy of 0.436 m/s.
    assert pushover_demand([plastic_curve(end=end)], kick(0.43)).status == "completed"
    result = pushover_demand([plastic_curve(end=end)], kick(0.44), combination=rule)
    assert result.status == status
    assert end in result.message
    assert result.drift.isnull().all()


@pytest.mark.slow
@pytest.mark.parametrize("adaptive", [False, True])
def test_a_real_frame_is_reported_beyond_capacity(adaptive):
    blast = Loading(pulses=[StoreyPulse(n, triangular_pulse(3e6, 0.02), 9.0) for n in (1, 2, 3, 4)])
    result = modal_pushover_analysis(FRAME, blast, 1, adaptive=adaptive)
    assert result.status == "beyond capacity"
    assert result.displacement.isnull().all()


PULSE = triangular_pulse(1e3, 0.01)


@pytest.mark.parametrize(
    ("loading", "options", "message"),
    [
        (kick(1), {"combination": "srs"}, "Did you mean 'srss'"),
        (kick(1), {"coordinate": "top"}, "Unknown option"),
        ([kick(1), kick(2)], {"combination": "synchronous"}, "one loading"),
        ([StoreyPulse(1, PULSE, 1.0)], {}, "Loading"),
        (Loading(pulses=[StoreyPulse(5, PULSE, 1.0)]), {}, "storey 5"),
        (Loading(pulses=[StoreyPulse(1, PULSE, 1.0, on="columns")]), {}, "on the floors"),
        (Loading(pulses=[StoreyPulse(1, PULSE, 1.0, direction="y")]), {}, "3-D"),
    ],
)
def test_bad_input(loading, options, message):
    with pytest.raises(InputError, match=message):
        modal_pushover_analysis(FRAME, loading, **options)


def test_a_loading_needs_a_load():
    with pytest.raises(InputError, match="needs a ground motion"):
        Loading()


@pytest.mark.slow
def test_each_curve_stops_at_the_first_step_that_holds_both_targets():
    pulses = [StoreyPulse(storey, triangular_pulse(3e5, 0.02), 5.0) for storey in (1, 2, 3, 4)]
    loading = Loading(pulses=pulses)
    whole = modal_pushover(FRAME, 3)
    needed = [pushover_demand(whole, loading, coordinate=each) for each in ("roof", "work")]
    assert [each.status for each in needed] == ["completed"] * 2
    steps = [len(curve.stage) - 1 for curve in push_to_targets(FRAME, loading, 3)]
    assert steps == np.maximum(*(each["steps"].values for each in needed)).tolist()
    assert 1 < steps[0] < len(whole[0].stage) - 1
