import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.paths import ROOT, STRUCTURES, TUTORIAL

from blastquake.assess import sequence_run as runs
from blastquake.assess.ida import hunt_and_fill, incremental_dynamic_analysis
from blastquake.assess.sequence_run import SequenceSettings, residual_drift, sequence_run
from blastquake.errors import InputError
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.modal import modal_analysis
from blastquake.records import Record, spectral_acceleration
from blastquake.records.sequences import ShockSequence, absent_message, read_sequences
from blastquake.store import RunStore

FRAME = load_frame(TUTORIAL / "frame.toml")
SECONDS = np.arange(151) * 0.01
SHOCK = Record(np.sin(2 * np.pi * SECONDS / 0.75), 0.01, "sine")
PAIR = ShockSequence("pair", SHOCK, SHOCK, 2.0)
BUILDINGS = [f"rc_{n}_{kind}.toml" for n in (3, 5, 8) for kind in ("soft", "extreme")]


def test_every_input_changes_the_key_and_a_name_does_not(monkeypatch):
    usual, nudged = SequenceSettings(), SHOCK.acceleration.copy()
    nudged[40] *= 1.001
    beam = FRAME.sections["beam"].replace(top_bars=5)
    cases = [
        (FRAME, PAIR, 0.3),
        (FRAME, PAIR, 0.3001),
        (FRAME.replace(damping_ratio=0.02), PAIR, 0.3),
        (FRAME.replace(sections=FRAME.sections | {"beam": beam}), PAIR, 0.3),
        (FRAME, replace(PAIR, ratio=1.0), 0.3),
        (FRAME, replace(PAIR, aftershock=None), 0.3),
        (FRAME, replace(PAIR, aftershock=Record(nudged, 0.01)), 0.3),
        (FRAME, replace(PAIR, mainshock=Record(SHOCK.acceleration, 0.02)), 0.3),
        (FRAME, PAIR, 0.3, usual.replace(rest=5)),
        (FRAME, PAIR, 0.3, usual.replace(stepping=usual.stepping.halved())),
        (FRAME, PAIR, 0.3, usual.replace(modelling=Modelling(layers=12))),
    ]
    keys = [sequence_run(*case).key for case in cases]
    assert sequence_run(FRAME.replace(name="new"), replace(PAIR, name="new"), 0.3).key == keys[0]
    monkeypatch.setattr(runs, "SOLVER_REVISION", 0)
    assert len({*keys, sequence_run(*cases[0]).key}) == len(cases) + 1


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.floats(0.3, 1.5), st.floats(0, 6.3))
def test_residual_drift_sees_through_the_sway(period, phase):
    time = np.arange(0, 4, 0.02)
    sway = (
        0.01 * np.exp(-0.02 * 2 * np.pi * time / period) * np.cos(2 * np.pi * time / period + phase)
    )
    drift = np.array([0.003, -0.001]) + np.outer(sway, [1.0, 0.5])
    assert residual_drift(time, drift) == pytest.approx([0.003, -0.001], abs=1e-4)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(0.05, 3.0))
def test_hunt_and_fill_brackets_the_collapse_within_its_budget(capacity):
    tracer = hunt_and_fill(0.1, 0.1, runs=20)
    levels = [next(tracer)]
    with pytest.raises(StopIteration):
        while True:
            levels.append(tracer.send(levels[-1] >= capacity))
    assert len(set(levels)) == 20
    below, above = max(x for x in levels if x < capacity), min(x for x in levels if x >= capacity)
    assert above <= 1.1 * below + 1e-12


@pytest.mark.slow
def test_an_elastic_frame_drifts_in_proportion_and_the_mainshock_is_the_sequences_start(tmp_path):
    elastic = SequenceSettings(modelling=Modelling(elastic=True, p_delta=False), rest=8)
    ida = incremental_dynamic_analysis(
        FRAME, [PAIR, SHOCK], [0.1, 0.3], RunStore(tmp_path), settings=elastic, jobs=1
    ).squeeze("building")
    alone = ida["peak_drift"].sel(record="sine", loading="mainshock")[0].item()
    expected = alone * np.outer([1, 3], [1, 2])
    assert ida["peak_drift"].sel(record="pair").values == pytest.approx(expected, rel=0.02)
    assert abs(ida["residual_drift"]).max() < 0.01 * alone


