"""A member's load, resistance, response and charts, and predictions against tests."""

from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from blastquake.assess.check import MemberCheck, close_in_pressure
from blastquake.errors import InputError
from blastquake.loads.pulses import Pulse
from blastquake.members.column_fibre import FibreResponse
from blastquake.members.column_response import ColumnResponse
from blastquake.members.column_stepping import first_crest
from blastquake.members.response import MemberResponse
from blastquake.members.working import display_unit
from blastquake.plot.axes import legend_once, mark_outcome, mark_point, plain_log_ticks
from blastquake.plot.inputs import require_variables, wrong_input

_CLOSE_IN = "Close-in"


def _axes(
    ax: Axes | None, x: tuple[str, str], y: tuple[str, str], units: str
) -> tuple[Axes, float, float]:
    """Label each axis from a name and a kind of quantity, and return their units' sizes."""
    (x_unit, across), (y_unit, up) = display_unit(x[1], units), display_unit(y[1], units)
    ax = ax or pyplot.gca()
    ax.set(xlabel=f"{x[0]} ({x_unit})", ylabel=f"{y[0]} ({y_unit})")
    return ax, across, up


def _logarithmic(ax: Axes) -> None:
    ax.set(xscale="log", yscale="log")
    plain_log_ticks(ax.xaxis, ax.yaxis)


def plot_load(
    response: Pulse | MemberCheck | MemberResponse | ColumnResponse,
    ax: Axes | None = None,
    units: str = "SI",
) -> Axes:
    """Draw the pressure against time, of a pulse or of the pulse behind a check or a response."""
    response = response.response if isinstance(response, MemberCheck) else response
    if not isinstance(response, Pulse | MemberResponse | ColumnResponse):
        raise wrong_input(response, "a Pulse, a MemberCheck, a MemberResponse or a ColumnResponse")
    ax, across, up = _axes(ax, ("Time", "time"), ("Pressure", "pressure"), units)
    pulse = response if isinstance(response, Pulse) else response.pulse
    time = np.r_[0.0, pulse.time - pulse.start, pulse.end - pulse.start] / across
    ax.fill(time, np.r_[0.0, pulse.pressure, 0.0] / up, facecolor=("C1", 0.2), edgecolor="C1")
    return ax


def plot_resistance(
    response: MemberCheck | MemberResponse, ax: Axes | None = None, units: str = "SI"
) -> Axes:
    """Draw the resistance curve, and the path that the oscillator took along it."""
    response = response.response if isinstance(response, MemberCheck) else response
    if not isinstance(response, MemberResponse):
        raise wrong_input(response, "the result of check_member or member_response")
    ax, across, up = _axes(ax, ("Deflection", "length"), ("Resistance", "force"), units)
    history, (deflection, resistance) = response.history, response.system.mechanism.corners
    furthest = 1.15 * max(float(history.displacement.max()), deflection[-1])
    curve = np.r_[deflection, furthest] / across, np.r_[resistance, resistance[-1]] / up
    ax.plot(*curve, color="black", lw=1, label="Curve")
    ax.plot(history.displacement / across, history.resistance / up, "--", c="C0", label="Path")
    ax.legend(loc="best")
    return ax


def plot_response(
    response: MemberCheck | MemberResponse | ColumnResponse | FibreResponse,
    ax: Axes | None = None,
    units: str = "SI",
) -> Axes:
    """Draw a member's or a column's deflection against the time since its pulse began.

    A fibre model's is drawn at the height that moves most. A run that stopped early, as when a
    column topples, ends in a cross. A column that fails and runs on, or a check that does not
    pass, has a cross at its peak.
    """
    failure = ""
    if isinstance(response, MemberCheck):
        failure = "" if response.verdict == "pass" else f"Verdict: {response.verdict}"
        response = response.response
    elif isinstance(response, ColumnResponse | FibreResponse) and response.failed:
        failure = f"Failed: {response.status}"
    if isinstance(response, FibreResponse):
        along = response.history.deflection
        deflection = along.sel(height=abs(along).max("time").idxmax())
    elif isinstance(response, MemberResponse | ColumnResponse):
        deflection = response.history.displacement
    else:
        raise wrong_input(response, "a member's check, or the response of a member or a column")
    ax, across, up = _axes(ax, ("Time", "time"), ("Deflection", "length"), units)
    elapsed = deflection.time - deflection.time.min()
    (line,) = ax.plot(elapsed / across, deflection / up, color="C0")
    if not np.isfinite(response.peak_displacement):
        mark_outcome(ax, line, getattr(response, "status", "toppled, or passed 45°"))
    elif failure:
        mark_point(ax, line, first_crest(abs(deflection).to_numpy()), failure)
    ax.set_xlim(left=0)
    return ax


