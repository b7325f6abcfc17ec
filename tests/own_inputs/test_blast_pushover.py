"""The pushover study speaks of the reader's frames, and says nothing of the paper's outcome."""

import pytest

pytestmark = pytest.mark.slow

OWN_FRAMES = {
    "low_frame": "examples/frames/steel_warehouse.toml",
    "middle_frame": "examples/tutorial/frame.toml",
    "tall_frame": "examples/frames/concrete_office.toml",
    "target_roof_displacements": [0.0, 0.0, 0.0],
    "modes": 2,
    "more_modes": 2,
    "blast_angles": [],
}
PAPER_OUTCOME = [
    "about a quarter",
    "eightfold",
    "diamond",
    "grey ba",
    "sampled frames",
    "20-storey",
]


def test_other_frames_get_their_own_answer(own_run):
    run = own_run(
        "blast_pushover", **OWN_FRAMES, charge_mass=500.0, standoff=40.0, load_levels=[0.5, 1.0]
    )
    assert "front columns are checked" in run.answer
    assert "500 kg of TNT at 40 m" in run.answer
    assert "multiplied" not in run.answer
    assert "could not be made" not in run.answer
    drifts = run.dataset["history_drift"].sel(level=1.0).max("storey")
    for storeys, frame in enumerate(["low", "middle", "tall"], 1):
        drift = f"{drifts.sel(frame=frame):.2%}"
        assert f"the {storeys}-storey frame reaches a storey drift ratio of {drift}" in run.answer
    for method in ("MPA", "MADP", "MADP-D"):
        error = run.dataset["largest_drift_error"].sel(pushover=method)
        unsafe = int((error < 0).sum())
        quoted = f"{error.min():+.0f}% to {error.max():+.0f}% (unsafely low in {unsafe} of 6 cases)"
        assert quoted in run.answer
    assert [words for words in PAPER_OUTCOME if words in run.written + run.said] == []
    assert not (run.out / "figures/blast_pushover/extra_headline.png").exists()


def test_a_collapse_is_named_and_given_no_number(own_run):
    inputs = OWN_FRAMES | {"target_roof_displacements": [0.0, 0.02, 0.0]}
    run = own_run("blast_pushover", **inputs, standoff=8.0, load_levels=[1.0])
    assert run.dataset["history_drift"].sel(frame="low").isnull().all()
    assert "the 1-storey frame **collapses**" in run.answer
    missing = int(run.dataset["largest_drift_error"].isnull().sum())
    assert f"Of the 9 comparisons of a pushover with response history, {missing} " in run.answer
    assert "Analyses without a result" in run.said
    assert run.dataset["load_scale"].sel(frame="middle") < 1
    drift = run.dataset["history_drift"].sel(frame="middle").max()
    assert f"ratio of {drift:.2%} but at the full pressure **collapses**" in run.answer
    assert run.answer.startswith("The front columns are checked as members")
    assert "Under the scaled blast, **those of" in run.answer


def test_a_shear_failure_does_not_hide_the_collapse_at_a_heavier_level(own_run):
    inputs = OWN_FRAMES | {"low_frame": "examples/frames/open_ground_storey.toml"}
    run = own_run("blast_pushover", **inputs, charge_mass=500.0, standoff=40.0, load_levels=[2, 4])
    drifts = run.dataset["history_drift"].sel(frame="low").max("storey")
    assert drifts.isnull().values.tolist() == [False, False, True]
    assert "At 2 times the unscaled pressure, the 5-storey frame reaches" in run.answer
    assert "At 4 times the unscaled pressure, the 5-storey frame **collapses**" in run.answer
