"""An accelerogram and its response spectrum."""

from typing import Any

import xarray as xr
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from blastquake.plot.inputs import require_variables, wrong_input
from blastquake.records.record import Record
from blastquake.units import GRAVITY


def plot_record(
    record: Record, ax: Axes | None = None, *, convert: bool = True, **style: Any
) -> Axes:
    """Draw the ground's acceleration against time, in g, or with ``convert=False`` in m/s².

    ``style`` goes to Matplotlib's ``plot``.
    """
    if not isinstance(record, Record):
        raise wrong_input(record, "one Record, as from read_record")
    unit, size = ("g", GRAVITY) if convert else ("m/s²", 1.0)
    ax = ax or pyplot.gca()
    style = {"linewidth": 0.7} | normalize_kwargs(style, Line2D)
    ax.plot(record.time, record.acceleration / size, **style)
    ax.set(xlabel="Time (s)", ylabel=f"Ground acceleration ({unit})")
    ax.margins(x=0)
    return ax


def plot_spectrum(spectrum: xr.Dataset, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw the result of ``response_spectrum``. ``style`` goes to Matplotlib's ``plot``."""
    wanted = "the result of response_spectrum(record, periods)"
    require_variables(spectrum, wanted, "period", "pseudo_acceleration")
    ax, spectrum = ax or pyplot.gca(), spectrum.sortby("period")
    ax.plot(spectrum["period"], spectrum["pseudo_acceleration"] / GRAVITY, **style)
    ax.set(xlabel="Period (s)", ylabel="Spectral acceleration (g)")
    ax.margins(x=0)
    return ax
