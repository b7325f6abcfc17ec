"""Prepare each committed notebook for reading. The file itself is not changed.

Code is folded, unless the first cell is tagged ``show-code``. Our notebooks write much of their
prose as Markdown outputs, so each of those becomes a Markdown cell, whose headings, tables,
equations and links then work like any other's.
"""

import re
from collections.abc import Iterator

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from sphinx.application import Sphinx

_CAPTION = re.compile(r"\*\*(Figure|Beyond the paper)")


def _markdown(output: NotebookNode) -> str:
    return output.get("data", {}).get("text/markdown", "")


def _split(cell: NotebookNode, folded: bool) -> Iterator[NotebookNode]:
    """Yield a code cell's source, and then a cell for each output."""
    yield new_code_cell(cell.source, metadata={"tags": ["hide-input"] if folded else []})
    for output, following in zip(cell.outputs, [*cell.outputs, {}][1:], strict=True):
        if text := _markdown(output):
            yield new_markdown_cell(text)
            continue
        caption = _markdown(following)
        alt = caption.replace("**", "") if _CAPTION.match(caption) else "A figure"
        metadata = {"tags": ["remove-input"], "mystnb": {"image": {"alt": alt}}}
        # MyST-NB drops a cell with no source, outputs and all.
        yield new_code_cell(cell.source, outputs=[output], metadata=metadata)


def _prepare(app: Sphinx, docname: str, source: list[str]) -> None:
    if not docname.startswith("notebooks/"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    folded = "show-code" not in notebook.cells[0].metadata.get("tags", [])
    cells = []
    for cell in notebook.cells:
        cells += _split(cell, folded) if cell.cell_type == "code" else [cell]
    for cell in cells[1:]:
        if cell.cell_type == "markdown":  # A calculation sheet's title is not the page's.
            cell.source = re.sub(r"\A# ", "## ", cell.source)
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> None:
    """Connect to Sphinx."""
    app.connect("source-read", _prepare)
