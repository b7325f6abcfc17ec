import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import numpy as np
import psutil
import pytest
import xarray as xr
from support.paths import TUTORIAL
from support.waiting import wait_for

from blastquake import campaign, cluster, pool
from blastquake.assess.ida import incremental_dynamic_analysis
from blastquake.campaign import Run, run_all
from blastquake.errors import InputError, SolverError
from blastquake.frames.description import load_frame
from blastquake.records import Record
from blastquake.store import RunStore

FRAME = TUTORIAL / "frame.toml"

CAMPAIGN = """
import sys, time
from functools import partial
from blastquake.campaign import Run, run_all
from blastquake.store import RunStore

def square(n):
    with open(sys.argv[2], "a") as log:
        log.write(f"{n}\\n")
    time.sleep(0.02)
    return {"square": n * n, "padding": "x" * 100_000}

order = list(range(40))[:: int(sys.argv[3])]
results = run_all([Run(str(n), partial(square, n)) for n in order], RunStore(sys.argv[1]), jobs=1)
assert [result["square"] for result in results] == [n * n for n in order]
"""


def start(folder, log, direction=1):
    return subprocess.Popen([sys.executable, "-c", CAMPAIGN, folder, log, str(direction)])


def stored(folder):
    return {path.stem for path in folder.glob("*.json")}


def test_stored_runs_are_not_computed_again(tmp_path):
    calls = []
    runs = [Run(key, lambda key=key: calls.append(key) or {"key": key}) for key in "abc"]
    run_all(runs[:2], RunStore(tmp_path), jobs=1)
    assert run_all(runs, RunStore(tmp_path), jobs=1) == [{"key": key} for key in "abc"]
    assert calls == ["a", "b", "c"]


def test_a_crash_is_reported_and_tried_again_next_time(tmp_path):
    store = RunStore(tmp_path)
    for status in ("crashed", "timed out", "completed"):
        assert run_all([Run("a", partial(dict, status=status))], store) == [{"status": status}]


def test_missing_inputs_stop_the_campaign_before_any_run(tmp_path):
    with pytest.raises(InputError, match="fetch it"):
        run_all([Run("a", dict), Run("b", dict, missing="fetch it")], RunStore(tmp_path), jobs=1)
    assert not stored(tmp_path)


@pytest.mark.slow
def test_a_killed_campaign_neither_loses_nor_repeats_a_finished_run(tmp_path):
    folder, finished = tmp_path / "store", set()
    for attempt, delay in enumerate(np.random.default_rng(0).uniform(0, 0.03, 4)):
        log = tmp_path / f"{attempt}.log"
        process = start(folder, log)
        if attempt < 3:
            wait_for(lambda before=finished: len(stored(folder) - before) >= 2)
            time.sleep(delay)
            process.kill()
        code = process.wait()
        assert not finished & set(log.read_text().split())
        assert finished <= stored(folder)
        finished = stored(folder)
        assert all(RunStore(folder).get(key)["square"] == int(key) ** 2 for key in finished)
    assert code == 0
    assert len(finished) == 40


@pytest.mark.slow
def test_two_campaigns_share_one_store(tmp_path):
    folder, log = tmp_path / "store", tmp_path / "log"
    processes = [start(folder, log, direction) for direction in (1, -1)]
    assert [process.wait() for process in processes] == [0, 0]
    assert len(list(folder.iterdir())) == 40
    assert len(log.read_text().split()) <= 41  # Only the run where they meet can be done twice.


