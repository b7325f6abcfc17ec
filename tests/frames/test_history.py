import json
import os

import numpy as np
import pytest
from support.paths import STRUCTURES

from blastquake.assess.peak_run import peak_response, peak_run
from blastquake.errors import InputError
from blastquake.frames import history as history_module
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.history import StoreyPulse, response_history
from blastquake.frames.time_grid import Stepping
from blastquake.loads.pulses import triangular_pulse
from blastquake.pool import run_isolated
from blastquake.records import Record

TALL = load_frame(STRUCTURES / "steel_6_storey.toml")
FRAME = TALL.replace(bays=(5.0,), storeys=TALL.storeys[:2])
PULSE = triangular_pulse(1e5, 0.01, arrival=0.02)
LOAD = StoreyPulse(1, PULSE, 1.0)
SHAKE = Record(np.sin(np.arange(31) / 3), 0.01)
solves = pytest.mark.slow


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (StoreyPulse(0, PULSE, 1.0), "use 1 to 2"),
        (StoreyPulse(3, PULSE, 1.0), "use 1 to 2"),
        (StoreyPulse(1, PULSE, 0.0), "positive width"),
        (StoreyPulse(1, PULSE, np.nan), "positive width"),
        (StoreyPulse(1, PULSE.delayed(-1), 1.0), "before time 0"),
        (StoreyPulse(1, PULSE, 1.0, on="beams"), "'floors' or 'columns'"),
        (StoreyPulse(1, PULSE, 1.0, direction="y"), "3-D model"),
        (StoreyPulse(1, PULSE, 1.0, offset=1.0), "3-D model"),
    ],
)
def test_a_wrong_pulse_is_refused(load, message):
    with pytest.raises(InputError, match=message):
        response_history(FRAME, None, [load])


@pytest.mark.parametrize("duration", [None, 0.0, -1.0, np.inf, np.nan])
def test_there_must_be_a_duration(duration):
    with pytest.raises(InputError, match="positive duration"):
        response_history(FRAME, duration=duration)


@solves
def test_a_completed_run_starts_at_rest_and_ends_2_s_after_the_pulse():
    history = response_history(FRAME, SHAKE, [LOAD])
    assert (history.status, history.message, history.fallbacks) == ("completed", "", 0)
    assert history["time"][-1] == pytest.approx(2.03)
    assert all(not values.isel(time=0).any() for values in history.values())
    assert all("units" in values.attrs for values in history.values())
    roof = history["drift"].sum("storey") * 3.2
    np.testing.assert_allclose(roof, history["displacement"].sel(storey=2), atol=1e-12)


@solves
def test_forces_can_be_left_out():
    history = response_history(FRAME, SHAKE, forces=False)
    assert set(history) == {"displacement", "drift"}
    assert history["time"][-1] == pytest.approx(SHAKE.duration)


@solves
def test_only_a_ground_storey_pulse_on_floors_loads_the_supports_directly():
    loads = [LOAD, StoreyPulse(2, PULSE, 5.0), StoreyPulse(1, PULSE, 3.0, "columns")]
    direct = response_history(FRAME, None, loads, duration=0.05)["base_shear_direct"]
    assert direct.integrate("time") == pytest.approx(1e5 * 0.01 / 2 * 1.0 * 3.2 / 2)


@solves
def test_an_off_centre_pulse_twists_a_building_and_a_central_one_does_not():
    building = FRAME.replace(transverse_bays=(5.0,), storeys=FRAME.storeys[:1])
    options = {"duration": 0.04, "modelling": Modelling(three_dimensional=True, elastic=True)}
    central, skew, across = (
        response_history(building, None, [StoreyPulse(1, PULSE, 1.0, **place)], **options)
        for place in ({}, {"offset": 2.0}, {"direction": "y"})
    )
    assert abs(central["rotation"]).max() < 1e-6 * abs(skew["rotation"]).max()
    assert skew["rotation"][-1] < 0  # A push along +x on the +y side turns it clockwise.
    assert across["displacement_y"][-1] > 1e3 * abs(across["displacement"]).max()


