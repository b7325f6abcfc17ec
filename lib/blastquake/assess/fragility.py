"""Lognormal fragility curves from incremental dynamic analysis, and their sampling error."""

from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri

from blastquake.arrays import Floats, positive
from blastquake.errors import InputError
from blastquake.frames.usual import warn_if_not_a_drift

Method = Literal["likelihood", "regression"]

_SCORING_STEPS = 60
_MOST_UNFITTED = 0.05


def drift_curves(
    ida: xr.Dataset,
    levels: ArrayLike | None = None,
    unconverged: Literal["collapse", "survival"] = "collapse",
) -> xr.DataArray:
    """Return each record's peak drift ratio over ``intensity`` (g), with infinity for collapse.

    Curves are straight from the origin through the analysed points, and NaN above a last point
    that survived. ``levels`` default to the analysed ones if all records share them, and else to
    40 in geometric steps. A run without an end is neither collapse nor survival; ``unconverged``
    counts it as a collapse, or as surviving with the drift that it had reached.
    """
    if unconverged not in ("collapse", "survival"):
        raise InputError(f"unconverged is 'collapse' or 'survival', not '{unconverged}'.")
    if levels is None:
        levels = analysed = np.unique(ida["intensity"])
        if len(analysed) > ida.sizes["level"]:
            levels = np.geomspace(analysed[0] / 2, analysed[-1], 40)
    wanted, limit = np.atleast_1d(positive("An intensity level", levels)), ida.collapse_drift
    fallen = ida["status"].isin(["collapsed", "skipped"])
    if unconverged == "collapse":
        fallen = ida["status"] != "completed"

    def interpolate(intensity: Floats, drift: Floats) -> Floats:
        known = ~np.isnan(drift)
        x, y = np.append(0.0, intensity[known]), np.append(0.0, drift[known])
        curve = np.interp(wanted.round(9), x.round(9), y, right=limit if y[-1] == limit else np.nan)
        return np.where(curve >= limit, np.inf, curve)

    curves: xr.DataArray = xr.apply_ufunc(
        interpolate,
        ida["intensity"],
        ida["peak_drift"].where(~fallen, limit),
        input_core_dims=[["level"], ["level"]],
        output_core_dims=[["intensity"]],
        vectorize=True,
    )
    curves.attrs = {"units": "1"}
    return curves.assign_coords(intensity=("intensity", wanted, {"units": "g"}))


def fit_fragility(
    curves: xr.DataArray, limits: xr.DataArray | float, method: Method = "likelihood"
) -> xr.Dataset:
    """Return the ``median`` (g) and ``dispersion`` of P(drift ≥ limit) = Φ(ln(x / median) / β).

    ``curves`` has the dimensions ``record`` and ``intensity``, and any others. ``likelihood``
    maximises the binomial likelihood of the exceedances at each intensity, where a collapse
    exceeds every limit. ``regression`` fits ln drift to ln intensity with one residual
    dispersion; it must leave the collapses out, and so overstates the capacity where there are
    many. A curve that the data cannot fix is NaN.

    The drifts are ratios, and the intensities x are in g. Here 16%, 50% and 84% of the records
    pass the limit at 1, 2 and 4 g, so that the median is 2 g and β is about ln 2:

    >>> import blastquake as bq
    >>> import xarray as xr
    >>> drifts = [[0.03 if n < past else 0.01 for past in (8, 25, 42)] for n in range(50)]
    >>> curves = xr.DataArray(drifts, {"intensity": [1, 2, 4]}, ("record", "intensity"))
    >>> fit = bq.fit_fragility(curves, 0.02)
    >>> print(f"{fit['median']:.2f} g, {fit['dispersion']:.1f}")
    2.00 g, 0.7
    """
    return _fit(curves, limits, method, np.ones((1, curves.sizes["record"]))).squeeze("resample")


def bootstrap_fragility(
    curves: xr.DataArray,
    limits: xr.DataArray | float,
    method: Method = "likelihood",
    resamples: int = 1000,
    seed: int = 0,
) -> xr.Dataset:
    """Return :func:`fit_fragility` for each ``resample`` of whole records, with replacement.

    One draw serves every building and loading, so differences between them stay paired.
    """
    records = curves.sizes["record"]
    draws = np.random.default_rng(seed).multinomial(records, [1 / records] * records, resamples)
    return _fit(curves, limits, method, draws.astype(float))


