"""A frame's response against time, and any value against the storeys."""

from typing import Any

import xarray as xr
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from blastquake.assess.frame_blast import FrameBlast
from blastquake.errors import InputError, suggestion
from blastquake.plot.axes import mark_outcome, mark_point
from blastquake.plot.inputs import require_variables
from blastquake.units import KN, MM

_USUAL_UNITS = {
    "m": ("mm", MM),
    "rad": ("mrad", 1e-3),
    "N": ("kN", KN),
    "N m": ("kN m", KN),
    "1": ("%", 0.01),
}


def _label(values: xr.DataArray, unit: str, suffix: str = "") -> str:
    name = values.attrs.get("long_name") or str(values.name or "").replace("_", " ").capitalize()
    return f"{name}{suffix}" if unit in ("", "1") else f"{name}{suffix} ({unit})"


def _as_history(result: xr.Dataset | FrameBlast, *names: str) -> xr.Dataset:
    history = result.history if isinstance(result, FrameBlast) else result
    require_variables(history, "the result of response_history or frame_blast", "time", *names)
    return history


def plot_history(
    history: xr.Dataset | FrameBlast,
    ax: Axes | None = None,
    *,
    quantity: str = "displacement",
    storey: int | None = None,
    convert: bool = True,
    **style: Any,
) -> Axes:
    """Draw one variable of ``response_history`` against time, in mm, mrad, kN, kN m or %.

    Of a variable that every storey has, it draws ``storey``, or else the top one. With
    ``convert=False`` the variable keeps its own unit. ``style`` goes to Matplotlib's ``plot``.
    A cross marks where a column first fails in shear, and the end of a run that stopped early.
    A meaningless history is stamped as such.
    """
    history = _as_history(history)
    known = [str(name) for name, values in history.data_vars.items() if "time" in values.dims]
    if quantity not in known:
        raise InputError(f"This history has no {quantity!r}. {suggestion(quantity, known)}")
    values, suffix = history[quantity], ""
    if "storey" in values.dims:
        storeys = values["storey"].to_numpy()
        storey = storeys.max() if storey is None else storey
        if storey not in storeys:
            raise InputError(f"This history has storeys 1 to {storeys.max()}, and not {storey!r}.")
        values, suffix = values.sel(storey=storey), f" of storey {storey}"
    elif storey is not None:
        raise InputError(f"{quantity!r} belongs to the whole frame, so give no storey.")
    unit, size = values.attrs.get("units", ""), 1.0
    if convert:
        unit, size = _USUAL_UNITS.get(unit, (unit, size))
    ax = ax or pyplot.gca()
    style = {"linewidth": 1} | normalize_kwargs(style, Line2D)
    (line,) = ax.plot(values["time"], values / size, **style)
    status, meaningless = history.attrs.get("status", "completed"), history.attrs.get("meaningless")
    mark_outcome(ax, line, status, meaningless=bool(meaningless))
    if "shear_ratio" in history and (failed := history["shear_ratio"] >= 1).any():
        first = int(failed.any("storey").to_numpy().argmax())
        weakest = history["shear_ratio"].isel(time=first).idxmax("storey")
        mark_point(ax, line, first, f"Shear failure, storey {weakest.item():.0f}")
    ax.set(xlabel="Time (s)", ylabel=_label(values, unit, suffix))
    ax.margins(x=0)
    return ax


def plot_sway(history: xr.Dataset | FrameBlast, ax: Axes | None = None) -> Axes:
    """Draw the drift of the storey that drifts most, with the marks of ``plot_history``."""
    history = _as_history(history, "drift")
    storey = int(abs(history["drift"]).max("time").idxmax()) if history.sizes["time"] else None
    width = pyplot.rcParams["lines.linewidth"]
    ax = plot_history(history, ax, quantity="drift", storey=storey, linewidth=width)
    ax.margins(x=pyplot.rcParams["axes.xmargin"])
    return ax


def plot_profile(values: xr.DataArray, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw an array whose one dimension is ``storey``, with the storeys running up the page.

    The values are drawn as they are, on an axis that takes in zero. Its label is the array's
    ``long_name`` or name, with its ``units``. ``style`` goes to Matplotlib's ``plot``.
    """
    if not isinstance(values, xr.DataArray) or values.dims != ("storey",):
        raise InputError(
            "A profile is a DataArray whose only dimension is 'storey', such as "
            "abs(history['drift']).max('time')."
        )
    levels = values["storey"].to_numpy() if "storey" in values.coords else range(1, values.size + 1)
    ax = ax or pyplot.gca()
    ax.plot(values, levels, **{"marker": "o", **style})
    if ax.get_xscale() == "linear":
        ax.update_datalim([(0, levels[0])])
    ax.set_ylabel("Storey")
    if label := _label(values, values.attrs.get("units", "")).strip():
        ax.set_xlabel(label)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    return ax
