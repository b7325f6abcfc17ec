"""The slab study, run on a reader's own slab."""

import pytest

pytestmark = pytest.mark.slow

PAPERS_OUTCOME = ("b/360", "diamond", "plausible", "too short", "best match", "left out", "75.5 m")


def assert_silent_on_the_papers_outcome(run):
    text = f"{run.written}\n{run.said}".lower()
    assert [words for words in PAPERS_OUTCOME if words in text] == []
    assert run.dataset.failure_probability_area_left_out.isnull().all()


def test_another_slab_is_given_the_larger_stand_off_and_its_cheapest_thickness(own_run):
    run = own_run(
        "slab_reliability",
        short_span=3.0,
        long_span=5.5,
        thickness=0.22,
        span_ratio=200.0,
        charge_masses=[100.0],
        design_mass=100.0,
        target_probability=1e-4,
        scenarios=[["near", 25.0, 10.0, 0.4], ["far", 100.0, 22.0, 0.6]],
        first_costs=[[0.19, 1.0], [0.22, 1.2]],
    )
    results = run.dataset
    assert results.safe_standoff_kingery_bulmash > results.safe_standoff
    assert results.safe_standoff_governing == results.safe_standoff_kingery_bulmash
    assert f"**the safe stand-off is {results.safe_standoff_governing:.1f} m**" in run.answer
    assert f"the Hao load needs {results.safe_standoff:.1f} m" in run.answer
    assert "a deflection of over 15.0 mm" in run.answer  # 3 m over 200.
    least, best = results.option_life_cycle_cost.min(), results.least_cost_thickness
    assert f"cost, {least:.3g}, is at a thickness of {best:g} m" in run.answer
    risk = float(run.answer.split("that slab's failure probability is ")[1].split()[0])
    expected = float(results.option_failure_probability.sel(option=best))
    assert risk == pytest.approx(expected, rel=0.05)  # It is quoted to two digits or more.
    assert "a usual 0.1/s" in run.answer
    assert "illustration" not in run.answer
    assert_silent_on_the_papers_outcome(run)


def test_a_shorter_stand_off_at_a_slower_rate_is_not_offered(own_run):
    slab = {"thickness": 0.3, "steel_ratio": 0.003, "span_ratio": 57.0}  # Shear governs.
    few = {"charge_masses": [500.0], "first_costs": [[0.3, 1.0]], "target_probability": 1e-4}
    run = own_run("slab_reliability", **slab, **few)
    assert run.answer.count("the safe stand-off") == 1
    assert "a usual 0.1/s needs no more distance" in run.answer


def test_too_few_samples_give_no_stand_off_and_no_thickness(own_run):
    run = own_run(
        "slab_reliability", max_samples=10, charge_masses=[100.0], first_costs=[[0.15, 1.0]]
    )
    assert run.dataset.safe_standoff_governing.isnull()
    assert run.dataset.least_cost_thickness.isnull()
    assert "no safe stand-off is given" in run.answer
    assert "no cheapest thickness is named" in run.answer
    assert "only an illustration" in run.answer
    assert_silent_on_the_papers_outcome(run)
