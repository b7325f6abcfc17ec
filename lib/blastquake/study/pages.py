"""Executed notebooks and Markdown as HTML that needs neither a network nor scripts."""

import re
from collections.abc import Container
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from markupsafe import Markup
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from blastquake.study import executed

TEMPLATES = Path(__file__).with_name("templates")


class _Renderer(IPythonRenderer):
    """Turns LaTeX into MathML, which browsers draw themselves, and points links into the report."""

    def __init__(self, trusted: bool, pages: str) -> None:
        super().__init__(escape=not trusted, allow_harmful_protocols=False)
        self.pages = pages

    def inline_math(self, body: str) -> str:
        return latex_mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return f'<span class="equation">{latex_mathml(body, "block")}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(f"\\begin{{{name}}}{body}\\end{{{name}}}")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if notebook := re.fullmatch(r"(?:\./)?([\w-]+)\.ipynb(#.*)?", url):
            url = f"{self.pages}{notebook[1]}.html{notebook[2] or ''}"
        elif not url.startswith(("http://", "https://", "#")):
            return text  # A file of the project, which the report does not hold.
        return super().link(text, url, title)


def latex_mathml(latex: str, display: str) -> str:
    """Return an equation as MathML, or as code if it cannot be converted."""
    # Two forms that MathJax knows and the converter does not.
    latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", latex)
    latex = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", latex)
    try:
        mathml = convert(latex, display=display)
    except Exception:  # Its errors share no base class. The source is still worth reading.
        return f"<code>{escape(latex)}</code>"
    # It copies text as it stands, so escape every tag that is not its own.
    return re.sub(r"<(?!/?m[a-z]+[ />])", "&lt;", mathml)


def markdown_html(text: str, trusted: bool = False, pages: str = "") -> Markup:
    """Render Markdown. HTML in it stays text unless ``trusted``.

    ``pages`` is the way from the page being written to the folder of notebook pages.
    """
    html = MarkdownWithMath(renderer=_Renderer(trusted, pages)).render(text)
    return Markup(html)


@cache
def _exporter(exclude_input: bool = False) -> Any:
    return HTMLExporter(
        exclude_input=exclude_input,
        template_file="cells.html.j2",
        extra_template_paths=[str(TEMPLATES)],
        filters={"markdown_html": markdown_html},
    )


def notebook_html(path: Path, title: bool = True) -> Markup:
    """Render an executed notebook: its cells, or else the calculation sheet that they make.

    A run that failed shows its cells, so that the error can be seen. Without ``title``, the
    first heading is left to the page.
    """
    notebook = nbformat.read(path, as_version=4)
    sheet = executed.sheet_cells(notebook.cells)
    if sheet and not executed.error_of(notebook.cells):
        notebook.cells = sheet
        body, _ = _exporter(exclude_input=True).from_notebook_node(notebook)
        return Markup(f'<div class="sheet">{body}</div>')
    notebook.cells = executed.cells_that_hold(notebook.cells)
    if not title and notebook.cells[0].cell_type == "markdown":
        notebook.cells[0].source = re.sub(r"\A# .*", "", notebook.cells[0].source)
    return Markup(_exporter().from_notebook_node(notebook)[0])


def contents(html: Markup) -> list[tuple[Markup, str]]:
    """Return the anchor and the words of each second-level heading of a rendered notebook."""
    headings = re.findall(r'<h2 id="([^"]*)">(.*?)<a class="anchor-link"', html, re.DOTALL)
    return [(Markup(anchor), Markup(words).striptags()) for anchor, words in headings]


def without_dead_links(html: str, pages: Container[str]) -> str:
    """Turn each link to a notebook's page into plain text, unless that is among ``pages``."""

    def checked(link: re.Match[str]) -> str:
        return link[0] if link["page"] in pages else link["text"]

    pattern = r'<a href="(?:pages/)?(?P<page>[\w-]+)\.html(?:#[^"]*)?">(?P<text>.*?)</a>'
    return re.sub(pattern, checked, html, flags=re.DOTALL)