@pytest.mark.slow
def test_the_local_cluster_listens_on_loopback_alone():
    pool.stop_children()  # Those of earlier tests hold OpenSeesPy, whose MPI library listens too.
    with cluster.connect(2, None):
        family = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [socket for process in family for socket in process.net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


@pytest.mark.slow
def test_a_scheduler_that_has_gone_is_named(tmp_path, monkeypatch):
    with cluster.connect(0, None) as client:
        address = client.scheduler.address
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with pytest.raises(InputError, match="No Dask scheduler answers"):
        run_all([Run("a", dict)], RunStore(tmp_path), scheduler=address)


@contextmanager
def worker(address, folder, preamble="pass"):
    """A Dask worker in a process of its own, on loopback."""
    folder.mkdir()
    options = "--no-nanny --nthreads 1 --host 127.0.0.1 --dashboard-address 127.0.0.1:0"
    program = f"{preamble}; from distributed.cli.dask_worker import main; main()"
    process = subprocess.Popen(
        [sys.executable, "-c", program, address, "--no-dashboard", *options.split()],
        cwd=folder,
        env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(folder)},
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["opensees", "compiled"])
def test_a_cluster_that_loses_a_worker_gives_the_serial_results(tmp_path, engine):
    seconds = np.arange(200) * 0.01
    records = [Record(np.sin(2 * np.pi * f * seconds), 0.01, f"{f} Hz") for f in (1, 2, 3, 4)]
    inputs = (load_frame(FRAME), records, [0.1, 0.2, 0.3])
    analyse = partial(incremental_dynamic_analysis, *inputs, engine=engine, check_runs=0)
    serial = analyse(tmp_path / "serial", jobs=1)

    with (
        cluster.connect(0, None) as client,
        ThreadPoolExecutor(1) as thread,
        worker(client.scheduler.address, tmp_path / "doomed") as doomed,
        worker(client.scheduler.address, tmp_path / "spared"),
    ):
        client.wait_for_workers(2, timeout=180)
        result = thread.submit(analyse, tmp_path / "cluster", scheduler=client.scheduler.address)
        wait_for(lambda: all(client.processing().values()))
        assert not result.done()
        doomed.kill()
        clustered = result.result(timeout=300)

    assert (clustered["status"] == "completed").all()
    xr.testing.assert_equal(clustered.drop_vars("cpu_seconds"), serial.drop_vars("cpu_seconds"))


@pytest.mark.slow
def test_a_worker_on_another_solver_revision_stores_nothing(tmp_path):
    other = "import blastquake.frames; blastquake.frames.SOLVER_REVISION = 99"
    with (
        cluster.connect(0, None) as client,
        worker(client.scheduler.address, tmp_path / "worker", other),
        pytest.raises(SolverError, match=r"worker has .* revision 99, and this machine .* 1\."),
    ):
        run_all([Run("a", stored)], tmp_path / "store", scheduler=client.scheduler.address)
    assert not stored(tmp_path / "store")


@pytest.mark.slow
def test_waiting_for_a_worker_is_said_and_a_dead_scheduler_is_named(tmp_path, capfd):
    contact = tmp_path / "scheduler.json"
    options = "--host 127.0.0.1 --port 0 --no-dashboard --dashboard-address 127.0.0.1:0"
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", *options.split()]
    with ThreadPoolExecutor(1) as thread:
        scheduler = subprocess.Popen([*command, "--scheduler-file", contact])
        try:
            wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
            address = json.loads(contact.read_text())["address"]
            result = thread.submit(run_all, [Run("a", dict)], tmp_path, scheduler=address)
            wait_for(lambda: f"`dask worker {address}`" in capfd.readouterr().err)
        finally:
            scheduler.kill()
            scheduler.wait()
        with pytest.raises(SolverError, match=r"scheduler at .* has gone.* to resume"):
            result.result(timeout=200)


@pytest.mark.parametrize(
    ("progress", "shown"), [(True, "Analyses"), ("Mine", "Mine"), (False, ""), (None, "Analyses")]
)
def test_progress_is_shown_by_default_once_the_work_is_long(
    progress, shown, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(campaign, "_SECONDS_BEFORE_BAR", 0)
    run_all([Run("a", dict)], str(tmp_path), progress=progress)
    assert capsys.readouterr().err.strip().partition(":")[0] == shown
    assert stored(tmp_path) == {"a"}


@pytest.mark.parametrize(
    ("store", "options", "message"),
    [(None, {}, "RunStore or a folder"), (FRAME, {}, "is a file"), (".", {"jobs": -1}, "cores")],
)
def test_a_wrong_store_or_job_count_is_named(store, options, message):
    with pytest.raises(InputError, match=message):
        run_all([Run("a", dict)], store, **options)


@pytest.mark.slow
@pytest.mark.parametrize(("worth", "processes"), [(1e9, {True}), (0, {True, False})])
def test_workers_start_only_when_the_work_is_long(worth, processes, tmp_path, monkeypatch):
    monkeypatch.setattr(campaign, "_SECONDS_WORTH_A_CLUSTER", worth)
    monkeypatch.setenv("BLASTQUAKE_JOBS", "2")
    results = run_all([Run(key, lambda: {"pid": os.getpid()}) for key in "abcd"], tmp_path)
    assert {result["pid"] == os.getpid() for result in results} == processes
