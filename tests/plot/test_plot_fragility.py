"""What the figures of IDA curves and fragility curves draw."""

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from scipy.stats import lognorm

from blastquake import InputError
from blastquake.plot import plot_fragility, plot_ida


@pytest.fixture
def ida():
    """Three records at three levels. The aftershock doubles each drift, and 10% is a collapse."""
    alone = np.outer([0.01, 0.02, 0.03], [1, 2, 3])
    drift = np.stack([alone, 2 * alone], axis=-1)
    dims = ("record", "level", "loading")
    return xr.Dataset(
        {
            "intensity": (dims[:2], np.tile([0.2, 0.4, 0.6], (3, 1))),
            "peak_drift": (dims, drift),
            "status": (dims, np.where(drift < 0.1, "completed", "collapsed")),
        },
        {"loading": ["mainshock", "sequence"]},
        {"measure": "pga", "collapse_drift": 0.1},
    )


def fit(slight, complete):
    medians = xr.DataArray([slight, complete], {"state": ["slight", "complete"]})
    return xr.Dataset({"median": medians, "dispersion": xr.full_like(medians, 0.4)})


def points(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_whole_sequence_is_drawn_with_a_cross_at_each_last_survival(ida, ax):
    assert plot_ida(ida, ax) is ax
    np.testing.assert_allclose(points(ax, "One record"), [[0, 0], [2, 0.2], [4, 0.4], [6, 0.6]])
    np.testing.assert_allclose(points(ax, "Last run before collapse"), [[8, 0.4], [6, 0.2]])


@pytest.mark.parametrize("selection", [{}, {"loading": "mainshock"}])
def test_the_mainshock_can_be_chosen(ida, ax, selection):
    plot_ida(ida.sel(selection), ax, loading="mainshock")
    np.testing.assert_allclose(points(ax, "One record")[:, 0], [0, 1, 2, 3])
    assert legend(ax) == ["One record"]


def test_a_loading_that_was_not_run_is_refused(ida, ax):
    with pytest.raises(InputError, match="no loading 'sequence'"):
        plot_ida(ida.isel(loading=[0]), ax, loading="sequence")


def test_a_percentile_counts_collapses_at_the_collapse_drift(ida, ax):
    plot_ida(ida, ax, percentiles=True)
    np.testing.assert_allclose(points(ax, "Median"), [[0, 0], [4, 0.2], [8, 0.4], [10, 0.6]])
    # The 16th percentile of three values lies 0.32 of the way from the least to the next.
    np.testing.assert_allclose(points(ax, "16% and 84%")[:, 0], [0, 2.64, 5.28, 7.28])


def test_a_percentile_ends_where_it_first_collapses(ida, ax):
    plot_ida(ida.isel(record=[2]), ax, percentiles=True)
    np.testing.assert_allclose(points(ax, "Median"), [[0, 0], [6, 0.2], [10, 0.4]])


@pytest.mark.parametrize(("linear_to", "scale"), [(None, "log"), (1.5, "linear")])
def test_a_curve_is_the_lognormal_distribution(ax, linear_to, scale):
    assert plot_fragility(fit(0.2, 1.0), ax, linear_to=linear_to) is ax
    intensity, probability = points(ax, "Complete").T
    np.testing.assert_allclose(probability, lognorm.cdf(intensity, 0.4, scale=1.0), atol=1e-12)
    assert ax.get_xscale() == scale
    assert linear_to is None or ax.get_xlim() == (0, 1.5)


def test_two_sets_share_their_colours_and_both_stay_in_view(ax):
    for label, style, each in (("Before", "--", fit(0.2, 9.0)), ("After", ":", fit(0.1, 0.5))):
        plot_fragility(each, ax, label=label, linestyle=style, colours=["green", "red"])
    drawn = [(c.get_color(), c.get_linestyle()) for c in ax.lines if len(c.get_xdata())]
    assert drawn == [("green", "--"), ("red", "--"), ("green", ":"), ("red", ":")]
    assert legend(ax) == ["Slight", "Complete", "Before", "After"]
    assert [key.get_linestyle() for key in ax.get_legend().get_lines()] == ["-", "-", "--", ":"]
    assert ax.get_xlim()[0] < 0.1 and ax.get_xlim()[1] > 9


@pytest.mark.parametrize(
    ("medians", "label", "last"),
    [
        ((0.2, np.nan), "", "Complete (no fit)"),
        ((0.2, np.nan), "After", "After\n(no fit: complete)"),
        ((np.nan, np.nan), "After", "After (no fit)"),
    ],
)
def test_the_legend_says_which_curves_could_not_be_fitted(ax, medians, label, last):
    assert legend(plot_fragility(fit(*medians), ax, label=label))[-1] == last


def test_a_linear_axis_needs_a_positive_end(ax):
    with pytest.raises(InputError, match="linear_to"):
        plot_fragility(fit(0.2, 1.0), ax, linear_to=0)


@pytest.mark.parametrize("layout", ["none", "constrained", "tight"])
def test_the_legend_is_whole_under_any_layout(layout):
    figure = Figure(layout=layout)
    ax = plot_fragility(fit(0.2, 0.8), figure.gca())
    figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert box.x1 <= figure.bbox.x1
    assert (box.x0 > ax.bbox.x1) == (layout != "none")
