"""What a reader is shown of an executed notebook: which cells, and the result that opens them."""

import re
from dataclasses import dataclass
from typing import Any

from blastquake.study import paper_cells

Cell = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    """A run's own result, in Markdown, and the name of any figure that goes with it.

    ``own`` says that it is the reader's even if the study's comparison with its paper holds.
    """

    text: str
    figure: str = ""
    own: bool = False


def is_changed(cells: list[Cell]) -> bool:
    """Tell whether a study ran with other inputs than its paper's."""
    return any(_marks(output).get("changed") for output in _outputs(cells))


def error_of(cells: list[Cell]) -> str:
    """Return the error at which a run stopped, or "" if there was none."""
    errors = (output for output in _outputs(cells) if output["output_type"] == "error")
    return next((f"{error['ename']}: {error['evalue']}" for error in errors), "")


def cells_that_hold(cells: list[Cell]) -> list[Cell]:
    """Return the cells, less those about the paper if the run had other inputs.

    papermill's own notes of an error go too, as they name a cell by a number that is not shown.
    """
    cells = [cell for cell in cells if not _has_tag(cell, "papermill-error-cell-tag")]
    if not is_changed(cells):
        return cells
    return [cell for cell in cells if not _has_tag(cell, paper_cells.TAG) or error_of([cell])]


def sheet_cells(cells: list[Cell]) -> list[Cell]:
    """Return the cells whose outputs make a workbook's calculation sheet."""
    return [cell for cell in cells if _has_tag(cell, "sheet")]


def answer_of(cells: list[Cell]) -> Answer | None:
    """Return what a study gave to ``Study.answer``, or the top of a workbook's sheet."""
    for output in _outputs(cells):
        if (marks := _marks(output)).get("answer"):
            return Answer(_markdown(output), marks["figure"], marks.get("own", False))
    top = "\n\n".join(map(_markdown, _outputs(sheet_cells(cells)[:1]))).strip()
    return Answer(re.sub(r"\A# ", "### ", top)) if top else None


def outcome_of(cells: list[Cell]) -> str:
    """Return a study's outcome in plain words: the ``paper`` cell that follows its title."""
    second = [cell for cell in cells[1:2] if cell["cell_type"] == "markdown"]
    text = "".join("".join(cell["source"]) for cell in second if _has_tag(cell, paper_cells.TAG))
    return re.sub(r"\A#+ .*", "", text)


def _has_tag(cell: Cell, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", [])


def _outputs(cells: list[Cell]) -> list[dict[str, Any]]:
    return [output for cell in cells for output in cell.get("outputs", [])]


def _marks(output: dict[str, Any]) -> dict[str, Any]:
    return output.get("metadata", {}).get("blastquake", {})


def _markdown(output: dict[str, Any]) -> str:
    return "".join(output.get("data", {}).get("text/markdown", ""))
