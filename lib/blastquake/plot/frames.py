"""A frame's modes, storey stiffness and pushover curve, and a blast on it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from blastquake.assess.frame_blast import FrameBlast
from blastquake.errors import InputError
from blastquake.frames.modal_pushover import ModalCurve
from blastquake.plot.inputs import require_variables, wrong_input
from blastquake.units import KN, KPA, MM, MS

_CLASS_COLOURS = {"regular": "0.65", "soft": "#E69F00", "extremely soft": "#D55E00"}
_DIRECTIONS = ("x", "y", "rotation")
_MOST_LABELS = 6


def _by_storey(ax: Axes | None, xlabel: str, ylabel: str = "Storey") -> Axes:
    ax = ax or pyplot.gca()
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    return ax


def _legend_above(ax: Axes, bottom: float, top: float) -> None:
    """Leave room for the legend above the top storey, where it hides nothing."""
    ax.set_ylim(bottom, top + 0.33 * (top - bottom))
    ax.set_yticks([tick for tick in ax.get_yticks() if bottom <= tick <= top])
    ax.legend(loc="upper right", borderpad=0.1, labelspacing=0.2)


def _check_direction(direction: str, known: Sequence[str]) -> None:
    if direction not in known:
        raise InputError(f"This model moves in {', '.join(known)}, and not in {direction!r}.")


def plot_modes(
    modes: xr.Dataset, ax: Axes | None = None, *, direction: str = "x", **style: Any
) -> Axes:
    """Draw the shapes of ``modal_analysis``, each scaled to a largest movement of 1.

    Of a three-dimensional model, it draws the modes that move mostly in ``direction``: "x", "y"
    or "rotation". A rotation counts times the roof's radius of gyration, which makes it a length.
    ``style`` goes to Matplotlib's ``plot``, and a ``label`` in it leads each mode's own.
    """
    require_variables(modes, "the result of modal_analysis", "shape", "floor_inertia")
    _check_direction(direction, list(modes["direction"].values))
    ax = _by_storey(ax, "Mode shape", "Floor")
    inertia = modes["floor_inertia"].isel(storey=-1, drop=True)
    shapes = modes["shape"] * np.sqrt(inertia / inertia.sel(direction="x", drop=True))
    dominant = (shapes**2).sum("storey").idxmax("direction")
    lead = f"{style.pop('label')}, mode" if "label" in style else "Mode"
    for number in modes["mode"].values[dominant.to_numpy() == direction]:
        mode = shapes.sel(mode=number)
        shape = np.r_[0.0, mode.sel(direction=direction) / abs(mode).max()]
        label = f"{lead} {number}: {modes['period'].sel(mode=number).item():.3g} s"
        marker = "osD^v"[(number - 1) % 5]
        usual: dict[str, Any] = {"marker": marker, "markersize": 3, "label": label}
        ax.plot(shape, np.arange(len(shape)), **(usual | normalize_kwargs(style, Line2D)))
    ax.set_xlim(-1.1, 1.1)
    if ax.lines:
        _legend_above(ax, 0, modes.sizes["storey"])
    return ax


def plot_storey_stiffness(storeys: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw the result of ``storey_stiffness`` as bars, coloured by soft-storey class."""
    require_variables(storeys, "the result of storey_stiffness", "stiffness", "storey_class")
    ax = _by_storey(ax, "Stiffness (kN/mm)")
    for name, colour in _CLASS_COLOURS.items():
        chosen = storeys.isel(storey=(storeys["storey_class"] == name).to_numpy())
        if chosen.sizes["storey"]:
            stiffness = chosen["stiffness"] * MM / KN
            ax.barh(chosen["storey"], stiffness, 0.6, color=colour, label=name.capitalize())
    _legend_above(ax, 0.5, storeys.sizes["storey"] + 0.5)
    return ax


