"""The site of ``make docs``: its API pages, and a build of a small project with its settings."""

import base64
import io
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from support.paths import ROOT

import blastquake

SITE = ROOT / "docs" / "site"
TASKS = sorted(SITE.glob("api/*.rst"))
README = """# Front

| Page | Content |
| --- | --- |
| [Zebra](docs/zebra.md) | First |
| [Aardvark](docs/aardvark.md) | Second |
"""
SAID = "## The answer\n\n| Load | Sway |\n| --- | --- |\n| 1 | $x^2$ |\n\n[Why](../docs/zebra.md)"


def test_every_public_name_stands_under_one_task():
    listed = [name for page in TASKS for name in page.read_text().split(".. api::")[1].split()]
    assert sorted(listed) == blastquake.__all__, "Name it in one page of docs/site/api/."


def test_the_table_of_tasks_has_every_page():
    linked = re.findall(r"^\| \[(.+)\]\((.+)\) \| \w", (SITE / "api/index.md").read_text(), re.M)
    assert set(linked) == {(page.read_text().splitlines()[0], page.name) for page in TASKS}


def small_project(root):
    png = io.BytesIO()
    Image.new("RGB", (8, 8)).save(png, format="png")
    shown = [
        {"text/markdown": SAID},
        {"image/png": base64.b64encode(png.getvalue()).decode()},
        {"text/markdown": "**Figure 1.** A black square."},
    ]
    outputs = [new_output("display_data", data) for data in shown]
    cells = [new_markdown_cell("# A spring"), new_code_cell("1 / 0", outputs=outputs)]
    language = {"language_info": {"name": "python"}}
    shutil.copytree(SITE, root / "docs" / "site")
    (root / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells, metadata=language), root / "notebooks/tutorial.ipynb")
    (root / "README.md").write_text(README)
    (root / "docs/zebra.md").write_text("# Zebra\n\n[It](../notebooks/tutorial.ipynb#the-answer)")
    (root / "docs/aardvark.md").write_text("# Aardvark\n\n[Gone](gone.md), $\\nonsense x$")
    (root / "docs/orphan.md").write_text("# Orphan")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Return each page of the small project's site by name, and the build's ending."""
    pytest.importorskip("myst_nb", reason="It needs the extra 'docs'.")
    root = tmp_path_factory.mktemp("site")
    small_project(root)
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-c", "docs/site", ".", "build/html"]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    html = root / "build" / "html"
    pages = {path.relative_to(html).as_posix(): path for path in html.rglob("*.html")}
    return {name: path.read_text("utf-8") for name, path in pages.items()}, done


@pytest.mark.slow
def test_a_notebook_shows_its_committed_outputs_and_folds_its_code(site):
    pages, _ = site
    page = pages["notebooks/tutorial.html"]
    assert len(re.findall(r'<details class="[^"]*hide above-input">', page)) == 1
    assert re.search(r"<td>.*<math.*<msup>", page)
    assert '<img alt="Figure 1. A black square."' in page
    assert '<section id="the-answer">' in page
    assert 'href="../docs/zebra.html"><span class="std std-doc">Why' in page
    assert 'href="../notebooks/tutorial.html#the-answer"' in pages["docs/zebra.html"]


@pytest.mark.slow
def test_the_manual_is_in_the_order_of_the_readme(site):
    pages, _ = site
    listed = re.findall(r'toctree-l1"><a [^>]*href="docs/(\w+)\.html', pages["index.html"])
    assert listed == ["zebra", "aardvark"]


@pytest.mark.slow
def test_a_page_left_out_a_dead_link_and_a_bad_equation_each_fail_the_build(site):
    _, done = site
    assert done.returncode == 1
    assert "docs/orphan.md needs a row in the README's table" in done.stderr
    assert "target not found: 'gone.md'" in done.stderr
    assert "cannot convert \\nonsense x" in done.stderr


@pytest.mark.slow
def test_the_reference_documents_every_name_and_plot(site):
    pages, _ = site
    documented = set(re.findall(r'id="blastquake\.([\w.]+)"', "".join(pages.values())))
    plots = {f"plot.{name}" for name in blastquake.plot.__all__}
    assert {*blastquake.__all__, *plots} - documented == {"plot"}
    assert "ArrayLike" in pages["docs/site/api/loads.html"]
    assert "_NestedSequence" not in pages["docs/site/api/loads.html"]


@pytest.mark.slow
def test_no_page_loads_anything_from_a_network(site):
    pages, _ = site
    loaded = re.findall(r'<(?:script|link|img)[^>]* (?:src|href)="([^"]*)', "".join(pages.values()))
    assert loaded
    assert not [address for address in loaded if "//" in address]