def exceedance_probability(fit: xr.Dataset, intensity: ArrayLike) -> xr.DataArray:
    """Return the fitted probabilities over a new dimension, ``intensity`` (g)."""
    values = np.atleast_1d(positive("An intensity", intensity))
    ratio = xr.DataArray(values, {"intensity": values}) / fit["median"]
    return xr.apply_ufunc(ndtr, np.log(ratio) / fit["dispersion"], keep_attrs=False)


def intensity_at(fit: xr.Dataset, probability: xr.DataArray | float) -> xr.DataArray:
    """Return the intensity (g) at which the fitted curves reach ``probability``."""
    return fit["median"] * np.exp(ndtri(probability) * fit["dispersion"])


def confidence_band(resampled: xr.DataArray, confidence: float = 0.9) -> xr.DataArray:
    """Return the ``bound`` low and high of a bootstrapped quantity, as percentiles.

    The band is NaN where over 5% of the resamples could not be fitted.
    """
    usable = resampled.isnull().mean("resample") <= _MOST_UNFITTED
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    band = resampled.where(usable, 0.0).quantile(tails, "resample").where(usable)
    return band.rename(quantile="bound").assign_coords(bound=["low", "high"])


def _fit(
    curves: xr.DataArray, limits: xr.DataArray | float, method: Method, weights: Floats
) -> xr.Dataset:
    fits = {"likelihood": _by_likelihood, "regression": _by_regression}
    if method not in fits:
        raise InputError(f"The method is 'likelihood' or 'regression', not '{method}'.")
    warn_if_not_a_drift("A drift limit", positive("A drift limit", limits).max())
    log_intensity = np.log(curves["intensity"].to_numpy())

    def fit_one(drift: Floats, limit: float) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):  # What cannot be fitted comes out as NaN.
            return fits[method](log_intensity, drift, limit, weights)

    median, dispersion = xr.apply_ufunc(
        fit_one,
        curves,
        limits,
        input_core_dims=[["record", "intensity"], []],
        output_core_dims=[["resample"], ["resample"]],
        vectorize=True,
        keep_attrs=False,
    )
    return xr.Dataset(
        {"median": median.assign_attrs(units="g"), "dispersion": dispersion.assign_attrs(units="1")}
    )


def _line(x: Floats, weight: Floats, weighted_y: Floats) -> tuple[Floats, Floats]:
    """Return the intercept and slope of a weighted least-squares line for each row."""
    total = weight.sum(axis=1)
    mean_x = weight @ x / total
    offset = x - mean_x[:, None]
    spread = (weight * offset**2).sum(axis=1)
    slope = (weighted_y * offset).sum(axis=1) / np.where(spread > 1e-12, spread, np.nan)
    return weighted_y.sum(axis=1) / total - slope * mean_x, slope


def _by_regression(x: Floats, drift: Floats, limit: float, weights: Floats) -> tuple[Any, Any]:
    stood = np.isfinite(drift) & (drift > 0)
    y = np.log(np.where(stood, drift, 1.0))
    count, sum_y, sum_squares = weights @ stood, weights @ y, weights @ y**2
    intercept, slope = _line(x, count, sum_y)
    line = intercept[:, None] + slope[:, None] * x
    residual = (sum_squares - 2 * line * sum_y + count * line**2).sum(axis=1)
    scatter = np.sqrt(residual / (count.sum(axis=1) - 2))
    slope = np.where((slope > 0) & (count.sum(axis=1) > 2), slope, np.nan)
    return np.exp((np.log(limit) - intercept) / slope), scatter / slope


def _by_likelihood(x: Floats, drift: Floats, limit: float, weights: Floats) -> tuple[Any, Any]:
    """Fit a probit line by Fisher scoring. It exists only where the two outcomes overlap."""
    over, under = weights @ (drift >= limit), weights @ (drift < limit)
    overlap = np.where(under > 0, x, -np.inf).max(axis=1) > np.where(over > 0, x, np.inf).min(1)
    intercept, slope = np.where(overlap, 0.0, np.nan), np.zeros(len(weights))
    for _ in range(_SCORING_STEPS):
        score = intercept[:, None] + slope[:, None] * x
        log_density = -0.5 * (score**2 + np.log(2 * np.pi))
        rise, fall = np.exp(log_density - log_ndtr(score)), np.exp(log_density - log_ndtr(-score))
        shift, tilt = _line(x, (over + under) * rise * fall, over * rise - under * fall)
        intercept, slope = intercept + shift, slope + tilt
        unsettled = np.abs(shift) + np.abs(tilt) > 1e-6
        if not unsettled.any():
            break
    slope = np.where((slope > 0) & ~unsettled, slope, np.nan)
    return np.exp(-intercept / slope), 1 / slope
