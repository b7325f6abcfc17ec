"""What a reader meets first in the report, and what starts folded."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from blastquake.cli import main
from blastquake.study import Study

ANSWER = "study.answer(f'It moves {deflections[0]:.2f} m{trouble}.', figure='fig01_deflection')"
OUTCOME = "The printed [spring](spring.ipynb#Load) is too stiff. Try [a workbook](absent.ipynb)."
FINDINGS = """\
study.finding('It sags', 0.1, 'm', over=[-0.2, 0.3], tested_against='two springs')
study.finding('It also sways', 5, '%', over=[4], tested_against='a third')
study.save_figure(plt.figure(figsize=(1, 1)), 'extra_headline', 'The sag.')"""


@pytest.fixture
def spring(project):
    """Give the spring study an outcome, an answer and two findings."""
    path = project / "notebooks" / "spring.ipynb"
    notebook = nbformat.read(path, as_version=4)
    title, parameters, checks, analysis, _ = notebook.cells
    results, mark, scores = analysis.source.partition('study.score("soft"')
    notebook.cells = [
        title,
        new_markdown_cell(OUTCOME, metadata={"tags": ["paper"]}),
        *(parameters, checks, new_markdown_cell("## Load & *sag*")),
        *(new_code_cell(results), new_code_cell(ANSWER)),
        new_markdown_cell("## Against the paper", metadata={"tags": ["paper"]}),
        new_code_cell(FINDINGS, metadata={"tags": ["paper"]}),
        new_code_cell(mark + scores),
    ]
    nbformat.write(notebook, path)
    return project / "runs" / "latest"


def read(out):
    """Return the index and the study's page, without their style sheets."""
    files = (out / "index.html", out / "pages" / "spring.html")
    return [file.read_text(encoding="utf-8").partition("<body>")[2] for file in files]


@pytest.mark.slow
def test_the_report_opens_with_the_first_finding_and_folds_the_rest(spring):
    assert main(["run"]) == 0
    index, page = read(spring)
    first_screen, _, rest = index.partition("</header>")
    for words in ("It sags", "0.1 m", "-0.2 to 0.3 m", "crosses zero", "extra_headline.png"):
        assert words in first_screen
    assert "It also sways" not in first_screen
    assert "It also sways" in rest and "too stiff" in rest
    assert 'id="spring-scorecard"' in rest and 'id="spring-figures"' in rest
    assert not re.search(r"<details[^>]* open", index + page)
    assert 'href="pages/spring.html#Load"' in index and 'href="spring.html#Load"' in page
    assert "Try a workbook." in index and "Try a workbook." in page, "It has no page to link to."
    listed = re.findall(r'<li><a href="#([^"]+)">([^<]+)<', page)
    assert [words for _, words in listed[:2]] == ["Load &amp; sag", "Against the paper"]
    assert all(f'<h2 id="{anchor}"' in page for anchor, _ in listed)


@pytest.mark.slow
def test_a_readers_run_opens_with_its_answer_and_never_quotes_the_papers(spring):
    assert main(["run", "-p", "load", "30", "-p", "trouble", "<i>"]) == 0
    for text in read(spring):
        assert "It moves 0.30 m&lt;i&gt;." in text
        assert text.index("It moves") < text.index("fig01_deflection.png") < 2000
        assert not re.search("too stiff|Against the paper|It sags|Skipped", text)
    kept = (spring / "notebooks" / "spring.ipynb").read_text(encoding="utf-8")
    assert "It also sways" in kept, "The executed notebook loses no cell."


@pytest.mark.slow
def test_a_batch_lists_each_cases_answer(spring, project):
    (project / "loads.yaml").write_text("- {load: 20}\n- {load: 40}\n")
    assert main(["run", "spring", "-f", "loads.yaml"]) == 0
    index = (spring / "index.html").read_text(encoding="utf-8")
    assert re.findall(r"It moves (\S+) m", index) == ["0.20", "0.40"]

    assert main(["run"]) == 0
    index, _ = read(spring)
    assert index.index("It sags") < index.index("It moves 0.20"), "The last run comes first."


def test_an_answer_cannot_name_a_figure_that_was_not_saved(project):
    with pytest.raises(ValueError, match="Save the figure 'fig09_x'"):
        Study("spring", {}).answer("It holds.", figure="fig09_x")


@pytest.mark.slow
def test_an_answer_to_an_added_load_comes_before_findings_that_still_hold(spring, project):
    path = project / "notebooks" / "spring.ipynb"
    path.write_text(path.read_text().replace(", figure='fig01_deflection'", ", own=not draw"))
    assert main(["run", "-p", "draw", "false"]) == 0
    index, page = read(spring)
    assert index.index("It moves 0.10") < index.index("It sags")
    assert page.index("It moves 0.10") < page.index("too stiff")
    assert "do not apply" not in index + page
