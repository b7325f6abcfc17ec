"""Sketches of a member and of its section. The blast comes from above."""

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from blastquake.members.column import Column
from blastquake.members.description import (
    AnyMember,
    Member,
    OneWayMember,
    Section,
    TwoWaySlab,
    as_member,
)
from blastquake.members.working import shown
from blastquake.plot.inputs import wrong_input
from blastquake.sections.column import ColumnSection
from blastquake.sections.concrete import RcSection
from blastquake.sections.fibres import bar_positions, core_size
from blastquake.sections.frame import ConcreteSection, SteelSection

_ENDS = {
    "simple": ("pinned", "pinned"),
    "fixed-pinned": ("fixed", "pinned"),
    "fixed-fixed": ("fixed", "fixed"),
    "cantilever": ("fixed", "free"),
}
AnySection = Section | ColumnSection | ConcreteSection | SteelSection
Point = tuple[float, float]


def _arrow(ax: Axes, start: Point, end: Point, style: str = "->", colour: str = "black") -> None:
    line = {"arrowstyle": style, "color": colour, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=line, annotation_clip=False)


def _box(ax: Axes, width: float, depth: float, labels: tuple[str, str]) -> None:
    """Fit the axes to a rectangle about the origin, and write its two sizes."""
    x, y, gap = width / 2, depth / 2, 0.08 * max(width, depth)
    _arrow(ax, (-x, -y - gap), (x, -y - gap), "<->")
    _arrow(ax, (-x - gap, -y), (-x - gap, y), "<->")
    ax.text(0, -y - 1.4 * gap, labels[0], ha="center", va="top")
    ax.text(-x - 1.4 * gap, 0, labels[1], ha="right", va="center", rotation=90)
    ax.set(aspect="equal", xlim=(-x - 3 * gap, x + gap), ylim=(-y - 3 * gap, y + gap))
    ax.axis("off")


def plot_member(member: AnyMember, ax: Axes | None = None, units: str = "SI") -> Axes:
    """Draw a one-way member from the side, with its base on the left, or a slab's face."""
    member = member if isinstance(member, Column) else as_member(member)
    ax = ax or pyplot.gca()
    if isinstance(member, TwoWaySlab):
        return _plot_slab(member, ax, units)
    return _plot_span(member, ax, units)


def _plot_slab(slab: TwoWaySlab, ax: Axes, units: str) -> Axes:
    long, short = slab.long_span, slab.short_span
    edge = 4 if slab.supports == "fixed" else 1
    ax.add_patch(Rectangle((-long / 2, -short / 2), long, short, fc="0.88", ec="black", lw=edge))
    ax.text(0, 0, f"Four {slab.supports}\nedges", ha="center", va="center")
    _box(ax, long, short, (shown(long, "distance", units), shown(short, "distance", units)))
    return ax


def _plot_span(member: OneWayMember | Column, ax: Axes, units: str) -> Axes:
    ax.add_patch(Rectangle((0, -0.025), 1, 0.05, fc="0.88", ec="black", lw=0.8))
    for x in np.linspace(0.04, 0.96, 12):
        _arrow(ax, (x, 0.14), (x, 0.03), colour="C1")
    ax.text(0.5, 0.16, "Blast", ha="center", color="C1")
    for x, end in enumerate(_ENDS[member.supports]):
        if end == "fixed":
            wall = Rectangle(
                (1.04 * x - 0.04, -0.09), 0.04, 0.18, fill=False, hatch="/////", lw=0.8
            )
            ax.add_patch(wall)
        elif end == "pinned":
            ax.fill(
                [x, x - 0.035, x + 0.035], [-0.025, -0.09, -0.09], fc="white", ec="black", lw=0.8
            )
    if member.axial_load:
        _arrow(ax, (1.17, 0), (1.045, 0), colour="C0")
        ax.text(1.12, 0.025, "N", color="C0", ha="center")
    _arrow(ax, (0, -0.14), (1, -0.14), "<->")
    ax.text(0.5, -0.16, shown(member.span, "distance", units), ha="center", va="top")
    ax.set(aspect="equal", xlim=(-0.06, 1.18), ylim=(-0.24, 0.24))
    ax.axis("off")
    return ax


def _cage(section: RcSection | ColumnSection | ConcreteSection) -> tuple[Point, list[Circle]]:
    """Return the depth and width between the ties' centre lines, and the bars."""
    if isinstance(section, ConcreteSection):
        return section.core, [Circle((z, y), section.bar_diameter / 2) for y, z in section.bars()]
    bars = bar_positions(section.general)
    return core_size(section.general), [Circle((z, y), np.sqrt(a / np.pi)) for y, z, a in bars]


def plot_section(
    section: AnySection | Member | Column,
    ax: Axes | None = None,
    units: str = "SI",
) -> Axes:
    """Draw the section of a member, a column or a frame to scale, with its loaded face at the top.

    For a frame's section, that is the face with the ``top_bars``. The axes are in metres from the
    section's centre, whatever the ``units`` of the written sizes.
    """
    if isinstance(section, Member | Column):
        section = section.section
    if not isinstance(section, AnySection):
        raise wrong_input(section, "a section, or a member or a column that has one")
    ax = ax or pyplot.gca()
    width, depth = section.width, section.depth

    def rectangle(across: float, up: float, centre: Point = (0, 0), **style: object) -> None:
        corner = (centre[0] - across / 2, centre[1] - up / 2)
        ax.add_patch(Rectangle(corner, across, up, **style))  # type: ignore[arg-type]

    if isinstance(section, RcSection | ColumnSection | ConcreteSection):
        (core_depth, core_width), bars = _cage(section)
        rectangle(width, depth, fc="0.88", ec="black", lw=0.8)
        if section.tie_diameter:
            rectangle(core_width, core_depth, fill=False, ec="C0", lw=1)
        for bar in bars:
            bar.set(color="black", linewidth=0.5)
            ax.add_patch(bar)
    else:
        flange, web = section.flange_thickness, section.web_thickness
        for side in (-1, 1):
            rectangle(width, flange, (0, side * (depth - flange) / 2), color="0.3", lw=0.5)
            offset = side * (width - web) / 2 * (section.shape == "box")
            rectangle(web, depth, (offset, 0), color="0.3", lw=0.5)
    _box(ax, width, depth, (shown(width, "length", units), shown(depth, "length", units)))
    return ax
