"""A frame drawn to scale: its elevation, and the plan of a building."""

from itertools import product
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Rectangle

from blastquake.arrays import Floats
from blastquake.errors import InputError
from blastquake.frames.description import Frame, as_frame

_MOST_TICKS = 7


def _grid_lines(frame: Frame, direction: str) -> Floats:
    """Return the places of the columns along x or y, m."""
    if direction not in ("x", "y"):
        raise InputError(f"A frame is drawn along 'x' or 'y', not {direction!r}.")
    bays = frame.bays if direction == "x" else frame.transverse_bays
    if not bays:
        raise InputError("This frame has no 'transverse_bays', so it has nothing to draw along y.")
    return np.cumsum([0.0, *bays])


def _label_lines(axis: Axis, places: Floats) -> None:
    shown = places[:: -(-len(places) // _MOST_TICKS)]
    axis.set_ticks(shown, [f"{place:.3g}" for place in shown])


def plot_frame(frame: Frame | str | Path, ax: Axes | None = None, *, direction: str = "x") -> Axes:
    """Draw one frame line to scale, with its infills hatched and its bases fixed or pinned.

    With ``direction="y"`` it is the end frame of a building that has ``transverse_bays``.
    """
    frame, ax = as_frame(frame), ax or pyplot.gca()
    seen = "depth" if direction == "x" else "width"
    x, levels = _grid_lines(frame, direction), np.r_[0.0, frame.floor_levels]
    for storey, foot in zip(frame.storeys, levels, strict=False):
        walls = storey.infill if direction == "x" else ()
        for bay in (bay for wall in walls for bay in frame.bays_of(wall)):
            size = (frame.bays[bay - 1], storey.height)
            ax.add_patch(
                Rectangle((x[bay - 1], foot), *size, fc="#F6DFC8", ec="#C98F5A", hatch="//", lw=0)
            )
        sides = storey.exterior_column or storey.column
        for place in x:
            outer = place in (0, x[-1]) or direction == "y"
            depth = getattr(frame.sections[sides if outer else storey.column], seen)
            ax.add_patch(Rectangle((place - depth / 2, foot), depth, storey.height, fc="0.3"))
        edge, depth = getattr(frame.sections[sides], seen), frame.sections[storey.beam].depth
        corner = (-edge / 2, foot + storey.height - depth / 2)
        ax.add_patch(Rectangle(corner, x[-1] + edge, depth, fc="0.3", zorder=2))
    size = 0.04 * max(x[-1], min(levels[-1], 2 * x[-1]))
    for place in x:
        if frame.base == "pinned":
            ax.fill(place + size * np.array([0, -1, 1]), [0, -1.5 * size, -1.5 * size], "w", ec="k")
        else:
            ax.add_patch(Rectangle((place - 1.5 * size, -size), 3 * size, size, fc="black"))
    ax.set(aspect="equal", xlabel=f"{direction} (m)", ylabel="Height (m)")
    ax.set(xlim=(-3 * size, x[-1] + 3 * size), ylim=(-2 * size, levels[-1] + 2 * size))
    across = x[[0, -1]] if levels[-1] > 2 * x[-1] else x  # A slender frame has room for two labels.
    _label_lines(ax.xaxis, across)
    _label_lines(ax.yaxis, levels)
    ax.grid(False)
    return ax


def plot_plan(frame: Frame | str | Path, ax: Axes | None = None) -> Axes:
    """Draw a building's ground-storey columns, its beams and its centre of mass, from above.

    The frame needs ``transverse_bays``. The lines are labelled, and the legend is left to you.
    """
    frame, ax = as_frame(frame), ax or pyplot.gca()
    x, y, storey = _grid_lines(frame, "x"), _grid_lines(frame, "y"), frame.storeys[0]
    ax.hlines(y, 0, x[-1], color="C0", lw=3, label="Frames along x")
    ax.vlines(x, 0, y[-1], color="0.5", lw=1.5, label="Beams along y")
    for along, across in product(x, y):
        outer = storey.exterior_column if along in (0, x[-1]) else None
        column = frame.sections[outer or storey.column]
        corner = (along - column.depth / 2, across - column.width / 2)
        ax.add_patch(Rectangle(corner, column.depth, column.width, fc="black", zorder=3))
    centre = np.array([x[-1], y[-1]]) / 2 + frame.mass_eccentricity
    ax.plot(*centre, "P", color="#D55E00", mec="white", ms=9, zorder=4, label="Centre of mass")
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    _label_lines(ax.xaxis, x)
    _label_lines(ax.yaxis, y)
    ax.grid(False)
    return ax
