"""The files that describe an installation agree with one another and with the code."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib import metadata

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support.paths import ROOT

import blastquake

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def applying(lines, python):
    environment = {"python_version": python, "python_full_version": f"{python}.7"}
    parsed = [Requirement(line) for line in lines if not line.startswith("#")]
    return [item for item in parsed if item.marker is None or item.marker.evaluate(environment)]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
def test_every_requirement_has_one_pin_that_satisfies_it(python):
    pins = applying((ROOT / "constraints.txt").read_text().splitlines(), python)
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    wanted = PROJECT["dependencies"] + [line for extra in EXTRAS.values() for line in extra]
    for requirement in applying(wanted, python):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_conda_environment_installs_this_project_at_its_pins():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == "python=3.12"
    assert "Programming Language :: Python :: 3.12" in PROJECT["classifiers"]
    pins, project = pip["pip"]
    assert pins == "--constraint constraints.txt"
    extras = set(re.fullmatch(r"--editable \.\[(.*)\]", project)[1].split(","))
    assert extras == EXTRAS.keys() - {"lint", "crosscheck", "docs"}


@pytest.mark.slow
def test_what_the_library_imports_is_declared():
    imported = set()
    for path in (ROOT / "lib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    # These are parts of Matplotlib, Jinja, pydantic and OpenSeesPy in all but name.
    parts = {"cycler", "markupsafe", "pydantic_core", "openseespy", "openseespylinux"}
    run_time = PROJECT["dependencies"] + EXTRAS["seismic"]
    declared = {canonicalize_name(Requirement(line).name) for line in run_time}
    providers = metadata.packages_distributions()
    for module in imported - sys.stdlib_module_names - parts - {"blastquake"}:
        assert declared & set(map(canonicalize_name, providers[module])), module


def test_the_citation_gives_this_version_and_licence():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == blastquake.__version__
    assert citation["license"] == PROJECT["license"]


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "blastquake", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "list the studies" in done.stdout
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert not loaded & {"numpy", "pydantic", "papermill", "tqdm", "yaml"}
