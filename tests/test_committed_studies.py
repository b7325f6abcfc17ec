"""The committed notebooks, figures, results and README are complete, and agree."""

import json
import re

import pytest
from PIL import Image
from support.paths import ROOT

from blastquake.study import executed, scorecard, summary
from blastquake.study.batch import Batch
from blastquake.study.batch_file import read_parameter_file
from blastquake.study.csv_tables import read_table
from blastquake.study.figures import HEADLINE
from blastquake.study.findings import Finding, read_findings
from blastquake.study.locations import dataset_path, study_names
from blastquake.study.notebook import Notebook
from blastquake.study.parameters import paper_values
from blastquake.study.ranges import STANDINGS, standing

DRAWABLE_FIGURES = {
    "slab_reliability": range(1, 9),
    "column_sdof": range(1, 5),
    "blast_earthquake": range(1, 25),
    "blast_pushover": range(1, 17),
    "aftershock_fragility": range(2, 35),  # Its Figure 1 is a photograph.
}
each_study = pytest.mark.parametrize("study", DRAWABLE_FIGURES)
pytestmark = pytest.mark.usefixtures("in_checkout")


def test_the_studies_are_these_with_85_figures():
    assert study_names() == sorted(DRAWABLE_FIGURES)
    assert sum(map(len, DRAWABLE_FIGURES.values())) == 85


@each_study
def test_each_figure_of_the_paper_exists_and_is_shown(study):
    files = list((ROOT / "figures" / study).glob("fig*.png"))
    assert {int(file.name[3:5]) for file in files} == set(DRAWABLE_FIGURES[study])
    notebook = Notebook.of(study).path.read_text(encoding="utf-8")
    for file in files:
        assert file.read_bytes().startswith(b"\x89PNG")
        assert f"<Figure {file.stem}>" in notebook


@each_study
def test_the_defaults_are_the_recorded_values_of_the_paper(study):
    assert Notebook.of(study).defaults == paper_values(study)


@each_study
def test_every_parameter_has_a_unit_and_a_meaning(study):
    assert [p.name for p in Notebook.of(study).parameters if not (p.unit and p.meaning)] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_executed_and_hold_nothing_of_one_machine(path):
    cells = [cell for cell in Notebook.read(path).cells if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        assert "injected-parameters" not in cell["metadata"].get("tags", [])
        assert not cell["metadata"].keys() & {"papermill", "execution"}
        for output in cell["outputs"]:
            output.get("data", {}).pop("image/png", None)
            assert output["output_type"] != "error"
            noise = re.search(r"site-packages|/(home|Users|root|tmp)/|it/s\]", json.dumps(output))
            assert noise is None


@each_study
def test_every_published_value_has_a_verdict_that_follows_from_its_numbers(study):
    published = scorecard.read_published(ROOT / "data" / "published" / f"{study}.csv")
    rows = scorecard.read_rows(scorecard.rows_path(ROOT, study))
    assert [row.quantity for row in rows] == [entry.quantity for entry in published.values()]
    for row, entry in zip(rows, published.values(), strict=True):
        assert row.tolerance == pytest.approx(entry.tolerance, rel=1e-5)
        assert row.reason or row.verdict == "reproduced"
        miss = float("inf") if row.computed is None else abs(row.computed - row.published)
        rounding = 1e-5 * abs(row.published)
        if row.verdict in ("reproduced", "explained"):
            assert miss <= row.tolerance + rounding, row
        if row.verdict == "differs":
            assert miss > row.tolerance - rounding, row


@each_study
def test_the_dataset_has_units_and_was_made_with_the_papers_values(study):
    import xarray as xr

    dataset = xr.load_dataset(dataset_path(ROOT, study))
    assert [name for name, item in dataset.variables.items() if "units" not in item.attrs] == []
    assert dataset.attrs["format_version"] == 1
    assert json.loads(dataset.attrs["parameters"]) == json.loads(json.dumps(paper_values(study)))


@pytest.mark.slow
@each_study
def test_the_example_batch_passes_the_studys_checks(study, tmp_path):
    cases = read_parameter_file(f"examples/{study}.yaml").cases
    assert len(Batch.plan(Notebook.of(study), cases, tmp_path).runs) == len(cases)


def test_the_joined_scorecard_holds_the_rows_of_every_study():
    joined = scorecard.read_rows(ROOT / "data" / "results" / "scorecard.csv")
    assert joined == scorecard.read_scorecard(ROOT)


def test_the_joined_findings_are_those_of_every_study():
    assert read_table(ROOT / "data" / "results" / "findings.csv", Finding) == read_findings(ROOT)


def test_the_readme_gives_the_stored_findings_and_counts():
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    assert text == summary.updated_readme(ROOT), "Run: python -m blastquake.study.summary"


@pytest.mark.parametrize("study", sorted({finding.study for finding in read_findings(ROOT)}))
def test_a_study_with_findings_gives_every_row_its_evidence_and_every_miss_its_cause(study):
    for row in scorecard.read_rows(scorecard.rows_path(ROOT, study)):
        assert row.evidence in scorecard.EVIDENCE, row
        assert standing(row) or row.verdict != "differs", row
        assert row.reason.startswith(STANDINGS.get(standing(row), "")), row
        if row.low is not None and row.computed is not None:
            assert row.low <= row.computed <= row.high, row
    for finding in read_findings(ROOT, study):
        assert finding.low <= finding.value <= finding.high, finding


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_cells_are_short_and_every_saved_figure_has_a_caption(path):
    notebook = Notebook.read(path)
    others = set(notebook.code) - set(notebook.code_tagged("parameters"))  # papermill needs one.
    assert [code for code in others if len(code.splitlines()) > 25] == []
    for file in (ROOT / "figures" / path.stem).glob("*.png"):
        with Image.open(file) as image:
            assert len(image.info.get("Description", "").split()) >= 5, file.name


@each_study
def test_a_study_has_a_short_headline_with_a_picture_and_an_answer(study):
    cells, lead = Notebook.of(study).cells, read_findings(ROOT, study)[0]
    assert len(lead.finding.split()) <= 35
    assert (ROOT / "figures" / study / f"{HEADLINE}.png").exists()
    assert executed.outcome_of(cells)
    assert (ROOT / "figures" / study / f"{executed.answer_of(cells).figure}.png").exists()