@pytest.mark.slow
def test_only_a_collapse_in_the_mainshock_skips_higher_levels(tmp_path):
    usual = SequenceSettings()
    fragile = usual.replace(stepping=usual.stepping.replace(collapse_drift=0.01))
    pair = replace(PAIR, ratio=20)
    ida = incremental_dynamic_analysis(
        FRAME, [pair], [0.05, 0.06, 1.0, 2.0], RunStore(tmp_path), settings=fragile, jobs=1
    )
    assert ida["status"].squeeze().values.tolist() == [
        ["completed", "collapsed"],
        ["completed", "collapsed"],
        ["collapsed", "collapsed"],
        ["skipped", "skipped"],
    ]
    assert ida.computed_runs == 3


@pytest.mark.slow
def test_scaling_by_spectral_acceleration_and_hunting(tmp_path):
    store = RunStore(tmp_path)
    options = {"measure": "sa", "tracing": "hunt-and-fill", "jobs": 1}
    ida = incremental_dynamic_analysis(FRAME, [SHOCK], [0.1, 0.2, 0.3], store, **options)
    assert ida["intensity"].values.ravel() == pytest.approx([0.1, 0.2, 0.35])
    period = modal_analysis(FRAME, 1)["period"].item()
    pga = 0.1 * SHOCK.pga / spectral_acceleration(SHOCK, period)
    direct = sequence_run(FRAME, ShockSequence("", SHOCK), pga).compute()["mainshock"]["peak"]
    assert ida["peak_drift"].values.flat[0] == pytest.approx(max(direct), rel=0.01)


@pytest.mark.parametrize("levels", [[], [0.2, 0.1], [0.1, -0.2], [0.1, np.nan]])
def test_wrong_levels_are_refused(tmp_path, levels):
    with pytest.raises(InputError, match="level"):
        incremental_dynamic_analysis(FRAME, [SHOCK], levels, RunStore(tmp_path))


def test_absent_files_are_listed_only_when_a_run_is_not_stored(tmp_path):
    sequences = read_sequences(ROOT / "data" / "records" / "sequences.csv", tmp_path)[:2]
    frame = load_frame(STRUCTURES / BUILDINGS[0])
    store = RunStore(tmp_path, ROOT / "data" / "runs" / "aftershock_fragility")
    assert incremental_dynamic_analysis(frame, sequences, [0.1], store).computed_runs == 0
    with pytest.raises(InputError, match=r"search: 407,418,558,561$"):
        incremental_dynamic_analysis(frame, sequences, [0.15], store)


@pytest.mark.slow
def test_a_seeded_sample_of_the_stored_runs_comes_back(tmp_path):
    folder = os.environ.get("BLASTQUAKE_RECORDS") or ROOT / "data" / "records"
    listed = ROOT / "data" / "records" / "sequences.csv"
    sequences = [each for each in read_sequences(listed, folder) if not absent_message([each])]
    store = RunStore(tmp_path, ROOT / "data" / "runs" / "aftershock_fragility")
    random, compared = np.random.default_rng(0), 0
    for name in BUILDINGS:
        frame = load_frame(STRUCTURES / name)
        options = [sequence_run(frame, each, pga) for each in sequences for pga in (0.2, 0.5, 0.8)]
        options = [
            run for run in options if (store.get(run.key) or {}).get("status") == "completed"
        ]
        for run in random.choice(options, min(1, len(options))):
            fresh, old = run.compute(), store.get(run.key)
            for shock in ("mainshock", "aftershock"):
                assert fresh[shock]["peak"] == pytest.approx(old[shock]["peak"], rel=0.02)
                assert fresh[shock]["residual"] == pytest.approx(old[shock]["residual"], abs=5e-4)
            compared += 1
    if not compared:
        pytest.skip("The PEER files are not in data/records, or in the folder BLASTQUAKE_RECORDS.")
