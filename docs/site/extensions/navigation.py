"""The README as the front page, with the site's contents drawn from it and from the notebooks."""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

from blastquake.study.locations import study_names

logger = logging.getLogger(__name__)

_TABLE_ROW = re.compile(r"^\| *\[[^\]]+\]\((docs/[\w-]+)\.md\)", re.MULTILINE)
_ABOUT_THE_STUDIES = ["scorecard", "validation"]


def _manual(readme: str, root: Path) -> list[str]:
    """Return the manual's pages, in the order of the README's table."""
    listed = list(dict.fromkeys(_TABLE_ROW.findall(readme)))
    for page in sorted(root.glob("docs/*.md")):
        if f"docs/{page.stem}" not in listed:
            logger.warning("docs/%s needs a row in the README's table of pages.", page.name)
    return listed


def _toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```\n"])


def _add_contents(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname != app.config.root_doc:
        return
    root = Path(app.srcdir)
    notebooks = sorted(path.stem for path in root.glob("notebooks/*.ipynb"))
    studies = [name for name in study_names() + _ABOUT_THE_STUDIES if name in notebooks]
    own = [name for name in notebooks if name not in studies]
    own.sort(key=lambda name: name != "tutorial")
    parts = {
        "The studies": [f"notebooks/{name}" for name in studies],
        "Tutorial and workbooks": [f"notebooks/{name}" for name in own],
        "Python": ["docs/site/api/index"],
        "Manual": _manual(source[0], root),
    }
    source[0] += "".join(_toctree(caption, pages) for caption, pages in parts.items())


def _write_index(app: Sphinx, error: Exception | None) -> None:
    """Give the front page the name that a web server looks for."""
    if error is None and app.builder.name == "html":
        shutil.copyfile(app.outdir / f"{app.config.root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    """Connect to Sphinx."""
    app.connect("source-read", _add_contents)
    app.connect("build-finished", _write_index)
