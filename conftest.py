"""The examples in docstrings, and the regression check: ``pytest --nbval notebooks``.

Each notebook is executed once, into a temporary folder. nbval compares what its cells show, and a
last test for each study compares the dataset, verdicts and figures that the same execution saved.
"""

import os
import tempfile
from pathlib import Path

import pytest


def pytest_configure(config):
    if not (config.getoption("nbval", False) or config.getoption("nbval_lax", False)):
        return
    config.option.nbval_current_env = True
    folder = tempfile.TemporaryDirectory(prefix="blastquake-", ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    os.environ["BLASTQUAKE_OUT"] = str(Path(folder.name).resolve())


@pytest.fixture(autouse=True)
def _examples_run_in_an_empty_folder(request):
    """Keep what a docstring's example writes out of the checkout, and its figures off the screen.

    Outside any project, ``project_root()`` is the checkout, so the example can still read from it.
    """
    if not isinstance(request.node, pytest.DoctestItem):
        return
    import matplotlib.pyplot as plt

    monkeypatch = request.getfixturevalue("monkeypatch")
    monkeypatch.chdir(request.getfixturevalue("tmp_path"))
    monkeypatch.delenv("BLASTQUAKE_OUT", raising=False)
    plt.switch_backend("agg")
    request.addfinalizer(lambda: plt.close("all"))


def pytest_itemcollected(item):
    if isinstance(item, pytest.DoctestItem):
        item.add_marker("slow")  # Most of them load a solver.


def pytest_collection_modifyitems(config, items):
    cells = [item for item in items if item.path.suffix == ".ipynb"]
    if not cells:
        return
    from blastquake.study.notebook import Notebook

    fresh = Path(os.environ["BLASTQUAKE_OUT"])
    for cell in cells:
        _compare_within_rounding(cell, [str(fresh), str(config.rootpath)])
    for notebook, last in {cell.parent: cell for cell in cells}.items():
        if Notebook.read(notebook.path).saves_dataset:
            results = SavedResults.from_parent(notebook, name="Saved results")
            results.fresh = fresh
            items.insert(items.index(last) + 1, results)


def _compare_within_rounding(cell, folders):
    """Give nbval the numeric tolerance that it lacks, and keep standard error from it."""
    from blastquake.study.kernel import tidy_outputs
    from blastquake.study.regression import same_text

    class Text(str):
        def __ne__(self, other):
            return not same_text(other, self)

    def shown(outputs):
        return tidy_outputs([item for item in outputs if item.get("name") != "stderr"], folders)

    compare = cell.compare_outputs
    cell.sanitize = lambda value: Text(value) if isinstance(value, str) else value
    cell.compare_outputs = lambda fresh, committed: compare(shown(fresh), shown(committed))


def _workbook_differences(name, *roots):
    import xarray as xr

    from blastquake.study.locations import dataset_path
    from blastquake.study.regression import dataset_differences

    fresh, committed = (
        {png.name for png in (root / "figures" / name).glob("*.png")} for root in roots
    )
    found = dataset_differences(*(xr.load_dataset(dataset_path(root, name)) for root in roots))
    return found + [f"in one run only: {figure}" for figure in sorted(fresh ^ committed)]


class SavedResults(pytest.Item):
    """Compares what a notebook has just saved with what is committed."""

    def runtest(self):
        from blastquake.study.locations import study_names
        from blastquake.study.regression import study_differences

        study = self.path.stem
        compare = study_differences if study in study_names() else _workbook_differences
        if differences := compare(study, self.fresh, self.config.rootpath):
            remedy = f"If the change is meant, commit the output of: blastquake run {study} --out ."
            pytest.fail("\n".join([*differences, remedy]), pytrace=False)

    def reportinfo(self):
        return self.path, 0, f"{self.path.stem}: saved results"
