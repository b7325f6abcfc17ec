import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from support.paths import STRUCTURES

from blastquake.assess.capacities import fit_capacities, record_capacities
from blastquake.assess.damaged_capacities import aftershock_capacities
from blastquake.assess.fragility import drift_curves
from blastquake.assess.ida import incremental_dynamic_analysis
from blastquake.assess.sequence_run import SequenceSettings
from blastquake.errors import InputError
from blastquake.records import Record
from blastquake.records.sequences import ShockSequence

FRAME = STRUCTURES / "rc_3_soft.toml"
TIME = np.arange(0, 2, 0.01)
WAVE = Record(np.sin(2 * np.pi * TIME / 0.7) * np.sin(np.pi * TIME / 2), 0.01, "wave", "g")
PAIR = ShockSequence("pair", WAVE, WAVE)


def one_curve(drifts, status=None):
    return xr.Dataset(
        {
            "intensity": ("level", np.arange(1.0, len(drifts) + 1)),
            "peak_drift": ("level", drifts),
            "status": ("level", status or ["completed"] * len(drifts)),
        },
        attrs={"collapse_drift": 0.1},
    )


def bounded(values, top, dims=("record",)):
    values = xr.DataArray(values, dims=dims)
    return xr.Dataset({"capacity": values.clip(max=top), "reached": values < top})


@pytest.mark.parametrize(
    ("drifts", "status", "limit", "expected"),
    [
        ([0.01, 0.03], None, 0.005, (0.5, True)),
        ([0.01, 0.03, 0.01, 0.05], None, 0.02, (1.5, True)),
        ([0.01, 0.03], None, 0.04, (2.0, False)),
        ([0.02, 0.3, np.nan], ["completed", "collapsed", "skipped"], 0.06, (1.5, True)),
        ([0.02, 0.001], ["completed", "not converged"], 0.06, (1.5, True)),
    ],
)
def test_a_capacity_is_the_first_crossing_or_a_lower_bound(drifts, status, limit, expected):
    found = record_capacities(one_curve(drifts, status), limit)
    assert (found["capacity"].item(), found["reached"].item()) == pytest.approx(expected)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.lists(st.floats(1e-3, 0.09), min_size=2, max_size=8), st.floats(1e-3, 0.09))
def test_the_drift_curve_is_at_the_limit_at_the_capacity_and_under_it_before(drifts, limit):
    ida = one_curve(drifts)
    found = record_capacities(ida, limit)
    curve = drift_curves(ida, np.linspace(0.01, 1, 50) * found["capacity"].item())
    assert found["reached"] == (max(drifts) >= limit)
    assert curve.max() <= limit + 1e-9
    if found["reached"]:
        assert curve[-1].item() == pytest.approx(limit, abs=1e-9)


@pytest.mark.parametrize("limit", [0.0, 0.2])
def test_a_limit_that_no_run_can_reach_is_refused(limit):
    with pytest.raises(InputError, match="drift limit"):
        record_capacities(one_curve([0.01]), limit)


@settings(derandomize=True, max_examples=6, deadline=None)
@given(st.integers(0, 1000), st.floats(0.9, 3.0))
def test_the_fit_with_lower_bounds_equals_scipys(seed, top):
    values = np.random.default_rng(seed).lognormal(0, 0.4, 20)
    logs = stats.CensoredData.right_censored(np.log(values.clip(max=top)), values >= top)
    mean, spread = stats.norm.fit(logs)
    fit = fit_capacities(bounded(values, top))
    assert fit["median"].item() == pytest.approx(np.exp(mean), rel=1e-3)
    assert fit["dispersion"].item() == pytest.approx(spread, rel=1e-3)


def test_a_common_dispersion_maximises_the_joint_likelihood():
    values = np.random.default_rng(0).lognormal([[0.0], [-0.4]], [[0.5], [0.2]], (2, 20))

    def cost(guess):
        law = stats.norm(guess[:2, None], abs(guess[2]))
        return -np.where(values < 1.2, law.logpdf(np.log(values)), law.logsf(np.log(1.2))).sum()

    best = optimize.minimize(cost, [0.0, 0.0, 0.5]).x
    fit = fit_capacities(bounded(values, 1.2, ("loading", "record")), common="loading")
    assert fit["median"].values == pytest.approx(np.exp(best[:2]), rel=1e-4)
    assert fit["dispersion"].values == pytest.approx([best[2]] * 2, rel=1e-4)


