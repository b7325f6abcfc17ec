"""How notebooks start: in which order, and again if the kernel dies at once."""

import pytest

from blastquake.study import runner
from blastquake.study.notebook import Notebook

DYING_KERNEL = """\
import os, pathlib, sys

starts = pathlib.Path(__file__).with_name("starts")
if "ipykernel_launcher" in sys.orig_argv:
    starts.write_text(starts.read_text() + "x")
    if len(starts.read_text()) <= {deaths}:
        os._exit(1)
"""


def test_a_notebook_that_uses_one_core_starts_first(project, monkeypatch):
    def run(label, parameters):
        cell = {"cell_type": "code", "source": parameters, "metadata": {"tags": ["parameters"]}}
        return runner.Run(label, Notebook(label, project / label, [cell]), {}, project / "out")

    def execute(_, run):
        started.append(run.label)
        return runner.Outcome(run)

    started = []
    monkeypatch.setattr(runner._Runner, "execute", execute)
    outcomes = runner.run_all([run("a", "jobs = 0"), run("b", "x = 1"), run("c", "jobs = 0")], 1)
    assert started == ["b", "a", "c"]
    assert [outcome.run.label for outcome in outcomes] == ["a", "b", "c"]


@pytest.mark.slow
@pytest.mark.parametrize(("deaths", "starts", "error"), [(1, 2, ""), (9, 3, "RuntimeError")])
def test_a_kernel_that_dies_at_once_is_started_again(project, monkeypatch, deaths, starts, error):
    (project / "sitecustomize.py").write_text(DYING_KERNEL.format(deaths=deaths))
    (project / "starts").touch()
    monkeypatch.setenv("PYTHONPATH", str(project))
    run = runner.Run("spring", Notebook.of("spring"), {}, project / "out")
    (outcome,) = runner.run_all([run], 1)
    assert (outcome.error, len((project / "starts").read_text())) == (error, starts)
    assert run.executed_notebook.exists() == (not error)
