"""The study of blast with earthquake tells the truth about a frame that is not the paper's."""

import numpy as np
import pytest

pytestmark = pytest.mark.slow

PAPERS_OUTCOME = ["calibrated frame", "Printed", "diamond", "case C", "no real width", "1500 kg"]
WAREHOUSE = {
    "frame_file": "examples/frames/steel_warehouse.toml",
    "charge_masses": [200.0],
    "standoff": 20.0,
    "loaded_width": 6.0,
    "facade_width": 6.0,
    "instants": [4.0],
    "stand_in_records": ["KOBE/NIS090"],
    "stand_in_peak_time": 8.0,
    "stand_in_length": 25.0,
    "time_step": 0.01,
    "sweep_interval": 5.0,
}


def test_a_one_storey_warehouse_gets_its_own_answer(own_run):
    run = own_run("blast_earthquake", **WAREHOUSE)
    results = run.dataset.sel(charge_mass=200.0)
    roof = results["spread_roof_displacement"]
    at_pga = float(roof.sel(timing="peak ground acceleration").median())
    worst = float(roof.sel(timing="with the sway").median())
    clad = float(results["kingery_bulmash_roof_displacement"].sel(face="cladding"))

    assert run.answer.startswith("**The paper's formulas understate this blast")
    assert "200 kg at 20 m" in run.answer
    assert f"{at_pga:.3g} m if the blast comes at the peak" in run.answer
    assert f"{worst:.3g} m at the worst instant" in run.answer
    assert f"{clad:.3g} m when it loads 6 m of cladding" in run.answer
    assert "columns fail" not in run.answer  # They are of steel.
    assert worst >= at_pga
    assert np.isfinite(results["swept_roof_displacement"]).all()
    assert "reading" not in results.dims
    assert [words for words in PAPERS_OUTCOME if words in run.written + run.said] == []
    assert not (run.out / "figures/blast_earthquake/extra_headline.png").exists()


def test_a_soft_storey_is_told_that_its_columns_drop_their_load(own_run):
    flats = {"frame_file": "examples/frames/open_ground_storey.toml", "charge_masses": [300.0]}
    blast = {"standoff": 10.0, "loaded_width": 2.0, "facade_width": 5.0}
    run = own_run("blast_earthquake", **WAREHOUSE | flats | blast)

    assert "ended early (collapsed)" in run.answer
    assert "at the worst instant" not in run.answer
    assert "axial failure of columns when it loads 5 m of cladding" in run.answer
    assert "drop their load" in run.answer
    assert "ran to their end" not in run.said
    assert "InputWarning: Columns" not in run.said
    endings = run.dataset["ending"].where(run.dataset["status"] == "completed", drop=True)
    assert any("failure of columns" in ending for ending in endings.values)


def test_a_search_that_misses_the_worst_instant_says_so(own_run):
    office = {"frame_file": "examples/frames/concrete_office.toml", "charge_masses": [500.0]}
    motion = {"stand_in_records": ["KOBE/NIS090"], "time_step": 0.01}
    run = own_run("blast_earthquake", **office, **motion, standoff=25.0, loaded_width=5.0)
    searched = run.dataset["spread_roof_displacement"].sel(timing="with the sway")
    assert run.dataset["swept_roof_displacement"].max() > 1.05 * searched.sel(
        motion="KOBE/NIS090 +1"
    )
    assert "That search missed the worst instant" in run.answer


def test_a_narrow_width_is_not_hidden_by_a_strong_pulse(own_run):
    kept = {key: WAREHOUSE[key] for key in WAREHOUSE.keys() - {"frame_file", "loaded_width"}}
    run = own_run("blast_earthquake", **kept | {"charge_masses": [1000.0]})
    assert run.answer.startswith("**The paper's pulses, on so narrow a width, understate")
    assert "if cladding holds, the blast alone does more" in run.answer
