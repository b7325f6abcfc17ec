"""A figure shows that its run failed, and refuses what it cannot draw."""

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from matplotlib.figure import Figure
from support.paths import FRAMES, MEMBERS, TUTORIAL
from support.structures import SLAB

import blastquake as bq
from blastquake import plot

COLUMN = bq.load_column(TUTORIAL / "column.toml")
WALL = bq.load_member(MEMBERS / "wall.toml")
PULSE = bq.triangular_pulse(5e5, 0.005)
SWAY = (("time", "storey"), [[0, 0], [0.01, 0.03]])
HISTORY = xr.Dataset(
    {"displacement": (*SWAY, {"units": "m"}), "drift": (*SWAY, {"units": "1"})},
    {"time": [0.0, 0.5], "storey": [1, 2]},
)
both_histories = pytest.mark.parametrize("draw", [plot.plot_history, plot.plot_sway])


def words(ax):
    return [text.get_text() for text in ax.texts]


@both_histories
def test_a_completed_history_has_no_mark(ax, draw):
    draw(HISTORY.assign_attrs(status="completed", meaningless=""), ax)
    assert len(ax.lines) == 1 and words(ax) == []


@both_histories
@pytest.mark.parametrize("status", ["collapsed", "not converged"])
def test_a_history_that_stopped_ends_in_a_cross(ax, draw, status):
    curve, cross = draw(HISTORY.assign_attrs(status=status), ax).lines
    np.testing.assert_array_equal(cross.get_xydata(), curve.get_xydata()[-1:])
    assert words(ax) == [f"Stopped: {status}"]


@both_histories
def test_a_history_marks_the_first_shear_failure(ax, draw):
    longer = HISTORY.interp(time=[0.0, 0.2, 0.5])
    ratios = (("time", "storey"), [[0.1, 0.1], [0.9, 1.1], [1.5, 1.2]])
    curve, cross = draw(longer.assign(shear_ratio=ratios), ax).lines
    np.testing.assert_array_equal(cross.get_xydata(), curve.get_xydata()[[1]])
    assert words(ax) == ["Shear failure, storey 2"]


@both_histories
def test_an_empty_history_says_why(ax, draw):
    draw(HISTORY.isel(time=slice(0)).assign_attrs(status="crashed", meaningless="Too close."), ax)
    assert words(ax) == ["MEANINGLESS\nStopped: crashed"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::blastquake.InputWarning")
@both_histories
def test_a_meaningless_blast_is_stamped(draw):
    blast = bq.frame_blast(FRAMES / "concrete_office.toml", 2000, 15)
    for given in (blast, blast.history):
        assert "MEANINGLESS" in words(draw(given, Figure().gca()))


@pytest.mark.slow
def test_a_toppled_column_ends_in_a_cross():
    check = bq.check_member(COLUMN, charge_mass=2000, standoff=6)
    response = bq.column_blast_response(COLUMN, 4000, 6)
    for given, why in ((check, "toppled, or passed 45°"), (response, "unstable")):
        ax = plot.plot_response(given, Figure().gca())
        np.testing.assert_array_equal(ax.lines[1].get_xydata(), ax.lines[0].get_xydata()[-1:])
        assert words(ax) == [f"Stopped: {why}"]


@pytest.mark.slow
def test_a_member_that_fails_and_runs_on_is_marked_at_its_peak():
    sparse = COLUMN.replace(section=COLUMN.section.replace(tie_spacing=0.3))
    response = bq.column_response(sparse, bq.triangular_pulse(3e6, 0.003))
    check = bq.check_member(WALL, charge_mass=500, standoff=12)
    for given, note in ((response, "Failed: shear failure"), (check, "Verdict: fail")):
        curve, cross = (ax := plot.plot_response(given, Figure().gca())).lines
        assert cross.get_ydata() == pytest.approx([max(curve.get_ydata())], rel=1e-3)
        assert words(ax) == [note]


@pytest.mark.slow
def test_a_fibre_model_is_drawn_where_it_moves_most(ax):
    response = bq.fibre_column_response(COLUMN, PULSE, mesh=bq.FibreMesh(4, 6, 50))
    (line,) = plot.plot_response(response, ax).lines
    assert max(line.get_ydata()) == pytest.approx(1000 * response.peak_displacement)


@pytest.mark.slow
def test_a_whole_is_drawn_as_its_obvious_part():
    def drawn(draw, given):
        ax = draw(given, Figure().gca())
        shapes = [patch.get_verts().tolist() for patch in ax.patches]
        return shapes + [line.get_xydata().tolist() for line in ax.lines], words(ax)

    check = bq.check_member(WALL, PULSE)
    for draw, whole, part in [
        (plot.plot_response, check, check.response),
        (plot.plot_resistance, check, check.response),
        (plot.plot_load, check, PULSE),
        (plot.plot_load, bq.column_response(COLUMN, PULSE), PULSE),
        (plot.plot_section, WALL, WALL.section),
        (plot.plot_section, COLUMN, COLUMN.section),
        (plot.plot_member, MEMBERS / "wall.toml", WALL),
    ]:
        assert drawn(draw, whole) == drawn(draw, part)
    assert drawn(plot.plot_member, SLAB)[1][0] == "Four fixed\nedges"


@pytest.mark.parametrize("given", [None, xr.Dataset()], ids=["none", "dataset"])
@pytest.mark.parametrize("name", [name for name in plot.__all__ if name.startswith("plot_")])
def test_a_wrong_input_is_refused_before_a_figure_opens(name, given):
    pyplot.close("all")
    with pytest.raises(bq.InputError):
        getattr(plot, name)(given)
    assert not pyplot.get_fignums()


def test_a_record_is_sent_to_response_spectrum(ax):
    with pytest.raises(bq.InputError, match=r"response_spectrum\(record, periods\).*Record"):
        plot.plot_spectrum(bq.Record([0.0, 1.0, 0.0], 0.01), ax)
