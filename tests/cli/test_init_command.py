"""``blastquake init``. What needs a real package install is in .ci/check_install.py."""

import os
import re
import sysconfig
from pathlib import Path

import pytest

from blastquake.cli import init, main
from blastquake.study import copying, locations


@pytest.fixture
def home(project, tmp_path, monkeypatch):
    """Work in an empty folder, with the small project as the one that ships."""
    monkeypatch.setattr(copying, "shipped_root", lambda: project)
    (tmp_path / "home").mkdir()
    monkeypatch.chdir(tmp_path / "home")
    return tmp_path / "home"


def test_init_copies_no_records_and_never_overwrites(project, monkeypatch, tmp_path, capsys):
    (project / "data" / "records").mkdir()
    for name in ("sequences.csv", "RSN1.AT2"):
        (project / "data" / "records" / name).touch()
    monkeypatch.setattr(copying, "shipped_root", lambda: project)
    mine = tmp_path / "mine"
    assert main(["init", str(mine)]) == 0
    assert os.listdir(mine / "data" / "records") == ["sequences.csv"]
    monkeypatch.chdir(mine)
    assert locations.notebook_path("spring") == mine / "notebooks" / "spring.ipynb"
    locations.notebook_path("spring").write_text("my edits")
    assert main(["init", "."]) == 2
    assert "exists already" in capsys.readouterr().err
    assert locations.notebook_path("spring").read_text() == "my edits"


def test_a_second_init_writes_nothing_and_offers_a_fresh_copy(home, capsys):
    assert main(["init"]) == 0
    assert "cd blastquake-studies\n" in capsys.readouterr().out
    notebook = home / "blastquake-studies" / "notebooks" / "spring.ipynb"
    assert "A spring" in notebook.read_text()
    notebook.write_text("my edits")
    assert main(["init"]) == 0
    assert " init blastquake-studies-2\n" in capsys.readouterr().out
    assert os.listdir(home) == ["blastquake-studies"]
    assert notebook.read_text() == "my edits"


def test_init_makes_no_copy_inside_a_copy(home, monkeypatch, capsys):
    assert main(["init", "mine"]) == 0
    monkeypatch.chdir(home / "mine" / "notebooks")
    assert main(["init"]) == 0
    assert f"{home / 'mine'} holds your copy already" in capsys.readouterr().out
    assert not list(home.rglob("blastquake-studies*"))


@pytest.mark.parametrize("make", [Path.touch, Path.mkdir])
def test_init_leaves_alone_something_else_of_the_default_name(home, make):
    make(home / "blastquake-studies")
    assert main(["init"]) == 0
    assert [path.name for path in home.iterdir() if locations.is_project(path)] == [
        "blastquake-studies-2"
    ]


@pytest.mark.parametrize(
    ("installed", "on_path", "ending"),
    [
        (["pip", "jupyterlab"], True, "\n  jupyter lab\n"),
        (["pip", "jupyterlab"], False, " -m jupyterlab\n"),
        (["pip"], True, " -m pip install jupyterlab\n"),
        ([], True, " with the tool that installed blastquake.\n"),
    ],
)
def test_init_recommends_only_what_will_run(home, monkeypatch, capsys, installed, on_path, ending):
    monkeypatch.setattr(init, "find_spec", lambda name: name in installed)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts") if on_path else str(home))
    assert main(["init"]) == 0
    said = capsys.readouterr().out
    assert said.endswith(ending)
    assert ("jupyter lab" in said) == ("jupyter lab" in ending)
    assert ("\n  blastquake run\n" if on_path else " -m blastquake run\n") in said


@pytest.mark.parametrize(("name", "ships"), [("wall.toml", True), ("wal.toml", False)])
def test_an_example_that_is_not_here_points_to_init(home, capsys, name, ships):
    assert main(["check", f"examples/members/{name}", "--charge", "1", "--standoff", "9"]) == 2
    assert ("`blastquake init`" in capsys.readouterr().err) == ships


def test_the_copied_manual_has_contents_and_no_dead_link(tmp_path):
    copying.copy_project(tmp_path)
    manual = tmp_path / "docs"
    links = {
        page.name: re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
        for page in manual.glob("*.md")
    }
    assert sorted(links["README.md"]) == sorted(links.keys() - {"README.md"})
    assert [link for own in links.values() for link in own if not (manual / link).exists()] == []
    assert "../notebooks/tutorial.ipynb" in links["python.md"]
    assert "The API reference lists" in (manual / "python.md").read_text(encoding="utf-8")
