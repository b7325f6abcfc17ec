"""A member's or a column's load, response and charts are drawn from their own numbers."""

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from support.paths import ROOT

import blastquake as bq
from blastquake import plot

LATE_PULSE = bq.Pulse(np.array([0.5, 0.502]), np.array([1e6, 0.0]))
FAILED = [True, False, False]


def limit_curve(scale):
    pressure = scale * np.array([1e7, 1e6, 1e5])
    variables = {"pressure": ("duration", pressure), "failed": ("duration", FAILED)}
    return xr.Dataset(variables, {"duration": [1e-4, 2e-3, 0.1]})


def limit_chart(scale):
    standoff = scale * np.array([2.0, 8.0, 30.0])
    variables = {"standoff": standoff, "uniform_standoff": [3.0, 5.6, 12.0], "failed": FAILED}
    variables = {name: ("charge_mass", values) for name, values in variables.items()}
    return xr.Dataset(variables, {"charge_mass": [10.0, 100.0, 1000.0]})


def legend_of(ax):
    return sorted(ax.get_legend_handles_labels()[1])


def test_a_pulse_is_drawn_from_its_start_in_ms_and_kpa(ax):
    (outline,) = plot.plot_load(LATE_PULSE, ax).patches
    np.testing.assert_allclose(outline.get_xy()[:3], [(0, 0), (0, 1000), (2, 0)], atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["column", "member"])
def test_a_response_starts_with_its_pulse_and_reaches_its_peak(ax, kind):
    if kind == "column":
        column = bq.load_column(ROOT / "data/structures/column_350.toml")
        response = bq.column_response(column, LATE_PULSE)
    else:
        wall = bq.load_member(ROOT / "examples/members/wall.toml")
        response = bq.member_response(wall, LATE_PULSE)
    (line,) = plot.plot_response(response, ax).lines
    np.testing.assert_allclose(line.get_xdata(), 1000 * (response.history.time - 0.5), atol=1e-9)
    assert max(line.get_ydata()) == pytest.approx(1000 * response.peak_displacement, rel=1e-3)


def test_a_deflections_curve_is_solid_only_where_nothing_else_has_failed(ax):
    solid, dashed = plot.plot_pressure_impulse(limit_curve(1), ax).lines
    np.testing.assert_allclose(dashed.get_xydata(), [(500, 1e4), (1000, 1000), (5000, 100)])
    np.testing.assert_allclose(solid.get_ydata(), [np.nan, 1000, 100])
    assert (solid.get_linestyle(), dashed.get_linestyle()) == ("-", "--")
    assert solid.get_color() == dashed.get_color()


@pytest.mark.parametrize(
    ("draw", "curve", "highest"),
    [(plot.plot_pressure_impulse, limit_curve, 1e5), (plot.plot_standoff, limit_chart, 300)],
)
def test_curves_share_the_axes_with_one_shade_and_all_in_view(ax, draw, curve, highest):
    draw(curve(1), ax, label="Near")
    draw(curve(10), ax, label="Far")
    assert legend_of(ax) == ["Close-in", "Far", "Near"]
    assert len({line.get_color() for line in ax.lines}) == 2
    assert highest < ax.get_ylim()[1] < 2 * highest


def test_low_pressures_are_not_shaded(ax):
    assert legend_of(plot.plot_pressure_impulse(limit_curve(0.01), ax)) == ["Limit"]


def test_a_checks_chart_adds_bending_and_leaves_out_shear_that_never_fails(ax):
    chart = limit_chart(1)
    chart = chart.assign(bending_standoff=chart.standoff, shear_standoff=np.nan * chart.standoff)
    plot.plot_standoff(chart, ax, "US")
    assert legend_of(ax) == ["Bending", "Close-in", "Every check"]
    np.testing.assert_allclose(ax.lines[0].get_ydata(), chart.standoff / 0.3048)
    assert ax.xaxis.get_major_formatter()(1000) == "1000"


@pytest.mark.slow
def test_a_columns_own_curves_can_be_drawn():
    column = bq.load_column(ROOT / "data/structures/column_350.toml")
    left, right = Figure().subplots(1, 2)
    curve = bq.pressure_impulse_curve(column, ductility=1, points=3)
    chart = bq.mass_standoff_curve(column, [50, 500], ductility=1)
    drawn = plot.plot_pressure_impulse(curve, left).lines[-1]
    np.testing.assert_allclose(drawn.get_xdata(), curve.impulse)
    drawn = plot.plot_standoff(chart, right).lines[-1]
    np.testing.assert_allclose(drawn.get_ydata(), chart.standoff)


@pytest.mark.parametrize(
    ("draw", "curve"),
    [(plot.plot_pressure_impulse, limit_curve), (plot.plot_standoff, limit_chart)],
)
def test_a_chart_is_explained_by_one_legend(draw, curve):
    figure = Figure()
    first, same, other = figure.subplots(1, 3)
    for ax, label in ((first, "Near"), (first, "Far"), (same, "Near"), (other, "Own")):
        draw(curve(1), ax, label=label)
    entries = sorted(text.get_text() for text in first.get_legend().get_texts())
    assert entries == ["Close-in", "Far", "Near"]
    assert same.get_legend() is None and other.get_legend().get_visible()
    other.get_legend().remove()
    assert other.get_legend() is None
    figure.legend()
    assert not first.get_legend().get_visible()


def test_masses_are_drawn_in_order(ax):
    plot.plot_standoff(limit_chart(1).isel(charge_mass=[1, 2, 0]), ax)
    np.testing.assert_allclose(ax.lines[-1].get_xydata(), [(10, 2), (100, 8), (1000, 30)])
    assert ax.get_xlim() == (10, 1000)


@pytest.mark.parametrize(
    ("predicted", "attrs", "label"),
    [
        (("test", [1.0, 2.2]), {}, "Measured value"),
        ((("model", "test"), [[1.0, 2.2]]), {"units": "mm"}, "Measured value (mm)"),
    ],
)
def test_predictions_need_no_names(ax, predicted, attrs, label):
    tests = xr.Dataset({"measured": ("test", [1.0, 2.0], attrs), "predicted": predicted})
    plot.plot_predicted(tests, ax)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [(1, 1), (2, 2.2)])
    assert ax.get_xlabel() == label
