"""The commands as a user gives them, on the small project of tests/conftest.py."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr
from support.waiting import wait_for

from blastquake.cli import main
from blastquake.study.parameters import paper_values


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_list_gives_studies_and_parameters(project, capsys):
    assert main(["list"]) == 0
    assert "spring  A spring" in capsys.readouterr().out
    assert main(["list", "spring"]) == 0
    assert re.search(r"load +10\.0 +kN +force on the spring", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run sprng", "Did you mean 'spring'"),
        ("list sprng", "Did you mean 'spring'"),
        ("run spring -p lod 1", "Did you mean 'load'"),
        ("run spring -p load heavy", "needs a number"),
        ("run spring -p load -1e-3", "greater than 0"),
        ("run spring -p load -inf", "finite"),
        ("run spring -p load", "expected 2 arguments"),
        ("run spring -p jobs -1", "0 or more"),
        ("run --jobs -1", "number of cores"),
        ("run spring --scheduler localhost:1", "Leave out --scheduler"),
        ("run --out bad.yaml/x", "Give another --out"),
        ("run -f none.yaml", "does not exist"),
        ("run -f bad.yaml", "Case 2 of 2: spring: Parameter 'load'"),
        ("run -f bad.yaml -p load 1", "sweeps 'load'"),
        ("walk", "invalid choice"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(project, capsys, arguments, message):
    (project / "bad.yaml").write_text("grid: {load: [1, -1]}")
    assert main(arguments.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (project / "runs").exists()


def test_a_project_is_not_overwritten_from_outside(project, monkeypatch, capsys):
    monkeypatch.chdir(project.parent)
    assert main(["run", "--out", str(project)]) == 2
    assert "would replace" in capsys.readouterr().err


@pytest.mark.slow
def test_a_run_delivers_everything_and_a_failed_one_damages_nothing(project, capsys):
    sources, out = contents(project), project / "runs" / "latest"
    assert main(["run"]) == 0
    assert "1 reproduced, 1 differs" in capsys.readouterr().out
    assert sources.items() <= contents(project).items()
    dataset = xr.load_dataset(out / "data" / "results" / "spring.nc")
    np.testing.assert_allclose(dataset.deflection, [10 / 100, 10 / 200])
    notebook = (out / "notebooks" / "spring.ipynb").read_text()
    assert not re.search(rf"papermill|it/s|iopub|{re.escape(str(project))}", notebook)
    report = (out / "index.html").read_text(encoding="utf-8")
    assert "Tried &lt;b&gt;both" in report
    assert "<b>Figure 1.</b> Deflection" in report
    links = re.findall(r'(?:href|src)="([^"#]+)"', report)
    assert [link for link in links if not (out / link).exists()] == ["data:,"]
    assert "data:image/png" in (out / "pages" / "spring.html").read_text(encoding="utf-8")

    results = [contents(out / name) for name in ("data", "figures", "notebooks")]
    assert main(["run", "-p", "load", "20", "-p", "trouble", "raise"]) == 1
    assert "RuntimeError: the spring snapped" in capsys.readouterr().err
    assert [contents(out / name) for name in ("data", "figures", "notebooks")] == results
    assert "from an earlier run" in (out / "index.html").read_text(encoding="utf-8")

    assert main(["run", "-p", "trouble", "<i>", "-p", "draw", "false"]) == 0
    report = (out / "index.html").read_text(encoding="utf-8")
    assert "trouble = &lt;i&gt;" in report
    assert "failed.</b>" not in report
    assert not contents(out / "figures")
    assert len((out / "data" / "results" / "scorecard.csv").read_text().splitlines()) == 1


@pytest.mark.slow
def test_refreshing_a_checkout_records_the_defaults_as_the_papers(project, capsys):
    (project / "lib" / "blastquake").mkdir(parents=True)
    path = project / "notebooks" / "spring.ipynb"
    path.write_text(path.read_text().replace("load = 10.0", "load = 10.5"))
    assert main(["run", "--out", "."]) == 0
    output = capsys.readouterr().out
    assert "Recorded load = 10.5" in output
    assert "1 reproduced" in output
    assert paper_values("spring")["load"] == 10.5


@pytest.mark.slow
def test_a_batch_outlives_a_failed_case_and_reruns_only_what_is_missing(project, capsys):
    Path("cases.yaml").write_text("- {load: 20}\n- {load: 30, trouble: raise}")
    assert main(["run", "-f", "cases.yaml", "--jobs", "2"]) == 1
    assert "1 run, 0 already done, 1 failed" in capsys.readouterr().out
    path = project / "runs" / "latest" / "data" / "results" / "spring_batch.nc"
    assert xr.load_dataset(path).case_status.values.tolist() == ["completed", "failed"]

    Path("cases.yaml").write_text("grid: {load: [20, 30]}")
    assert main(["run", "-f", "cases.yaml"]) == 0
    assert "1 run, 1 already done, 0 failed" in capsys.readouterr().out
    joined = xr.load_dataset(path)
    np.testing.assert_allclose(joined.deflection.sel(stiffness=100, load=[20, 30]), [0.2, 0.3])
    assert json.loads(joined.attrs["parameters"])["load"] == [20, 30]


@pytest.mark.slow
def test_plain_papermill_converts_text_and_refuses_an_unknown_name(project):
    def papermill(*parameters):
        command = [sys.executable, "-m", "papermill", "notebooks/spring.ipynb", "out.ipynb"]
        return subprocess.run([*command, *parameters], capture_output=True, text=True)

    assert papermill("-p", "draw", "false", "-p", "stiffnesses", "[50]").returncode == 0
    assert xr.load_dataset("runs/latest/data/results/spring.nc").deflection.item() == 0.2
    assert not Path("runs/latest/figures").exists()
    assert "Did you mean 'load'" in papermill("-p", "lod", "1").stderr


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_stopping_a_run_stops_every_child_process(project, name, status):
    out = project / "runs" / "latest"
    command = [sys.executable, "-m", "blastquake", "run", "-p", "trouble", "hang"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_for((out / "pids").exists)
        finally:
            process.send_signal(getattr(signal, name))
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == status
    wait_for(lambda: all(has_ended(int(pid)) for pid in (out / "pids").read_text().split()))
    assert os.listdir(out) == ["pids"]
