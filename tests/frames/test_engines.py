"""Choosing an engine, handing over, stopping a run, and campaigns on either engine."""

import _thread
import json
import signal
import threading
import time
from functools import partial

import numpy as np
import pytest
import xarray as xr
from support.paths import TUTORIAL

import blastquake as bq
from blastquake.assess.sequence_run import sequence_run
from blastquake.frames import engines, history

pytestmark = pytest.mark.slow

FILE = TUTORIAL / "frame.toml"
FRAME = bq.load_frame(FILE)
SHAKE = bq.Record(5 * np.sin(np.arange(150) / 8), 0.01, "sine")
ida = partial(bq.incremental_dynamic_analysis, FILE, SHAKE, [0.2, 0.5], jobs=1)


def test_auto_takes_the_kernel_for_a_plane_and_opensees_for_a_building():
    building = FRAME.replace(transverse_bays=(6.0,), storeys=FRAME.storeys[:1])
    whole = {"modelling": bq.Modelling(three_dimensional=True), "duration": 0.05}
    assert bq.response_history(FILE, SHAKE).engine == "compiled"
    assert bq.response_history(building, SHAKE, **whole).engine == "opensees"
    with pytest.raises(bq.InputError, match="planar models only"):
        bq.response_history(building, SHAKE, engine="compiled", **whole)
    with pytest.raises(bq.InputError, match="Did you mean 'opensees'"):
        ida("unused", engine="OpenSees")


def test_a_run_leaves_no_trace_in_the_next():
    first = bq.response_history(FRAME, SHAKE)
    bq.response_history(FRAME, SHAKE.scaled(4))
    xr.testing.assert_equal(bq.response_history(FRAME, SHAKE), first)


def test_the_kernel_needs_no_opensees(monkeypatch, tmp_path):
    def absent(*_, **__):
        raise bq.SolverUnavailableError("no build")

    for module in (engines, history, bq.frames.modal):
        monkeypatch.setattr(module, "run_isolated", absent)
    engines.has_opensees.cache_clear()
    try:
        result = ida(tmp_path, measure="sa")
        stuck = bq.response_history(FRAME, SHAKE, stepping=bq.Stepping(tolerance=1e-300))
    finally:
        engines.has_opensees.cache_clear()
    assert (result["status"] == "completed").all()
    assert result["opensees_difference"].isnull().all()
    assert (stuck.status, stuck.engine) == ("not converged", "compiled")


def test_a_long_compiled_run_can_be_timed_out_and_interrupted(request):
    endless = partial(bq.response_history, FRAME, SHAKE, duration=5000.0, engine="compiled")
    stopped = endless(stepping=bq.Stepping(timeout=0.05))
    assert (stopped.status, stopped.sizes["time"]) == ("timed out", 0)
    assert "stopped after 0.05 s" in stopped.message
    # A shell script's background job starts with SIGINT ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(partial(signal.signal, signal.SIGINT, inherited))
    alarm, give_up = threading.Timer(1.0, _thread.interrupt_main), time.monotonic() + 120
    with pytest.raises(KeyboardInterrupt):
        alarm.start()
        while time.monotonic() < give_up:
            endless()


def test_a_named_engine_is_never_given_the_others_stored_result(tmp_path):
    assert ida(tmp_path, check_runs=0).computed_runs == 2
    compiled = ida(tmp_path, engine="compiled", check_runs=0)
    reference = ida(tmp_path, engine="opensees")
    assert (compiled.computed_runs, reference.computed_runs) == (0, 2)
    assert (compiled["engine"] == "compiled").all() and (reference["engine"] == "opensees").all()


def test_a_released_result_serves_opensees_and_not_the_kernel(tmp_path):
    store, pair = bq.RunStore(tmp_path), bq.ShockSequence("", SHAKE)
    released = {"status": "completed", "mainshock": {"status": "completed", "peak": [0.5, 0.5]}}
    for level in (0.2, 0.5):
        store.put(sequence_run(FRAME, pair, level).key, released)
    assert [ida(store, engine=name).computed_runs for name in ("auto", "opensees")] == [0, 0]
    assert ida(store, engine="compiled", check_runs=0)["peak_drift"].max() < 0.1


def test_a_campaign_checks_a_sample_in_opensees_and_warns_of_a_large_difference(tmp_path):
    result = ida(tmp_path)
    checked = result["opensees_difference"].notnull()
    assert checked.sum() == 1
    assert abs(result["opensees_difference"]).max() < 0.03
    path = tmp_path / f"{result['key'].to_numpy()[checked].item()}.json"
    entry = json.loads(path.read_text())
    shock = entry["result"]["mainshock"]
    shock["peak"] = [1.2 * drift for drift in shock["peak"]]
    path.write_text(json.dumps(entry))
    with pytest.warns(bq.InputWarning, match="in 1 of 1 sampled runs.*by 20%"):
        ida(tmp_path)


def test_auto_uses_what_a_named_engine_has_stored(tmp_path):
    ida(tmp_path, engine="opensees")
    again = ida(tmp_path)
    assert again.computed_runs == 0 and (again["engine"] == "opensees").all()


def test_runs_without_an_end_are_not_passed_over_in_silence(tmp_path):
    hurried = bq.SequenceSettings(stepping=bq.Stepping(timeout=1e-9))
    with pytest.warns(bq.InputWarning, match="2 timed out. drift_curves counts them as collapses"):
        ida(tmp_path, settings=hurried)
    with pytest.raises(bq.InputError, match="as SequenceSettings"):
        ida(tmp_path, settings=bq.Stepping())
