"""Shared fixtures, with a small project of one quick study for the notebook machinery."""

import pytest
from support.paths import COLUMN_FILE, ROOT

import blastquake as bq

SPRING_PARAMETERS = """\
load = 10.0  # kN: force on the spring
# kN/m: stiffnesses to compare
stiffnesses = [100.0, 200.0]
shape = "linear"  # -: spring law
draw = True  # -: whether to draw the figure
trouble = ""  # -: a way to go wrong
jobs = 0  # -: cores; 0 for all"""

SPRING_CHECKS = """\
from blastquake.study import Study

study = Study("spring", globals(), neutral=["draw"])
study.require(positive=["load", "stiffnesses"], choices={"shape": ["linear", "bilinear"]})"""

SPRING_ANALYSIS = """\
import matplotlib.pyplot as plt
import xarray as xr
from tqdm import tqdm

deflections = [load / stiffness for stiffness in tqdm(stiffnesses)]
study.say(f"It deflects {deflections[0]:.3f} m, saved in {study.out / 'data'}.")
if draw:
    figure, axes = plt.subplots()
    axes.plot(stiffnesses, deflections, label="Computed")
    study.mark(axes, 100, study.printed("soft"))
    axes.set(xlabel="Stiffness (kN/m)", ylabel="Deflection (m)")
    axes.legend()
    study.save_figure(figure, "fig01_deflection")
study.score("soft", deflections[0])
study.score("stiff", deflections[-1], reason="Tried <b>both</b> springs")
study.scorecard()
study.save(
    xr.Dataset(
        {"deflection": ("stiffness", deflections, {"units": "m"})},
        {"stiffness": ("stiffness", stiffnesses, {"units": "kN/m"})},
    )
)"""

SPRING_TROUBLE = """\
if trouble == "raise":
    raise RuntimeError("the spring snapped")
if trouble == "hang":
    import os
    import subprocess
    import sys

    sleep = [sys.executable, "-c", "import time; time.sleep(120)"]
    solver = subprocess.Popen(sleep, start_new_session=True)
    (study.out / "draft").write_text(f"{os.getppid()} {os.getpid()} {solver.pid}")
    (study.out / "draft").rename(study.out / "pids")
    solver.wait()"""

SPRING_PUBLISHED = """\
key,source,quantity,unit,published,kind
soft,Figure 1,Deflection of the soft spring,m,0.10,closed_form
stiff,Table 1,Deflection of the stiff spring,m,0.08,model
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Make the working directory a project whose only study is ``spring``."""
    import nbformat
    from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

    from blastquake.study.notebook import Notebook
    from blastquake.study.parameters import record_paper_values

    root = tmp_path / "my {first} project"
    (root / "notebooks").mkdir(parents=True)
    (root / "data" / "published").mkdir(parents=True)
    (root / "data" / "published" / "spring.csv").write_text(SPRING_PUBLISHED)
    cells = [
        new_markdown_cell("# A spring\n\nHow far does it move? By Hooke, $x = F / k$."),
        new_code_cell(SPRING_PARAMETERS, metadata={"tags": ["parameters"]}),
        new_code_cell(SPRING_CHECKS, metadata={"tags": ["checks"]}),
        new_code_cell(SPRING_ANALYSIS),
        new_code_cell(SPRING_TROUBLE),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, root / "notebooks" / "spring.ipynb")
    monkeypatch.chdir(root)
    monkeypatch.delenv("BLASTQUAKE_OUT", raising=False)
    record_paper_values("spring", Notebook.of("spring").defaults)
    return root


@pytest.fixture
def in_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture(scope="module")
def column():
    """The 350 mm square column of the column study."""
    return bq.load_column(COLUMN_FILE)
