"""Histories, profiles and records are drawn in the units that their axes name."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import blastquake as bq
from blastquake import plot

HISTORY = xr.Dataset(
    {
        "displacement": (("time", "storey"), [[0, 0], [0.01, 0.03]], {"units": "m"}),
        "drift": (("time", "storey"), [[0, 0], [0.002, 0.005]], {"units": "1"}),
        "base_moment": ("time", [0, -4e5], {"units": "N m"}),
    },
    {"time": [0.0, 0.5], "storey": [1, 2]},
)


@pytest.mark.parametrize(
    ("options", "last", "label"),
    [
        ({}, 30, "Displacement of storey 2 (mm)"),
        ({"convert": False}, 0.03, "Displacement of storey 2 (m)"),
        ({"quantity": "drift", "storey": 1}, 0.2, "Drift of storey 1 (%)"),
        ({"quantity": "base_moment", "lw": 2}, -400, "Base moment (kN m)"),
    ],
)
def test_a_history_is_drawn_in_the_unit_of_its_label(ax, options, last, label):
    assert plot.plot_history(HISTORY, ax, **options) is ax
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[0, 0], [0.5, last]])
    assert ax.get_ylabel() == label


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quantity": "drfit"}, "no 'drfit'.*drift"),
        ({"storey": 3}, "storeys 1 to 2"),
        ({"quantity": "base_moment", "storey": 1}, "whole frame"),
    ],
)
def test_what_a_history_lacks_is_named(ax, options, message):
    with pytest.raises(bq.InputError, match=message):
        plot.plot_history(HISTORY, ax, **options)


@pytest.mark.slow
def test_every_variable_of_a_real_history_can_be_drawn(ax):
    frame = Path(__file__).parents[2] / "data/structures/steel_6_storey_fitted.toml"
    history = bq.response_history(frame, bq.Record(3 * np.sin(np.arange(30) / 3), 0.01))
    for quantity in history.data_vars:
        plot.plot_history(history, ax, quantity=quantity, label=quantity)
    drawn = {line.get_label(): line.get_ydata() for line in ax.lines}
    np.testing.assert_allclose(drawn["base_shear"], history["base_shear"] / 1e3)
    np.testing.assert_allclose(drawn["corner_rotation"], history["corner_rotation"] * 1e3)


def test_a_profile_runs_up_the_storeys_and_takes_in_zero(ax):
    about = {"long_name": "Peak drift", "units": "%"}
    values = xr.DataArray([2.0, 1.5], {"storey": [3, 4]}, attrs=about)
    assert plot.plot_profile(values, ax, marker="s") is ax
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[2, 3], [1.5, 4]])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Peak drift (%)", "Storey")
    assert ax.get_xlim()[0] <= 0
    assert ax.lines[0].get_marker() == "s"


def test_a_bare_profile_starts_at_the_first_storey_and_keeps_the_label(ax):
    ax.set_xlabel("Mine")
    plot.plot_profile(xr.DataArray([5.0, 6.0], dims="storey"), ax)
    assert list(ax.lines[0].get_ydata()) == [1, 2]
    assert ax.get_xlabel() == "Mine"


@pytest.mark.parametrize("values", [HISTORY["drift"], [1.0, 2.0]])
def test_a_profile_has_storeys_and_nothing_else(ax, values):
    with pytest.raises(bq.InputError, match="only dimension is 'storey'"):
        plot.plot_profile(values, ax)


def test_a_record_is_drawn_in_g(ax):
    plot.plot_record(bq.Record(np.array([0.0, 9.80665, -4.903325]), 0.02), ax, lw=2)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[0, 0], [0.02, 1], [0.04, -0.5]], 1e-3)
    assert ax.lines[0].get_linewidth() == 2


def test_a_record_can_keep_its_own_unit(ax):
    plot.plot_record(bq.Record(np.array([0.0, 6.0, -3.0]), 0.02), ax, convert=False)
    assert list(ax.lines[0].get_ydata()) == [0, 6, -3]
    assert ax.get_ylabel() == "Ground acceleration (m/s²)"


def test_a_spectrum_is_drawn_in_g(ax):
    spectrum = xr.Dataset({"pseudo_acceleration": ("period", [19.6133])}, {"period": [0.4]})
    plot.plot_spectrum(spectrum, ax)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[0.4, 2]], 1e-3)


def test_periods_are_drawn_in_order(ax):
    values = ("period", 9.80665 * np.array([2.0, 1.0, 3.0]))
    plot.plot_spectrum(xr.Dataset({"pseudo_acceleration": values}, {"period": [1, 2, 0.5]}), ax)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [(0.5, 3), (1, 2), (2, 1)])
