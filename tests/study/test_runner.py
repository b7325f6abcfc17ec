"""The order in which notebooks start, and in which their outcomes come back."""

from blastquake.study import runner
from blastquake.study.notebook import Notebook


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
