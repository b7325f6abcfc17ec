"""What the figures' axes have in common."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

_ALERT = "#D55E00"


class _RoundTicks(LogLocator):
    """Ticks at round numbers, which thin out as the span grows, down to powers of ten."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        if vmax <= 4 * vmin:
            return MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        across = self.axis is not None and getattr(self.axis, "axis_name", "") == "x"
        room = 30 if across and vmax > 1e4 else 500  # Long labels would touch.
        if vmax <= 10 * vmin:
            self.set_params(subs=(1, 1.5, 2, 3, 5, 7))
        else:
            self.set_params(subs=(1, 2, 5) if vmax < room * vmin else (1,))
        return super().tick_values(vmin, vmax)


def plain_log_ticks(*axes: Axis) -> None:
    """Label logarithmic axes, such as ``ax.xaxis``, with plain numbers."""
    for axis in axes:
        axis.set_major_locator(_RoundTicks())
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


class _PanelLegend(Legend):
    """A panel's legend that gives way to one of the whole figure, which a caller may add later."""

    def get_visible(self) -> bool:
        return super().get_visible() and not self.figure.legends

    def remove(self) -> None:
        self.parent.legend_ = None  # type: ignore[union-attr]


def legend_once(ax: Axes) -> None:
    """Draw a legend, unless the figure has one, or another panel's has all of the entries."""
    handles = sorted(ax.get_legend_handles_labels()[0], key=lambda item: item not in ax.lines)
    labels = [str(handle.get_label()) for handle in handles]
    others = (other.get_legend() for other in ax.figure.axes if other is not ax)
    shown = ({text.get_text() for text in key.get_texts()} for key in others if key)
    if labels and (ax.get_legend() or not any(entries >= set(labels) for entries in shown)):
        ax.legend_ = _PanelLegend(ax, handles, labels, loc="best")


def mark_point(ax: Axes, line: Line2D, index: int, text: str) -> None:
    """Put a cross on one point of a line, with a note on the side that has the more room."""
    points = np.asarray(line.get_xydata())
    ax.plot(*points[index], "X", color=_ALERT, ms=8, clip_on=False, zorder=4)
    late = points[index, 0] >= points[[0, -1], 0].mean()
    side, shift = ("right", -8) if late else ("left", 8)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    style: dict[str, Any] = {"ha": side, "va": "center", "color": _ALERT, "bbox": backing}
    note = ax.annotate(text, tuple(points[index]), (shift, 0), textcoords="offset points", **style)
    note.set_in_layout(False)


def mark_outcome(ax: Axes, line: Line2D, status: str, *, meaningless: bool = False) -> None:
    """Mark the end of a run whose ``status`` is not "completed", and stamp a meaningless one."""
    points, ending = np.asarray(line.get_xydata()), f"Stopped: {status}"
    stamps = ["MEANINGLESS"] * meaningless
    if meaningless:
        line.set_alpha(0.35)
    if status != "completed" and len(points):
        mark_point(ax, line, len(points) - 1, ending)
    elif status != "completed":
        stamps.append(ending)
    if stamps:
        style = {"ha": "center", "va": "center", "size": 16, "color": _ALERT, "weight": "bold"}
        ax.text(0.5, 0.5, "\n".join(stamps), style, transform=ax.transAxes)
