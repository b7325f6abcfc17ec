"""Sections are drawn where their descriptions put the concrete, the ties and the steel."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

import blastquake as bq
from blastquake import plot
from blastquake.sections.frame import ConcreteSection, SteelSection

CAGE = {"width": 0.3, "depth": 0.5, "cover": 0.04, "bar_diameter": 0.02, "tie_diameter": 0.01}
STRENGTHS = {"concrete_strength": 30e6, "steel_yield": 400e6, "steel_ultimate": 600e6}
COLUMN = bq.ColumnSection(**CAGE, **STRENGTHS, bars_per_face=2, side_bars=1, tie_spacing=0.1)
IN_A_FRAME = ConcreteSection(**CAGE, top_bars=2, bottom_bars=2, side_bars=1)


def drawn(section, kind):
    ax = plot.plot_section(section, Figure().subplots())
    return [patch for patch in ax.patches if isinstance(patch, kind)]


@pytest.mark.parametrize("section", [COLUMN, COLUMN.general, IN_A_FRAME])
def test_one_cage_is_drawn_alike_however_it_is_described(section):
    sizes = [(patch.get_width(), patch.get_height()) for patch in drawn(section, Rectangle)]
    np.testing.assert_allclose(sizes, [(0.3, 0.5), (0.21, 0.41)])
    bars = drawn(section, Circle)
    centres = sorted(np.round([bar.center for bar in bars], 9).tolist())
    np.testing.assert_allclose(centres, [(z, y) for z in (-0.09, 0.09) for y in (-0.19, 0, 0.19)])
    np.testing.assert_allclose([bar.radius for bar in bars], 0.01)


def test_a_frames_top_bars_are_at_the_top():
    bars = drawn(ConcreteSection(**CAGE, top_bars=4, bottom_bars=2), Circle)
    assert sorted(round(bar.center[1], 9) for bar in bars) == [-0.19] * 2 + [0.19] * 4


@pytest.mark.parametrize(("shape", "webs"), [("I", {-0.005}), ("box", {-0.1, 0.09})])
def test_a_frames_steel_section_has_its_webs_and_flanges(shape, webs):
    plates = {"width": 0.2, "depth": 0.4, "flange_thickness": 0.02, "web_thickness": 0.01}
    patches = drawn(SteelSection(shape=shape, **plates), Rectangle)
    assert {round(p.get_x(), 9) for p in patches if p.get_width() == 0.01} == webs
    assert {round(p.get_y(), 9) for p in patches if p.get_height() == 0.02} == {-0.2, 0.18}


def test_the_sizes_are_written_in_the_chosen_units():
    ax = plot.plot_section(IN_A_FRAME, Figure().subplots(), "US")
    assert {"11.81 in", "19.69 in"} <= {text.get_text() for text in ax.texts}
