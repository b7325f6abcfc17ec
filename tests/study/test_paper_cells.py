"""Cells tagged ``paper`` run only with the paper's inputs, and checks may fill several cells."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from blastquake.errors import InputError
from blastquake.study.notebook import Notebook
from blastquake.study.paper_cells import SKIPPED
from blastquake.study.runner import Run, run_all


def add_cell(project, source, tag):
    path = project / "notebooks" / "spring.ipynb"
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(new_code_cell(source, metadata={"tags": [tag]}))
    nbformat.write(notebook, path)


@pytest.mark.slow
@pytest.mark.parametrize(("values", "shown"), [({}, "compared"), ({"load": 3.0}, SKIPPED)])
def test_a_paper_cell_runs_only_with_the_papers_inputs(project, values, shown):
    add_cell(project, "\n# With the paper.\nprint('compared')\n", "paper")
    add_cell(project, "print('always')", "other")
    run = Run("spring", Notebook.of("spring"), values, project / "out")
    (outcome,) = run_all([run], jobs=1)
    assert not outcome.error
    cells = nbformat.read(run.executed_notebook, as_version=4).cells
    assert [cell.outputs[0].text.strip() for cell in cells[-2:]] == [shown, "always"]


def test_every_checks_cell_is_run_before_the_notebook(project):
    add_cell(project, "study.require(fraction=['load'])", "checks")
    with pytest.raises(InputError, match="'load' must be from 0 to 1"):
        Notebook.of("spring").check({})