def plot_pushover(
    curve: xr.Dataset | ModalCurve,
    ax: Axes | None = None,
    *,
    direction: str = "x",
    frame_lines: int = 1,
    **style: Any,
) -> Axes:
    """Draw a pushover curve. It is dashed after a column fails, since the model does not weaken.

    A curve of ``modal_pushover`` is drawn with its absolute base shear, and marks no failure. If
    it is three-dimensional, ``direction`` may be "y" or "rotation". The force is multiplied by
    ``frame_lines``, to give a building's from a planar model's. ``style`` goes to Matplotlib's
    ``plot``: give each of several curves a ``label``, and it enters the legend.
    """
    if not isinstance(curve, ModalCurve):
        require_variables(curve, "one pushover curve", "roof_displacement", "base_shear")
    ax = ax or pyplot.gca()
    if isinstance(curve, ModalCurve):
        known = _DIRECTIONS[: curve.shape.shape[1]]
        _check_direction(direction, known)
        axis = known.index(direction)
        roof = curve.displacement[:, -1, axis] * np.sign(curve.shape[-1, axis]) / MM
        shear = frame_lines * abs(curve.forces[:, :, axis].sum(axis=1)) / KN
        ax.plot(roof, shear, **{"label": f"Mode {curve.mode}", **style})
    else:
        _check_direction(direction, ["x"])
        _draw_with_failures(ax, curve, frame_lines, style)
    if direction == "rotation":
        ax.set(xlabel="Roof rotation (mrad)", ylabel="Base torque (kN m)")
    else:
        ax.set(xlabel="Roof displacement (mm)", ylabel="Base shear (kN)")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best")
    return ax


def _draw_with_failures(
    ax: Axes, curve: xr.Dataset, frame_lines: int, style: dict[str, Any]
) -> None:
    roof, shear = curve["roof_displacement"] / MM, frame_lines * curve["base_shear"] / KN
    failed = {k: (curve[f"{k}_ratio"].max("storey") >= 1).to_numpy() for k in ("shear", "axial")}
    whole = int(failed["shear"].argmax()) if failed["shear"].any() else len(roof)
    (line,) = ax.plot(roof[: whole + 1], shear[: whole + 1], **style)
    ax.plot(roof[whole:], shear[whole:], "--", color=line.get_color(), lw=1)
    for (kind, steps), marker in zip(failed.items(), "Xv", strict=True):
        if steps.any():
            at = int(steps.argmax())
            storey = int(curve[f"{kind}_ratio"][at].idxmax())
            label = f"{kind.capitalize()} failure, storey {storey}"
            if label in ax.get_legend_handles_labels()[1]:
                label = "_nolegend_"
            ax.plot(roof[at], shear[at], marker, color="#D55E00", ms=8, label=label)


def plot_storey_drifts(curve: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw each storey's drift in a pushover, at the peak force and at the end."""
    require_variables(curve, "the result of pushover", "roof_displacement", "drift")
    ax = _by_storey(ax, "Storey drift (%)")
    strongest, last = int(abs(curve["base_shear"]).argmax("step")), curve.sizes["step"] - 1
    steps = {last: ("At the end", "s-")}
    if strongest < last:
        steps = {strongest: ("At the peak force", "o-"), **steps}
    for step, (label, style) in steps.items():
        ax.plot(100 * abs(curve["drift"][step]), curve["storey"], style, label=label)
    ax.set(xlim=(0, 1.08 * ax.dataLim.x1 or 1), ylim=(0.5, curve.sizes["storey"] + 0.5))
    ax.legend(loc="best")
    return ax


def plot_storey_pulses(blast: FrameBlast, ax: Axes | None = None) -> Axes:
    """Draw the pressures on up to six storeys, from the detonation. The rear's are negative."""
    if not isinstance(blast, FrameBlast):
        raise wrong_input(blast, "the result of frame_blast")
    ax = ax or pyplot.gca()
    shown = np.unique(np.linspace(0, len(blast.front) - 1, _MOST_LABELS).round().astype(int))
    for order, index in enumerate(shown):
        for loads, label in ((blast.front, f"{index + 1}"), (blast.rear, None)):
            if loads:
                pulse = loads[index].pulse
                time, pressure = np.r_[pulse.start, pulse.time], np.r_[0.0, pulse.pressure]
                ax.plot(time / MS, pressure / KPA, color=f"C{order}", lw=1.2, label=label)
    ax.set(xlabel="Time from the detonation (ms)", ylabel="Pressure (kPa)")
    ax.legend(title="Storey", loc="upper right")
    return ax
