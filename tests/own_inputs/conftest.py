"""Run a study as a reader would, with another structure, and read what it says."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest
import xarray as xr
from support.paths import ROOT

from blastquake.study import locations
from blastquake.study.notebook import Notebook
from blastquake.study.runner import Run, run_all

NONSENSE = r"\bnan\b|\binf\b|\bNone\b|\(no case\)|\b0 of 0\b|np\.float|\[\]|<xarray"


@dataclass(frozen=True)
class OwnRun:
    """``written`` is the Markdown that the reader's page shows, and ``said`` is its output."""

    written: str
    said: str
    answer: str
    dataset: xr.Dataset
    out: Path


@pytest.fixture
def own_run(tmp_path, monkeypatch):
    """Return a function that runs a study with these parameters, and makes the common checks."""
    monkeypatch.chdir(ROOT)

    def run(study, **parameters):
        notebook = Notebook.of(study)
        job = Run(study, notebook, notebook.conform(parameters), tmp_path / "out")
        (outcome,) = run_all([job], jobs=2)
        assert not outcome.error, outcome.message
        cells = Notebook.read(job.executed_notebook).cells
        cells = [cell for cell in cells if "paper" not in cell["metadata"].get("tags", [])]
        written = "\n\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        said = "\n\n".join(map(_text, outputs))
        (answer,) = (o for o in outputs if "answer" in o.get("metadata", {}).get("blastquake", {}))
        dataset = xr.load_dataset(locations.dataset_path(job.out, study))
        assert not dataset.attrs["as_published"]
        assert not re.findall(f".*(?:{NONSENSE}).*", said)
        assert not re.findall(r"\| --[-:| ]*\|(?:\n\n|\n?$)", said), "A table has no rows."
        return OwnRun(written, said, _text(answer), dataset, job.out)

    return run


def _text(output):
    data = output.get("data", {})
    return "".join(data.get("text/markdown") or data.get("text/plain") or output.get("text", ""))
