"""The aftershock study with a reader's frame, on records that are installed with the project."""

import pytest

pytestmark = pytest.mark.slow

OF_THE_PAPER = ["6 m storey", "RSN 418", "3-soft", "plausible", "diamond", "With the paper's b"]


def test_a_steel_shed_gets_its_own_answer(own_run):
    run = own_run(
        "aftershock_fragility",
        frame_files=["examples/frames/steel_warehouse.toml"],
        records="p695",
        record_count=6,
        aftershock_ratio=1.5,
        levels=[0.05, 0.15, 0.3, 0.5],
    )
    medians = run.dataset["median"].sel(fit="likelihood", building="Steel warehouse")
    alone = medians.sel(loading="mainshock").dropna("state")
    assert alone.size
    for median in alone:
        assert f"{median.item():.2f} g for {median['state'].item()} damage" in run.answer
    falls = 100 * (1 - medians.sel(loading="sequence") / alone)
    assert falls.min() > 0  # The second shock is the stronger.
    assert f"fall by {falls.min().item():.0f}% to {falls.max().item():.0f}%" in run.answer

    assert not run.dataset["capacity_reached"].sel(state="complete").any()
    assert "complete damage." in run.answer.partition("no fit for")[2]
    assert "Collapse ends none of the 24 runs" in run.answer
    assert "not real sequences" in run.answer

    assert list(run.dataset["fall_in_intensity"]["effect"]) == ["aftershock_Steel warehouse"]
    assert "column of the test frame" in run.said  # The shed has no concrete to draw.
    assert [words for words in OF_THE_PAPER if words in run.written + run.said] == []


def test_a_frame_that_falls_in_every_mainshock_is_not_cleared_of_aftershocks(own_run):
    run = own_run(
        "aftershock_fragility",
        frame_files=["examples/frames/open_ground_storey.toml"],
        records="p695",
        record_count=2,
        levels=[1.0, 2.5],
    )
    assert not (run.dataset["status"] == "completed").any()
    assert "No fragility curve can be fitted" in run.answer
    assert "the aftershock's effect is unknown" in run.answer
    assert "Collapse ends 2 of the 2 runs" in run.answer
    assert "and complete damage under 2 records (already at 1 g, the lowest level)" in run.answer


def test_a_frame_that_always_falls_is_named_beside_one_that_has_a_fit(own_run):
    files = [f"examples/frames/{name}.toml" for name in ("open_ground_storey", "concrete_office")]
    shaking = {"records": "p695", "record_count": 3, "levels": [0.8, 1.2, 1.6, 2.0]}
    run = own_run("aftershock_fragility", frame_files=files, **shaking)
    flats, office = run.dataset["building"].values
    medians = run.dataset["median"].sel(fit="likelihood", loading="mainshock", state="complete")
    assert medians.isnull().values.tolist() == [True, False]
    assert f"for complete damage (leaving out `{flats}`, with no fit)" in run.answer
    assert f"`{flats}` reaches slight, moderate, extensive and complete damage" in run.answer
    assert f"even the lowest level brings down `{flats}`, so" in run.answer
    assert f"leaving out `{office}`" not in run.answer


def test_columns_that_drop_their_load_are_not_called_survivors(own_run):
    run = own_run(
        "aftershock_fragility",
        frame_files=["examples/frames/open_ground_storey.toml"],
        records="p695",
        record_count=2,
        levels=[0.4, 0.6],
    )
    assert "it drops its load, which is a collapse in fact" in run.answer
