"""What the figures' axes have in common."""

from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter


class _RoundTicks(LogLocator):
    """Ticks at 1, 2 and 5; at powers of ten over a long span; and evenly over a short one."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        if vmax <= 10 * vmin:
            return MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        across = self.axis is not None and getattr(self.axis, "axis_name", "") == "x"
        room = 30 if across and vmax > 1e4 else 500  # Long labels would touch.
        self.set_params(subs=(1, 2, 5) if vmax < room * vmin else (1,))
        return super().tick_values(vmin, vmax)


def plain_log_ticks(*axes: Axis) -> None:
    """Label logarithmic axes, such as ``ax.xaxis``, with plain numbers."""
    for axis in axes:
        axis.set_major_locator(_RoundTicks())
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