def _plot_limits(
    ax: Axes, x: dict[str, np.ndarray], y: dict[str, np.ndarray], failed: np.ndarray, label: str
) -> None:
    """Draw the chart's curve, keyed by "", and under it any for bending and shear alone."""
    if len(y) == 1:
        (sound,) = ax.plot(x[""], np.where(failed, np.nan, y[""]), label=label or "Limit")
        ax.plot(x[""], y[""], "--", color=sound.get_color())
        return
    styles = {
        "": (label or "Every check", {"color": "C2", "lw": 4, "alpha": 0.45}),
        "bending_": ("Bending", {"color": "C0", "lw": 1.2}),
        "shear_": ("Shear", {"color": "C1", "lw": 1.2, "ls": "--"}),
    }
    for key, values in y.items():
        if np.isfinite(values).any():
            ax.plot(x[key], values, label=styles[key][0], **styles[key][1])  # type: ignore[arg-type]


def _parts(curve: xr.Dataset, name: str, size: float) -> dict[str, np.ndarray]:
    keys = (key for key in ("", "bending_", "shear_") if key + name in curve)
    return {key: curve[key + name].to_numpy() / size for key in keys}


def _is_shaded(ax: Axes) -> bool:
    return any(artist.get_label() == _CLOSE_IN for artist in ax.get_children())


def plot_pressure_impulse(
    curve: xr.Dataset, ax: Axes | None = None, units: str = "SI", *, label: str = ""
) -> Axes:
    """Draw the result of ``pressure_impulse_curve``. Close-in pressures are shaded.

    A curve for one deflection, of a member, a column or a slab, is dashed where the member has
    already failed in another way. Several of them may share the axes, each with its ``label``.
    """
    require_variables(curve, "the result of pressure_impulse_curve", "pressure", "duration")
    ax, across, up = _axes(ax, ("Impulse", "impulse"), ("Peak pressure", "pressure"), units)
    pressure = _parts(curve, "pressure", up)
    impulse = {key: p * up * curve.duration.to_numpy() / 2 / across for key, p in pressure.items()}
    _plot_limits(ax, impulse, pressure, curve.failed.to_numpy(), label)
    _logarithmic(ax)
    close_in = close_in_pressure() / up
    if ax.get_ylim()[1] > close_in and not _is_shaded(ax):
        # Added as a plain artist, the shade can run far past the top without moving it.
        shade = Rectangle((0, close_in), 1, 1e6 * close_in, color="0.9", zorder=0, label=_CLOSE_IN)
        shade.set_transform(ax.get_yaxis_transform())
        ax.add_artist(shade)
    legend_once(ax)
    return ax


def plot_standoff(
    curve: xr.Dataset, ax: Axes | None = None, units: str = "SI", *, label: str = ""
) -> Axes:
    """Draw the result of ``mass_standoff_curve``. Where the load is not uniform is shaded.

    Curves for one deflection are drawn as in ``plot_pressure_impulse``. Those that share the axes
    should be of one member and the same charges, because the shade is that of the first.
    """
    require_variables(curve, "the result of mass_standoff_curve", "standoff", "charge_mass")
    curve = curve.sortby("charge_mass")
    ax, across, up = _axes(ax, ("Charge of TNT", "mass"), ("Least stand-off", "distance"), units)
    masses, standoffs = curve.charge_mass.to_numpy() / across, _parts(curve, "standoff", up)
    _plot_limits(ax, dict.fromkeys(standoffs, masses), standoffs, curve.failed.to_numpy(), label)
    _logarithmic(ax)
    nearest = curve.uniform_standoff.to_numpy() / up
    floor = 0.7 * nearest.min()
    if not _is_shaded(ax):
        ax.fill_between(masses, floor, nearest, color="0.9", lw=0, zorder=0, label=_CLOSE_IN)
    ax.autoscale(axis="y")
    ax.set(xlim=masses[[0, -1]], ylim=(floor, None))
    legend_once(ax)
    return ax


def plot_predicted(tests: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw ``predicted`` against ``measured``, with a marker for each ``model``.

    The axes take their labels from the ``long_name`` and ``units`` of ``measured``, if it has any.
    """
    require_variables(tests, "a dataset with 'predicted' and 'measured'", "predicted", "measured")
    measured, predicted = tests.measured, tests.predicted
    if "model" not in predicted.dims:
        predicted = predicted.expand_dims("model" if "model" in tests else {"model": ["Predicted"]})
    values = np.r_[measured, predicted.to_numpy().ravel()]
    values = values[np.isfinite(values) & (values > 0)]
    if not values.size:
        raise InputError("These tests have no positive value to draw on logarithmic axes.")
    ax = ax or pyplot.gca()
    for model, marker in zip(predicted.model.to_numpy(), cycle("os^v")):
        ax.plot(measured, predicted.sel(model=model), marker, alpha=0.8, mew=0, label=model)
    ends = (values.min() / 1.3, values.max() * 1.3)
    ax.plot(ends, ends, color="black", lw=0.8, zorder=1, label="Equal")
    label = measured.attrs.get("long_name", "value")
    if unit := measured.attrs.get("units"):
        label += f" ({unit})"
    ax.set(xlabel=f"Measured {label}", ylabel=f"Predicted {label}", xlim=ends, ylim=ends)
    _logarithmic(ax)
    ax.set_aspect("equal")
    ax.legend(loc="lower right")
    return ax
