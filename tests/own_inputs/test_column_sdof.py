"""The column study, run on a deep column that is not the paper's."""

import re

import numpy as np
import pytest
from support.paths import STRUCTURES

CANTILEVER = """
format_version = 1
span = 4.5
supports = "cantilever"
axial_load = 600e3

[section]
width = 0.4
depth = 0.6
cover = 0.04
bars_per_face = 4
side_bars = 1
bar_diameter = 0.02
tie_diameter = 0.012
tie_spacing = 0.1
concrete_strength = 45e6
steel_yield = 500e6
steel_ultimate = 620e6
"""
ONE_CASE = {"axial_ratios": [0.05], "table_supports": ["cantilever"], "table_axial_ratios": [0.05]}
ONE_LIMIT = {"rotation_limits": [1.0], "ductility_limits": []}
OF_THE_PAPER = r"14%|With the paper's|neither confirm|[Tt]entative|comparable|shaded band|diamond"

pytestmark = pytest.mark.slow


@pytest.fixture
def run_cantilever(own_run, tmp_path):
    file = tmp_path / "cantilever.toml"
    file.write_text(CANTILEVER)

    def run(**load):
        result = own_run("column_sdof", column_file=str(file), **ONE_CASE, **ONE_LIMIT, **load)
        assert not re.findall(OF_THE_PAPER, result.written + result.said)
        assert not (result.out / "figures" / "column_sdof" / "extra_headline.png").exists()
        return result

    return run


def test_the_answer_quotes_the_runs_own_deflections(run_cantilever):
    run = run_cantilever(charge_mass=100, standoff=10, table_scaled_distances=[2.0, 3.0])
    shares = 100 * run.dataset.fibre_peak / run.dataset.sdof_peak
    assert "4.5 m column with an axial load of 600 kN, struck by 100 kg of TNT at 10" in run.answer
    assert f"**{1000 * float(run.dataset.own_peak):.1f} mm**" in run.answer
    assert f"from {float(shares.min()):.0f}% to {float(shares.max()):.0f}% as far" in run.answer
    assert run.dataset.own_shear_ratio < 1
    assert "passes the check of shear" in run.answer
    assert "too close" not in run.answer
    assert "eccentric" not in run.said


def test_a_collapse_in_every_case_is_told_without_a_deflection(run_cantilever):
    run = run_cantilever(charge_mass=3000, standoff=10, table_scaled_distances=[0.7])
    assert np.isinf(run.dataset.own_peak)
    assert np.isinf(run.dataset.sdof_peak).all()
    assert "**collapses**" in run.answer
    assert "too close for a uniform load" in run.answer
    assert "**outside scope**, because the blast is too close" in run.answer
    assert not re.findall(r"\d mm|%", run.answer)


def test_a_fixed_end_under_an_eccentric_load_and_a_column_left_out_are_told(own_run, tmp_path):
    file = tmp_path / "eccentric.toml"
    file.write_text(CANTILEVER.replace('"cantilever"', '"fixed-fixed"\neccentricity = 0.4'))
    cases = {
        "axial_ratios": [0.05],
        "table_supports": ["fixed-fixed"],
        "table_axial_ratios": [0.05, 0.8],
        "table_scaled_distances": [3.0],
    }
    run = own_run("column_sdof", column_file=str(file), standoff=10, **cases, **ONE_LIMIT)
    assert "a fixed end of the finite elements absorbs it" in run.answer
    assert "left out:** fixed-fixed at an axial ratio of 0.8." in run.said
    assert run.dataset.axial_ratio.values.tolist() == [0.05]


def test_a_collapse_that_the_oscillator_misses_is_in_the_answer(own_run, tmp_path):
    text = (STRUCTURES / "column_350.toml").read_text()
    for key, value in {"span": 6.0, "axial_load": 1530e3, "tie_spacing": 0.08}.items():
        text = re.sub(f"(?m)^{key} = .*", f"{key} = {value}", text)
    (file := tmp_path / "tall.toml").write_text(text)
    load = {"charge_mass": 200, "standoff": 8.75, "table_scaled_distances": [3.0]}
    run = own_run("column_sdof", column_file=str(file), **ONE_CASE, **ONE_LIMIT, **load)
    assert np.isfinite(run.dataset.own_peak)
    assert "of the same case, the column collapses" in run.answer
    assert "the verdict **fail** (" in run.answer
