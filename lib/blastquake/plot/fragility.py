"""Curves of incremental dynamic analysis, and fragility curves with their bands."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine

from blastquake.arrays import Floats, positive
from blastquake.assess.fragility import confidence_band, drift_curves, exceedance_probability
from blastquake.assess.frame_fragility import FrameFragility
from blastquake.errors import InputError, suggestion
from blastquake.plot.axes import plain_log_ticks
from blastquake.plot.inputs import require_variables

_LABELS = {"sa": "Spectral acceleration, Sa(T1) (g)", "pga": "Peak ground acceleration (g)"}
_COLOURS = ("#56B4E9", "#009E73", "#E69F00", "#D55E00", "#000000")
_PERCENTILES = ((0.5, "-", "Median"), (0.16, "--", "16% and 84%"), (0.84, "--", None))
_POINTS = 300


def plot_ida(
    result: xr.Dataset | FrameFragility,
    ax: Axes | None = None,
    *,
    loading: str = "",
    percentiles: bool = False,
) -> Axes:
    """Draw each record's intensity against its peak drift, with a cross at its last survival.

    ``result`` is from ``frame_fragility``, or is one building's ``incremental_dynamic_analysis``.
    Where there are aftershocks, the curves are of the whole sequence, unless ``loading`` is
    "mainshock". ``percentiles`` adds the 16th, 50th and 84th of the drift at each intensity, over
    grey records. A collapse counts there as the collapse drift, at which such a curve ends.
    """
    ida = result.ida if isinstance(result, FrameFragility) else result
    wanted = "the result of frame_fragility or incremental_dynamic_analysis"
    require_variables(ida, wanted, "intensity", "peak_drift", "status")
    if ida.sizes.get("building", 1) > 1:
        raise InputError("Draw one building at a time, with ida.sel(building=NAME).")
    loadings = np.atleast_1d(ida.get("loading", [])).tolist()
    if loading and loading not in loadings:
        raise InputError(f"These runs have no loading '{loading}'. {suggestion(loading, loadings)}")
    chosen = loadings.index(loading) if loading else -1
    ida = ida.isel(building=0, loading=chosen, missing_dims="ignore")
    ax, ends, colour = ax or pyplot.gca(), [], "0.5" if percentiles else "C0"
    for index in range(ida.sizes["record"]):
        runs = ida.isel(record=index)
        stood = np.logical_and.accumulate(runs["status"].to_numpy() == "completed")
        drift, level = (np.r_[0.0, runs[name][stood]] for name in ("peak_drift", "intensity"))
        label = None if index else "One record"
        ax.plot(100 * drift, level, ".-", color=colour, lw=0.7, ms=2.5, alpha=0.6, label=label)
        if not stood.all():
            ends.append((100 * drift[-1], level[-1]))
    if ends:
        ax.plot(*np.transpose(ends), "x", color="black", label="Last run before collapse")
    if percentiles:
        _draw_percentiles(ax, ida)
    ax.set(xlabel="Peak storey drift (%)", ylabel=_LABELS[ida.measure])
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.legend(loc="best")
    return ax


def _draw_percentiles(ax: Axes, ida: xr.Dataset) -> None:
    capped = drift_curves(ida).clip(max=ida.collapse_drift)
    for share, style, label in _PERCENTILES:
        drift = capped.quantile(share, "record", skipna=False)
        fallen = np.flatnonzero(drift.to_numpy() >= ida.collapse_drift)
        if fallen.size:
            drift = drift[: fallen[0] + 1]
        level = np.r_[0.0, drift["intensity"]]
        ax.plot(np.r_[0.0, 100 * drift], level, style, color="C0", lw=2, label=label)


def plot_fragility(
    result: xr.Dataset | FrameFragility,
    ax: Axes | None = None,
    resampled: xr.Dataset | None = None,
    measure: str = "",
    *,
    label: str = "",
    linestyle: str = "",
    colours: Sequence[str] = _COLOURS,
    linear_to: float | None = None,
) -> Axes:
    """Draw each state's probability against intensity, with its 90% band.

    ``result`` is from ``frame_fragility``, whose records appear as dots. Or it is from
    ``fit_fragility``, with at most one dimension; then ``resampled``, from ``bootstrap_fragility``,
    gives the bands, and ``measure`` ("sa" or "pga") the label. The curves take ``colours`` in turn.

    To compare sets of curves, draw each on the same axes with its own ``label`` and ``linestyle``.
    The legend then names each colour once, and each set by a black line. The axis of intensity is
    logarithmic, or linear from zero to ``linear_to`` (g).
    """
    records = None
    if isinstance(result, FrameFragility):
        result, resampled, records, measure = result.fit, result.resampled, result.records, "sa"
    require_variables(result, "the result of frame_fragility or fit_fragility", "median")
    dims = [dim for dim, size in result["median"].sizes.items() if size > 1]
    if len(dims) > 1:
        raise InputError(f"Select one of {dims} first: the curves can differ in one thing alone.")
    ax = ax or pyplot.gca()
    grid = _intensity_axis(ax, result, records, linear_to)
    places = [{dims[0]: index} for index in range(result.sizes[dims[0]])] if dims else [{}]
    named, unfitted = ax.get_legend_handles_labels()[1], []
    for order, place in enumerate(places):
        fit, colour = result.isel(place), colours[order % len(colours)]
        name = str(fit[dims[0]].item()).capitalize() if dims else "Fit"
        style = linestyle or ("--" if name == "Collapse" else "-")  # It can lie on another curve.
        (line,) = ax.plot(grid, exceedance_probability(fit, grid).squeeze(), ls=style, c=colour)
        if fitless := fit["median"].isnull().item():
            unfitted.append(name.lower())
        if not label:
            line.set_label(f"{name} (no fit)" if fitless else name)
        elif dims and name not in named:
            ax.plot([], [], color=colour, label=name)
        if resampled is not None:
            band = confidence_band(exceedance_probability(resampled.isel(place), grid))
            low, high = band.squeeze().transpose("bound", ...)
            ax.fill_between(grid, low, high, color=colour, alpha=0.18, lw=0)
        if records is not None:
            state = records.isel(place)
            points = np.sort(state["capacity"][state["reached"]])
            shares = (np.arange(len(points)) + 0.5) / state.sizes["record"]
            ax.plot(points, shares, ".", color=colour, ms=3.5)
    if label:
        if len(unfitted) == len(places):
            label += " (no fit)"
        elif unfitted:
            label += f"\n(no fit: {', '.join(unfitted)})"
        ax.plot([], [], ls=linestyle or "-", color="black" if dims else colours[0], label=label)
    ax.set(ylim=(0, 1), ylabel="Probability of reaching the state")
    ax.set_xlabel(_LABELS.get(measure, "Intensity (g)"))
    engine = ax.figure.figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine | TightLayoutEngine):
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    else:  # Nothing would make room for it beside the axes.
        ax.legend(loc="best")
    return ax


def _intensity_axis(
    ax: Axes, fit: xr.Dataset, records: xr.Dataset | None, linear_to: float | None
) -> Floats:
    """Set the horizontal axis, and return the intensities at which to draw the curves."""
    if linear_to is not None:
        top = positive("linear_to", linear_to).item()
        ax.set(xscale="linear", xlim=(0, top))
        return np.linspace(top / _POINTS, top, _POINTS)
    reach = np.exp(2.5 * fit["dispersion"])
    known = [fit["median"] / reach, fit["median"] * reach]
    known += [] if records is None else [records["capacity"]]
    span = np.concatenate([values.to_numpy().ravel() for values in known])
    span = span[np.isfinite(span)] if np.isfinite(span).any() else np.array([0.1, 1.0])
    grid = np.geomspace(span.min() / 1.2, span.max() * 1.2, _POINTS)
    low, high = grid[[0, -1]]
    if ax.lines and ax.get_xscale() == "log":  # Keep an earlier set in view.
        low, high = min(low, ax.get_xlim()[0]), max(high, ax.get_xlim()[1])
    ax.set(xscale="log", xlim=(low, high))
    plain_log_ticks(ax.xaxis)
    return grid
