"""The report: ``index.html`` and ``pages/``, built from whatever an output root holds."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from pygments.formatters import HtmlFormatter

import blastquake
from blastquake.files import write_text
from blastquake.study import locations, scorecard
from blastquake.study.findings import TEXT_ONLY
from blastquake.study.notebook import Notebook
from blastquake.study.pages import TEMPLATES, contents, notebook_html, without_dead_links
from blastquake.study.ranges import standing
from blastquake.study.report_sections import Section, read_section
from blastquake.study.summary import standings_sentence


def write_report(out: Path, home: str = "") -> Path:
    """Write the report of the results under ``out``, and return its ``index.html``.

    ``home`` is the link back to a batch's report, from the report of one of its cases.
    """
    names = {path.stem for top in ("notebooks", "failed") for path in out.glob(f"{top}/*.ipynb")}
    names |= {path.parent.name for path in out.glob("batch/*/cases.json")}
    names |= {n for n in locations.study_names() if locations.dataset_path(out, n).exists()}
    sections = [read_section(out, name) for name in sorted(names)]
    pages = {section.name for section in sections if section.has_page}
    pages |= {f"{section.name}_failed" for section in sections if section.failure}
    for section in sections:
        _write_pages(out, section, pages)

    studies = [section for section in sections if section.as_published]
    own = [section for section in sections if section.is_own or section.failure]
    own.sort(key=lambda section: section.own_finished, reverse=True)
    # A folder may hold runs of both kinds. The report opens with the kind that was run last.
    own_first = bool(own) and all(
        own[0].failure or own[0].own_finished >= study.finished for study in studies
    )
    _render(
        "index.html.j2",
        out / "index.html",
        pages,
        home=home,
        own=own,
        own_first=own_first,
        studies=studies,
        others=[section for section in sections if section.is_other],
        rows=[row for section in sections for row in section.rows],
    )
    return out / "index.html"


def _write_pages(out: Path, section: Section, pages: set[str]) -> None:
    """Write the page of a notebook's last good run, and of a later one that failed."""
    for folder, suffix in (("notebooks", ""), ("failed", "_failed")):
        source = out / folder / f"{section.name}.ipynb"
        page = out / "pages" / f"{section.name}{suffix}.html"
        if not source.exists():
            page.unlink(missing_ok=True)
            continue
        opens_with_answer = section.is_study and section.answer is not None and not suffix
        body = notebook_html(source, title=not opens_with_answer)
        _render(
            "page.html.j2",
            page,
            pages,
            failure=section.failure if suffix else "",
            title=Notebook.read(source).title,
            own=section if opens_with_answer else None,
            contents=contents(body),
            body=body,
        )


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals.update(
        version=blastquake.__version__,
        verdicts=scorecard.VERDICTS,
        evidence=scorecard.EVIDENCE,
        text_only=TEXT_ONLY,
        independent=scorecard.independent,
        headline=scorecard.headline,
        standing=standing,
        standings_sentence=standings_sentence,
        shown_range=scorecard.shown_range,
        count_verdicts=scorecard.count_verdicts,
        summarise=scorecard.summarise,
        shown_numbers=scorecard.shown_numbers,
        code_style=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
    return environment


def _render(template: str, path: Path, pages: set[str], **context: Any) -> None:
    html = _environment().get_template(template).render(context)
    write_text(path, without_dead_links(html, pages))