@solves
def test_a_collapse_ends_the_run_at_the_first_step_past_the_limit():
    push = StoreyPulse(2, triangular_pulse(5e6, 1.0), 1.0)
    history = response_history(FRAME, None, [push], stepping=Stepping(collapse_drift=0.05))
    drift = abs(history["drift"]).max("storey")
    assert history.status == "collapsed"
    assert drift[-1] >= 0.05 > drift[:-1].max()


@solves
@pytest.mark.parametrize(("engine", "last"), [("compiled", "compiled"), ("auto", "opensees")])
def test_an_unconverged_step_is_never_kept_and_the_fallbacks_are_bounded(engine, last):
    history = response_history(FRAME, SHAKE, stepping=Stepping(tolerance=1e-300), engine=engine)
    assert (history.status, history.engine) == ("not converged", last)
    assert history.sizes["time"] < 31
    assert f"after {float(history['time'][-1]):.4f} s" in history.message
    assert json.loads(history.fallback_counts)["halved"] >= 5


@solves
def test_a_crash_is_a_status_with_the_solvers_words_and_the_next_run_works(monkeypatch):
    def crash(*_, timeout):
        code = "import os; os.write(2, b'matrix is singular'); os._exit(3)"
        return run_isolated(exec, code, {}, timeout=timeout)

    with monkeypatch.context() as patch:
        patch.setattr(history_module, "run_isolated", crash)
        crashed = response_history(FRAME, SHAKE, [LOAD], engine="opensees")
    assert crashed.status == "crashed"
    assert "code 3" in crashed.message and "matrix is singular" in crashed.message
    assert crashed.sizes["time"] == 0
    assert peak_response(crashed).keys() == {"status", "fallbacks", "message"}
    after = response_history(FRAME, SHAKE)
    assert after.status == "completed"
    assert set(crashed) == set(after)


@solves
def test_a_run_that_outlasts_its_time_is_stopped():
    child = run_isolated(os.getpid)
    history = response_history(
        TALL, SHAKE, duration=1000.0, stepping=Stepping(timeout=0.2), engine="opensees"
    )
    assert (history.status, history.sizes["time"]) == ("timed out", 0)
    assert "stopped after 0.2 s" in history.message
    assert run_isolated(os.getpid) != child


@solves
def test_a_peak_run_gives_the_peaks_of_its_window():
    history = response_history(FRAME, SHAKE, [LOAD], duration=0.3)
    late = history.where(history["time"] >= 0.1, drop=True)
    whole, part = (peak_run(FRAME, SHAKE, [LOAD], (at, 0.3)).compute() for at in (0.0, 0.1))
    assert json.loads(json.dumps(part)) == part
    assert part["drift"] == pytest.approx(abs(late["drift"]).max("time").values, rel=1e-5)
    roof = late["corner_displacement"]
    assert part["forward_time"] == pytest.approx(
        late["time"].values[roof.values.argmax()], abs=1e-4
    )
    assert part["base_shear"] == pytest.approx(float(abs(late["base_shear"]).max()), rel=1e-5)
    total = history["base_shear"] + history["base_shear_direct"]
    assert whole["base_shear"] == pytest.approx(float(abs(total).max()), rel=1e-5)


def test_every_input_of_a_peak_run_is_in_its_key():
    inputs = [FRAME, SHAKE, [LOAD], (0.0, 1.0), Stepping()]
    changes = [
        (0, FRAME.replace(damping_ratio=0.02)),
        (1, SHAKE.scaled(-1)),
        (2, [StoreyPulse(1, PULSE.delayed(0.001), 1.0)]),
        (2, [StoreyPulse(1, PULSE, 1.0, "columns")]),
        (3, (0.5, 1.0)),
        (4, Stepping().halved()),
    ]
    keys = {peak_run(*inputs[:at], value, *inputs[at + 1 :]).key for at, value in changes}
    assert len(keys | {peak_run(*inputs).key, peak_run(*inputs[:4]).key}) == len(changes) + 1