def test_nan_is_left_out_and_a_curve_never_reached_spoils_no_other():
    values = [[1.0, 4.0, np.nan], [9.0, 9.0, 9.0]]
    fit = fit_capacities(bounded(values, 5.0, ("state", "record")), common="state")
    assert fit["median"].values == pytest.approx([2.0, np.nan], nan_ok=True)
    assert fit["dispersion"].values == pytest.approx([np.log(2), np.nan], nan_ok=True)


def test_one_record_gives_no_curve():
    assert fit_capacities(bounded([1.0], 5.0))["median"].isnull()


def test_a_misspelt_common_dimension_is_named():
    with pytest.raises(InputError, match="loading"):
        fit_capacities(bounded([[1.0, 2.0]], 5.0, ("loading", "record")), common="lodaing")


def after(store, pgas, limit, levels, **options):
    first = xr.DataArray([pgas], dims=("record", "case"))
    found = aftershock_capacities(FRAME, [PAIR], first, limit, levels, store, jobs=1, **options)
    return found.squeeze("record")


@pytest.mark.slow
def test_an_elastic_frame_forgets_the_mainshock(tmp_path):
    usual = SequenceSettings(rest=12.0)
    linear = usual.replace(modelling=usual.modelling.replace(elastic=True))
    options = {"settings": linear, "jobs": 1, "check_runs": 0}
    alone = incremental_dynamic_analysis(FRAME, WAVE, [0.1], tmp_path, **options)
    per_g = alone["peak_drift"].item() / 0.1
    found = after(tmp_path, [0.0, 0.1, 0.4, np.nan], 0.25 * per_g, [0.2, 0.3, 0.5], settings=linear)
    expected = [0.25, 0.25, np.nan, np.nan]
    assert found["capacity"].values == pytest.approx(expected, rel=0.02, nan_ok=True)
    assert found["reached"].values.tolist() == [True, True, False, False]
    drifts = (found["mainshock_drift"] / per_g).values
    assert drifts == pytest.approx([0.0, 0.1, 0.4, np.nan], rel=0.02, nan_ok=True)
    assert (found["key"] != "").sum("level").values.tolist() == [2, 2, 1, 0]


@pytest.mark.slow
def test_a_frame_that_fell_in_the_mainshock_has_no_capacity(tmp_path):
    usual = SequenceSettings()
    early = usual.replace(stepping=usual.stepping.replace(collapse_drift=0.01))
    found = after(tmp_path, [1.0, 0.02], 0.01, [0.02, 1.0], settings=early)
    assert np.isinf(found["mainshock_drift"][0])
    assert found["capacity"].values == pytest.approx([np.nan, 1.0], nan_ok=True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"levels": [0.2, 0.1]}, "rising"),
        ({"sequences": [ShockSequence("alone", WAVE)]}, "needs an aftershock"),
        ({"sequences": [PAIR, PAIR]}, "one entry for each"),
        ({"mainshock_pga": 0.3}, "DataArray"),
        ({"mainshock_pga": xr.DataArray([-1.0], dims="record")}, "0 or more"),
        ({"mainshock_pga": xr.DataArray([[1.0]], dims=("record", "state"))}, "Rename"),
    ],
)
def test_bad_input_is_refused_before_any_run(tmp_path, change, message):
    inputs = {
        "sequences": [PAIR],
        "mainshock_pga": xr.DataArray([0.3], dims="record"),
        "limits": xr.DataArray([0.02], dims="state"),
        "levels": [0.1],
    }
    with pytest.raises(InputError, match=message):
        aftershock_capacities(FRAME, store=tmp_path, **inputs | change)
    assert list(tmp_path.iterdir()) == []
