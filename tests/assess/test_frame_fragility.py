from math import inf

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.stats import norm
from support.paths import FRAMES

import blastquake as bq
from blastquake import plot
from blastquake.assess.collapse_tracing import HIGHEST_LEVEL, next_level, settings_for
from blastquake.assess.frame_fragility import MODES, fit_outcomes
from blastquake.study import frame_sheet, frame_tables

SHED, FLATS = (
    bq.load_frame(FRAMES / f"{name}.toml") for name in ("steel_warehouse", "open_ground_storey")
)
QUIET = {"jobs": 1, "progress": False, "check_runs": 0}


def bursts(count):
    noise = np.random.default_rng(1).normal(size=(count, 200))
    return [bq.Record(row * np.hanning(200), 0.02, "burst") for row in noise]


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.floats(0.02, 30), st.floats(0.05, 1))
def test_twelve_runs_bracket_any_collapse_or_reach_the_highest_level(capacity, level):
    drifts = {}
    for _ in range(12):
        assert level not in drifts and level <= HIGHEST_LEVEL
        drifts[level] = inf if level >= capacity else 0.05 * level / capacity
        level = next_level(drifts, [0.004, 0.02])
    stood = max(level for level in drifts if level < capacity)
    if capacity > HIGHEST_LEVEL:
        assert stood == HIGHEST_LEVEL
    else:
        assert min(level for level in drifts if level >= capacity) <= 1.1 * stood


def test_the_step_follows_the_period():
    assert settings_for(1.0) == bq.SequenceSettings.fine()
    assert settings_for(0.05).stepping.step == 0.001


@pytest.mark.parametrize(("top", "fitted"), [(inf, True), (2.4, True), (1.5, False)])
def test_the_fit_finds_a_known_curve_although_some_records_survive(top, fitted):
    capacity = 2 * np.exp(0.4 * norm.ppf((np.arange(60) + 0.5) / 60))[:, None]
    dims = ("record", "state")
    records = xr.Dataset(
        {"capacity": (dims, np.minimum(capacity, top)), "reached": (dims, capacity < top)},
        {"state": ["collapse"]},
    )
    fit = fit_outcomes(records)[0].squeeze()
    expected = (2, 0.4) if fitted else (np.nan, np.nan)
    found = (fit["median"].item(), fit["dispersion"].item())
    assert found == pytest.approx(expected, rel=0.03, nan_ok=True)


def test_the_drift_limits_follow_the_frame():
    walled = FLATS.replace(storeys=FLATS.storeys[1:])
    kinds = [bq.damage_limits(frame).building_type for frame in (SHED, FLATS, walled)]
    assert kinds == ["S1", "C1", "C3"]
    for drifts in ([0.01], [0.02, 0.01, 0.03, 0.04], [1, 2, 3, 4]):
        with pytest.raises(bq.InputError, match="four rising"):
            bq.damage_limits(SHED, drifts=drifts)


@pytest.mark.slow
def test_a_stiff_frame_that_never_collapses_has_the_drift_of_an_oscillator(tmp_path):
    storey = SHED.storeys[0].replace(gravity_load=6e4)
    frame = SHED.replace(base="fixed", storeys=[storey], damping_ratio=0.05)
    limits = bq.damage_limits(frame, drifts=[2e-4, 0.02, 0.04, 0.08])
    result = bq.frame_fragility(frame, bursts(1), tmp_path, limits=limits, runs=8, **QUIET)
    period = bq.modal_analysis(frame, 1)["period"].item()
    elastic = 2e-4 * 5 * (2 * np.pi / period) ** 2 / 9.80665
    assert result.records["capacity"][0, 0] == pytest.approx(elastic, rel=0.05)
    assert result.records["reached"].values.tolist() == [[True, False, False, False, False]]
    assert result.fit["median"].isnull().all() and result.governing == (MODES["none"], 1, 1)
    assert "does not collapse under any record, up to Sa(T1) = 10 g" in frame_sheet.collapse(result)
    assert "Steel columns are not checked" in frame_sheet.column_failure(frame, result)
    assert any("sideways sooner" in text for text in frame_sheet.cautions(frame, result))
    assert "–" in frame_tables.shown(frame_tables.fragility(result))
    for draw in (plot.plot_ida, plot.plot_fragility):
        axes = Figure().gca()
        assert draw(result, axes) is axes and axes.lines


@pytest.mark.slow
def test_a_collapse_is_where_a_history_first_breaks_a_column(tmp_path):
    records = bursts(3)
    result = bq.frame_fragility(FLATS, records, tmp_path, **QUIET)
    assert result.governing == (MODES["shear"], 1, 3)
    assert len(list(tmp_path.rglob("*.json"))) == 3 * 12  # Gathering them computes none again.
    assert (result.records["capacity"].diff("state") >= 0).all()
    capacity = result.records["capacity"].sel(state="collapse")[0].item()
    unit = capacity / (bq.spectral_acceleration(records[0], result.ida.period) / 9.80665)
    below, above = (bq.Record(records[0].acceleration * unit * f, 0.02) for f in (0.9, 1.1))
    assert not bq.response_history(FLATS, below, duration=8).column_failure
    with pytest.warns(bq.InputWarning, match="shear in storey 1"):
        bq.response_history(FLATS, above, duration=8)

    late = bq.frame_fragility(FLATS, records[:1], tmp_path, failure="axial", **QUIET)
    assert late.records["capacity"].sel(state="collapse").item() > capacity
    assert "too favourable" in frame_sheet.column_failure(FLATS, late)


@pytest.mark.slow
def test_the_figures_of_a_frame_show_its_walls_modes_and_failure():
    assert sum(bool(p.get_hatch()) for p in plot.plot_frame(FLATS, Figure().gca()).patches) == 8
    assert len(plot.plot_modes(bq.modal_analysis(FLATS), Figure().gca()).lines) == 3
    one = FLATS.replace(storeys=[FLATS.storeys[0].replace(column_load=6e5)], transverse_bays=[5])
    with pytest.warns(bq.InputWarning, match="shear in storey 1"):
        curve = bq.capacity_curve(one)
        line = bq.pushover(one, curve["roof_displacement"][1].item(), steps=1)
    assert curve.base_shear.values[1] == pytest.approx(2 * line.base_shear.values[1], rel=1e-3)
    legend = plot.plot_pushover(curve, Figure().gca()).get_legend()
    assert legend.get_texts()[0].get_text() == "Shear failure, storey 1"


def test_the_fit_of_records_that_all_collapse_is_the_mean_and_deviation_of_their_logarithms():
    capacity = np.array([[0.4], [0.5], [0.7], [0.8], [1.3], [1.4]])
    dims = ("record", "state")
    records = xr.Dataset(
        {"capacity": (dims, capacity), "reached": (dims, capacity > 0)}, {"state": ["collapse"]}
    )
    fit = fit_outcomes(records)[0].squeeze()
    assert fit["median"].item() == pytest.approx(np.exp(np.log(capacity).mean()))
    assert fit["dispersion"].item() == pytest.approx(np.log(capacity).std())
    assert fit["band"].sel(bound="low") < fit["median"] < fit["band"].sel(bound="high")
