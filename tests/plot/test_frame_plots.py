"""The figures of a frame show its sizes and its results, in the units that their axes name."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import blastquake as bq
from blastquake import plot
from blastquake.frames.modal_pushover import ModalCurve

PLANAR = bq.load_frame(Path(__file__).parents[2] / "data/structures/rc_mrf_4.toml")
BUILDING = PLANAR.replace(
    bays=[6.0, 4.0],
    transverse_bays=[5.0],
    mass_eccentricity=(0.5, 0.0),
    sections={**PLANAR.sections, "edge": PLANAR.sections["column1"].replace(width=0.6, depth=0.8)},
    storeys=[PLANAR.storeys[0].replace(exterior_column="edge", gravity_load=4e5)],
)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def spatial_modes():
    """Two floors with a radius of gyration of 4 m, whose modes go along y, along x and round."""
    shapes = [
        [[0.0, 0.5, 0.0], [0.0, 1.0, 0.05]],
        [[0.4, 0.0, 0.0], [1.0, 0.0, 0.0]],
        [[0.0, 0.3, 0.125], [0.0, 0.5, 0.25]],
    ]
    return xr.Dataset(
        {
            "period": ("mode", [1.0, 0.8, 0.5]),
            "shape": (("mode", "storey", "direction"), shapes),
            "floor_inertia": (("storey", "direction"), [[1.0, 1.0, 16.0]] * 2),
        },
        {"mode": [1, 2, 3], "storey": [1, 2], "direction": ["x", "y", "rotation"]},
    )


def pushed(shear_ratios):
    ratios = np.array(shear_ratios)[:, None]
    return xr.Dataset(
        {
            "roof_displacement": ("step", [0.0, 0.01, 0.02]),
            "base_shear": ("step", [0.0, 4e3, 5e3]),
            "shear_ratio": (("step", "storey"), ratios),
            "axial_ratio": (("step", "storey"), 0 * ratios),
        },
        {"storey": [1]},
    )


def modal_curve(directions):
    """A second mode, whose lower floor is pushed back harder than its roof is pushed on."""
    along = np.arange(1.0, directions + 1)
    shape = np.outer([-1.5, 1.0], along)
    steps = np.array([0.0, 1.0])[:, None, None]
    moved, forces = 0.01 * steps * shape, 2e3 * steps * shape
    return ModalCurve(PLANAR, 2, 0.2, shape, 1 + 0 * shape, (0, 0), moved, forces, [0, 0], [0, 0])


@pytest.mark.parametrize(
    ("direction", "columns"), [("x", [(0, 0.8), (6, 0.72), (10, 0.8)]), ("y", [(0, 0.6), (5, 0.6)])]
)
def test_an_elevation_shows_each_column_at_its_place_and_size(ax, direction, columns):
    assert plot.plot_frame(BUILDING, ax, direction=direction) is ax
    drawn = [(p.get_center()[0], p.get_width()) for p in ax.patches if p.get_height() == 3.0]
    assert np.array(drawn) == pytest.approx(np.array(columns))
    assert ax.get_xlabel() == f"{direction} (m)"


def test_a_plan_shows_the_columns_and_the_centre_of_mass(ax):
    plot.plot_plan(BUILDING, ax)
    sizes = {
        tuple(np.round(p.get_center(), 6)): (p.get_width(), p.get_height()) for p in ax.patches
    }
    assert sizes.keys() == {(x, y) for x in (0, 6, 10) for y in (0, 5)}
    assert (sizes[10, 5], sizes[6, 0]) == ((0.8, 0.6), (0.72, 0.72))
    assert ax.lines[0].get_xydata().tolist() == [[5.5, 2.5]]


@pytest.mark.parametrize(
    ("direction", "label", "shape"),
    [
        ("x", "Mode 2: 0.8 s", [0, 0.4, 1]),
        ("y", "Mode 1: 1 s", [0, 0.5, 1]),
        ("rotation", "Mode 3: 0.5 s", [0, 0.5, 1]),
    ],
)
def test_each_mode_is_drawn_in_its_dominant_direction(ax, direction, label, shape):
    (line,) = plot.plot_modes(spatial_modes(), ax, direction=direction).lines
    assert line.get_xdata() == pytest.approx(shape)
    assert list(line.get_ydata()) == [0, 1, 2]
    assert legend(ax) == [label]


def test_the_modes_of_two_models_share_axes(ax):
    plot.plot_modes(spatial_modes(), ax, label="Bare")
    plot.plot_modes(spatial_modes(), ax, label="Infilled", ls="--", ms=7)
    assert legend(ax) == ["Bare, mode 2: 0.8 s", "Infilled, mode 2: 0.8 s"]
    assert (ax.lines[1].get_linestyle(), ax.lines[1].get_markersize()) == ("--", 7)


def test_several_pushovers_share_axes_and_name_a_failure_once(ax):
    plot.plot_pushover(pushed([0, 1.1, 1.2]), ax, label="One line", color="red")
    plot.plot_pushover(pushed([0, 1.1, 1.2]), ax, label="Three lines", frame_lines=3)
    assert legend(ax) == ["One line", "Shear failure, storey 1", "Three lines"]
    sound, failed, _, tripled, *_ = ax.lines
    assert sound.get_xydata().tolist() == [[0, 0], [10, 4]]
    assert failed.get_xydata().tolist() == [[10, 4], [20, 5]]
    assert failed.get_color() == "red"
    assert list(tripled.get_ydata()) == [0, 12]


def test_a_sound_pushover_without_a_label_has_no_legend(ax):
    assert plot.plot_pushover(pushed([0, 0.1, 0.2]), ax).get_legend() is None


@pytest.mark.parametrize(
    ("directions", "direction", "end", "ylabel"),
    [
        (1, "x", [10, 1], "Base shear (kN)"),
        (3, "y", [20, 2], "Base shear (kN)"),
        (3, "rotation", [30, 3], "Base torque (kN m)"),
    ],
)
def test_a_modal_curve_has_its_absolute_base_shear(ax, directions, direction, end, ylabel):
    (line,) = plot.plot_pushover(modal_curve(directions), ax, direction=direction).lines
    assert line.get_xydata()[-1] == pytest.approx(end)
    assert (legend(ax), ax.get_ylabel()) == (["Mode 2"], ylabel)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda ax: plot.plot_plan(PLANAR, ax), "no 'transverse_bays'"),
        (lambda ax: plot.plot_frame(BUILDING, ax, direction="z"), "'x' or 'y', not 'z'"),
        (lambda ax: plot.plot_modes(spatial_modes(), ax, direction="z"), "x, y, rotation, and"),
        (lambda ax: plot.plot_pushover(modal_curve(1), ax, direction="y"), "not in 'y'"),
        (lambda ax: plot.plot_pushover(pushed([0, 0, 0]), ax, direction="y"), "not in 'y'"),
    ],
)
def test_a_direction_that_the_model_lacks_is_refused(ax, draw, message):
    with pytest.raises(bq.InputError, match=message):
        draw(ax)
