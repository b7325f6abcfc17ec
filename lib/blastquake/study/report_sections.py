"""What the report says of each notebook, read from the files of its run."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5netcdf
from markupsafe import Markup
from PIL import Image

from blastquake.study import executed, locations, scorecard
from blastquake.study.figures import HEADLINE, figure_label
from blastquake.study.findings import Finding, read_findings
from blastquake.study.notebook import Notebook
from blastquake.study.pages import markdown_html
from blastquake.study.parameters import paper_values
from blastquake.study.study import EXECUTION_PARAMETERS


@dataclass(frozen=True)
class Picture:
    """A saved figure. ``caption`` is empty if the notebook gave none."""

    name: str
    link: str
    label: str
    caption: Markup
    size: tuple[int, int]

    @property
    def subject(self) -> str:
        """What the file's name says of it."""
        words = self.name.partition("_")[2].replace("_", " ")
        return words[:1].upper() + words[1:]


@dataclass(frozen=True)
class Section:
    """One notebook's part of the report.

    ``headline`` is the picture of a study's first finding. ``picture`` goes with ``answer``, the
    result of a reader's own run, and ``changes`` are that reader's parameters.
    ``finished`` is the time of its last single run, and ``batch_finished`` that of its last batch.
    """

    name: str
    title: str
    is_study: bool
    has_page: bool
    has_dataset: bool
    as_published: bool
    introduction: Markup
    answer: Markup | None
    picture: Picture | None
    headline: Picture | None
    changes: dict[str, Any]
    rows: list[scorecard.Row]
    findings: list[Finding]
    figures: list[Picture]
    failure: str
    cases: list[dict[str, Any]]
    finished: float
    batch_finished: float

    @property
    def has_own_run(self) -> bool:
        """Whether it holds a result for the reader's structure."""
        changed = self.is_study and self.has_dataset and not self.as_published
        return changed or bool(self.answer)

    @property
    def is_own(self) -> bool:
        """Whether it holds such a result, or a batch of them."""
        return self.has_own_run or bool(self.cases)

    @property
    def own_finished(self) -> float:
        """The time of the last of the reader's own runs, or of a failure."""
        single = self.finished if self.has_own_run or self.failure else 0.0
        return max(single, self.batch_finished)

    @property
    def is_other(self) -> bool:
        """Whether it is only a page to read, such as the tutorial."""
        return self.has_page and not (self.is_study or self.has_own_run)


def read_section(out: Path, name: str) -> Section:
    """Return all that the output root ``out`` holds of one notebook."""
    page, failed = (out / folder / f"{name}.ipynb" for folder in ("notebooks", "failed"))
    dataset, rows = locations.dataset_path(out, name), scorecard.rows_path(out, name)
    listing = out / "batch" / name / "cases.json"
    notebook = _notebook(name, page, failed)
    has_inputs = notebook.is_study and dataset.exists()
    as_published, changes = _inputs(name, dataset) if has_inputs else (False, {})

    answer = executed.answer_of(notebook.cells) if page.exists() else None
    if answer and as_published and not answer.own:
        answer = None
    files = sorted((out / "figures" / name).glob("*.png"), key=lambda p: (p.name[0] != "f", p))
    figures = {path.stem: _picture(path, out, notebook.is_study) for path in files}
    question = re.sub(r"\A#.*", "", notebook.introduction)
    introduction = f"{question}\n\n{executed.outcome_of(notebook.cells)}"
    return Section(
        name=name,
        title=notebook.title,
        is_study=notebook.is_study,
        has_page=page.exists(),
        has_dataset=dataset.exists(),
        as_published=as_published,
        introduction=markdown_html(introduction, trusted=True, pages="pages/"),
        answer=markdown_html(answer.text) if answer else None,
        picture=figures.get(answer.figure) if answer else None,
        headline=figures.get(HEADLINE),
        changes=changes,
        rows=scorecard.read_rows(rows) if rows.exists() else [],
        findings=read_findings(out, name),
        figures=[figure for figure in figures.values() if figure.name != HEADLINE],
        failure=_failure(failed) if failed.exists() else "",
        cases=_cases(listing) if listing.exists() else [],
        finished=max(_time(page), _time(failed)),
        batch_finished=_time(listing),
    )


def _time(path: Path) -> float:
    return path.stat().st_mtime if path.exists() else 0.0


def _notebook(name: str, *executed_copies: Path) -> Notebook:
    """Return the first copy that exists. A batch has none, so it takes the project's."""
    source = locations.project_root() / "notebooks" / f"{name}.ipynb"
    path = next((path for path in (*executed_copies, source) if path.exists()), None)
    return Notebook.read(path) if path else Notebook(name, source, [])


def _inputs(name: str, dataset: Path) -> tuple[bool, dict[str, Any]]:
    """Return whether a result file is of the paper's case, and its parameters that differ."""
    with h5netcdf.File(dataset, "r") as file:
        as_published, values = file.attrs["as_published"], json.loads(file.attrs["parameters"])
    paper = json.loads(json.dumps(paper_values(name) or values))
    return bool(as_published), {
        key: value
        for key, value in values.items()
        if value != paper.get(key, value) and key not in EXECUTION_PARAMETERS
    }


def _failure(path: Path) -> str:
    return executed.error_of(Notebook.read(path).cells) or "It ended without a result."


def _picture(path: Path, out: Path, numbered: bool) -> Picture:
    label, link = figure_label(path.stem) if numbered else "", path.relative_to(out).as_posix()
    with Image.open(path) as image:
        caption = markdown_html(image.info.get("Description", ""))
        return Picture(path.stem, link, label, caption, image.size)


def _cases(listing: Path) -> list[dict[str, Any]]:
    """Return a batch's list of cases, each with its answer if it has one."""
    batch, cases = listing.parent, json.loads(listing.read_text(encoding="utf-8"))
    for case in cases:
        notebook = batch / case["folder"] / "notebooks" / f"{batch.name}.ipynb"
        if batch.name in locations.study_names() and notebook.exists():
            answer = executed.answer_of(Notebook.read(notebook).cells)
            case["answer"] = answer and markdown_html(answer.text)
    return cases
